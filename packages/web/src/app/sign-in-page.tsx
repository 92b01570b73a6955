import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button } from "../ui/button.tsx";
import { messageOf } from "../ui/states.tsx";
import { isUnauthorized, signIn, signInFailure, signingIn } from "./sign-in.ts";
import { t } from "./texts.ts";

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
