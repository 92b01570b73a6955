import type { JSX, TargetedEvent } from "preact";
import { useEffect, useState } from "preact/hooks";
import { type Acceptance, type InvitationPreview, MIN_PASSWORD_LENGTH, ProblemError } from "#protocol";
import { Button } from "../ui/button.tsx";
import { messageOf, Spinner } from "../ui/states.tsx";
import { t } from "./account-texts.ts";
import { api, NO_TOKEN } from "./api.ts";
import { holdInvitation } from "./invitation.ts";
import { go, projectRoute } from "./route.ts";
import { session } from "./session.ts";
import { signIn, signOut } from "./sign-in.ts";
import { SignInPage } from "./sign-in-page.tsx";

function NewPassword({ user }: { readonly user: string }): JSX.Element {
  const field = (name: "newPassword" | "repeatPassword"): JSX.Element => (
    <input
      type="password"
      name={name}
      required
      minLength={MIN_PASSWORD_LENGTH}
      autocomplete="new-password"
      aria-label={t(name)}
      placeholder={t(name)}
    />
  );
  return (
    <>
      <input readOnly autocomplete="username" aria-label={t("user")} value={user} />
      <p class="muted">{t("passwordHint", { n: MIN_PASSWORD_LENGTH })}</p>
      {field("newPassword")}
      {field("repeatPassword")}
    </>
  );
}

export function chosenPassword(form: FormData): string {
  if (form.get("newPassword") !== form.get("repeatPassword")) throw new Error(t("passwordsDiffer"));
  return String(form.get("newPassword"));
}

/** What an invitation, or a link that resets a password, opens. */
export function InvitationPage({ secret }: { readonly secret: string }): JSX.Element {
  const [link, setLink] = useState<InvitationPreview>();
  const [failure, setFailure] = useState<unknown>();
  const [busy, setBusy] = useState(false);
  useEffect(() => {
    api<InvitationPreview>("POST", "/v1/invitations/preview", { token: NO_TOKEN, body: { secret } }).then(
      setLink,
      setFailure,
    );
  }, [secret]);

  async function accept(form: FormData): Promise<void> {
    const sending =
      link?.needs === "password"
        ? { token: NO_TOKEN, body: { secret, password: chosenPassword(form) } }
        : { body: { secret } };
    const accepted = await api<Acceptance>("POST", "/v1/invitations/accept", sending);
    if (accepted.session) await signIn(accepted.session.token);
    go(accepted.project === undefined ? "/" : projectRoute(accepted.project), { replace: true });
    holdInvitation(undefined);
  }
  function submit(event: TargetedEvent<HTMLFormElement>): void {
    event.preventDefault();
    setBusy(true);
    accept(new FormData(event.currentTarget))
      .catch(setFailure)
      .finally(() => setBusy(false));
  }

  if (!link && failure === undefined) return <Spinner />;
  const { user = "", by = "", project, role, needs } = link ?? {};
  if (needs === "sign-in" && project && !session.value)
    return <SignInPage note={t("signInFirst", { user, project })} />;
  const isVoid = failure instanceof ProblemError && failure.problem.code === "not-found";
  return (
    <form class="sign-in" onSubmit={submit} aria-busy={busy}>
      <img src="icon.svg" alt="" width={36} height={36} />
      {link && <h1>{project ? t("invitedTitle", { project }) : t("resetTitle", { user })}</h1>}
      {role && <p>{t("invited", { by, user, role: t(role) })}</p>}
      {needs === "password" && <NewPassword user={user} />}
      {failure !== undefined && <p role="alert">{isVoid ? t("linkVoid") : messageOf(failure)}</p>}
      {link && !isVoid && (
        <Button type="submit" variant="primary" disabled={busy}>
          {t(project ? "accept" : "setPassword")}
        </Button>
      )}
      {needs === "sign-in" && session.value?.user !== user && (
        <Button onClick={() => signOut()}>{t("otherUser")}</Button>
      )}
      <Button onClick={() => holdInvitation(undefined)}>{t("leave")}</Button>
    </form>
  );
}
