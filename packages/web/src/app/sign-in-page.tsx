import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button } from "../ui/button.tsx";
import { messageOf } from "../ui/states.tsx";
import { type LeftEdits, leftEdits } from "./left-edits.ts";
import { isUnauthorized, signIn, signInFailure, signingIn } from "./sign-in.ts";
import { t } from "./texts.ts";

function LeftNote({ user, model, waiting, unsaved, lost }: LeftEdits): JSX.Element {
  return (
    <div class="sign-in-left" role="status">
      {waiting > 0 && <p>{t(waiting === 1 ? "oneStored" : "stored", { n: waiting, model, user })}</p>}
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

export function SignInPage(): JSX.Element {
  const [typed, setTyped] = useState("");
  const failure = signInFailure.value;
  const submit = (event: Event): void => {
    event.preventDefault();
    void signIn(typed);
  };
  return (
    <form class="sign-in" onSubmit={submit} aria-busy={signingIn.value}>
      <img src="icon.svg" alt="" width={36} height={36} />
      <h1>{t("signInTitle")}</h1>
      {leftEdits.value && <LeftNote {...leftEdits.value} />}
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
      <Button type="submit" variant="primary" disabled={signingIn.value}>
        {t("signIn")}
      </Button>
    </form>
  );
}
