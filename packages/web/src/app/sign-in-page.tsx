import type { JSX, TargetedEvent } from "preact";
import { useState } from "preact/hooks";
import type { NewToken } from "#protocol";
import { ProviderButton } from "../provider/button.tsx";
import { Button } from "../ui/button.tsx";
import { messageOf } from "../ui/states.tsx";
import { t as accountTexts } from "./account-texts.ts";
import { api, NO_TOKEN } from "./api.ts";
import { type LeftEdits, leftEdits } from "./left-edits.ts";
import { isUnauthorized, signIn, signInFailure, signingIn } from "./sign-in.ts";
import { t } from "./texts.ts";

function LeftNote({ user, model, waiting, unsaved, lost }: LeftEdits): JSX.Element {
  return (
    <div class="sign-in-left" role="status">
      {waiting > 0 && <p>{t("stored", { n: waiting, model, user })}</p>}
      {unsaved > 0 && <p>{t("unsaved", { n: unsaved, model, user })}</p>}
      {lost.length > 0 && <p>{t("lost", { model })}</p>}
      {lost.length > 0 && (
        <ul>
          {lost.map((words, at) => (
            <li key={at}>{words}</li>
          ))}
        </ul>
      )}
    </div>
  );
}

function PasswordForm(): JSX.Element {
  const [failure, setFailure] = useState<unknown>();
  const [busy, setBusy] = useState(false);
  function submit(event: TargetedEvent<HTMLFormElement>): void {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const body = { user: String(form.get("user")).trim(), password: form.get("password") };
    setBusy(true);
    api<NewToken>("POST", "/v1/sessions", { token: NO_TOKEN, body })
      .then(({ token }) => signIn(token), setFailure)
      .finally(() => setBusy(false));
  }
  return (
    <form onSubmit={submit} aria-busy={busy}>
      <input
        name="user"
        required
        autocomplete="username"
        aria-label={accountTexts("user")}
        placeholder={accountTexts("user")}
      />
      <input
        name="password"
        type="password"
        required
        autocomplete="current-password"
        aria-label={accountTexts("password")}
        placeholder={accountTexts("password")}
      />
      {failure !== undefined && (
        <p role="alert">{isUnauthorized(failure) ? accountTexts("wrongPassword") : messageOf(failure)}</p>
      )}
      <Button type="submit" variant="primary" disabled={busy}>
        {t("signIn")}
      </Button>
    </form>
  );
}

export function SignInPage({ note }: { readonly note?: string }): JSX.Element {
  const [typed, setTyped] = useState("");
  const failure = signInFailure.value;
  const submit = (event: Event): void => {
    event.preventDefault();
    void signIn(typed);
  };
  return (
    <div class="sign-in">
      <img src="icon.svg" alt="" width={36} height={36} />
      <h1>{t("signInTitle")}</h1>
      {leftEdits.value && <LeftNote {...leftEdits.value} />}
      {note && <p role="status">{note}</p>}
      <ProviderButton />
      <PasswordForm />
      <form onSubmit={submit} aria-busy={signingIn.value}>
        <p class="muted">{t("signInHint")}</p>
        <input
          type="password"
          required
          autocomplete="off"
          aria-label={t("token")}
          placeholder={t("token")}
          aria-invalid={isUnauthorized(failure)}
          value={typed}
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
        {failure !== undefined && <p role="alert">{isUnauthorized(failure) ? t("badToken") : messageOf(failure)}</p>}
        <Button type="submit" disabled={signingIn.value}>
          {accountTexts("continue")}
        </Button>
      </form>
    </div>
  );
}
