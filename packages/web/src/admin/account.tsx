import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type Account, MIN_PASSWORD_LENGTH, type NewToken, type TokenSummary } from "#protocol";
import { t } from "../app/account-texts.ts";
import { api } from "../app/api.ts";
import { chosenPassword } from "../app/invitation-page.tsx";
import { Button } from "../ui/button.tsx";
import { confirm } from "../ui/dialog.tsx";
import { Field, FormDialog, Refusal, textOf } from "../ui/form-dialog.tsx";
import { Loaded, Section, Table, Time } from "./parts.tsx";
import { listAll, useAction, useReading } from "./requests.ts";
import { SecretDialog } from "./secret-dialog.tsx";
import { t as admin } from "./texts.ts";
import "./admin.css";

function OwnTokens(): JSX.Element {
  const tokens = useReading(() => listAll<TokenSummary>("/v1/me/tokens", "tokens"));
  const action = useAction(tokens.reload);
  const [creating, setCreating] = useState(false);
  const [made, setMade] = useState<NewToken>();
  const nameOf = ({ name, session, id }: TokenSummary): string => name ?? (session ? t("session") : id);

  async function create(form: FormData): Promise<void> {
    const body = { name: textOf(form, "name"), expiresIn: Number(textOf(form, "expiresIn")) * 86_400 };
    setMade(await api<NewToken>("POST", "/v1/me/tokens", { body }));
    tokens.reload();
  }
  async function revoke(token: TokenSummary): Promise<void> {
    const question = {
      title: `${admin("revoke")}: ${nameOf(token)}`,
      message: admin("revokeHint"),
      action: admin("revoke"),
      danger: true,
    };
    if (await confirm(question)) await action.run(() => api("DELETE", `/v1/me/tokens/${token.id}`));
  }

  const add = (
    <Button variant="primary" onClick={() => setCreating(true)}>
      {admin("newToken")}
    </Button>
  );
  return (
    <Section title={t("ownTokens")} hint={t("ownTokensHint")} actions={add}>
      <Refusal error={action.error} />
      <Loaded reading={tokens}>
        {(list) => (
          <Table columns={[t("name"), admin("created"), t("expires"), t("lastUsed")]} empty={admin("noTokens")}>
            {list.map((token) => (
              <tr key={token.id}>
                <th scope="row">{nameOf(token)}</th>
                <td>
                  <Time at={token.created} />
                </td>
                <td>{token.expires ? <Time at={token.expires} /> : t("never")}</td>
                <td>{token.lastUsed && <Time at={token.lastUsed} />}</td>
                <td>
                  <Button onClick={() => revoke(token)}>{admin("revoke")}</Button>
                </td>
              </tr>
            ))}
          </Table>
        )}
      </Loaded>
      {creating && (
        <FormDialog
          title={admin("newToken")}
          waitsForAnswer
          action={admin("create")}
          onSubmit={create}
          onClose={() => setCreating(false)}
        >
          <Field label={t("name")}>{(id) => <input id={id} name="name" required />}</Field>
          <Field label={t("days")}>
            {(id) => <input id={id} name="expiresIn" type="number" required min={1} max={366} defaultValue="90" />}
          </Field>
        </FormDialog>
      )}
      {made && !creating && (
        <SecretDialog title={nameOf(made)} secret={made.token} onClose={() => setMade(undefined)} />
      )}
    </Section>
  );
}

function Password({ onChanged }: { readonly onChanged: () => void }): JSX.Element {
  const [state, setState] = useState<"changing" | "changed">();
  async function change(form: FormData): Promise<void> {
    await api("PUT", "/v1/me/password", { body: { current: form.get("current"), password: chosenPassword(form) } });
    setState("changed");
    onChanged();
  }
  const close = (): void => setState((now) => (now === "changed" ? now : undefined));
  const open = <Button onClick={() => setState("changing")}>{t("changePassword")}</Button>;
  return (
    <Section title={t("password")} hint={t("changeHint")} actions={open}>
      {state === "changed" && <p role="status">{t("changed")}</p>}
      {state === "changing" && (
        <FormDialog
          title={t("changePassword")}
          waitsForAnswer
          action={t("setPassword")}
          onSubmit={change}
          onClose={close}
        >
          <Field label={t("currentPassword")}>
            {(id) => <input id={id} name="current" type="password" required autocomplete="current-password" />}
          </Field>
          {(["newPassword", "repeatPassword"] as const).map((name) => (
            <Field key={name} label={t(name)}>
              {(id) => (
                <input
                  id={id}
                  name={name}
                  type="password"
                  required
                  minLength={MIN_PASSWORD_LENGTH}
                  autocomplete="new-password"
                />
              )}
            </Field>
          ))}
        </FormDialog>
      )}
    </Section>
  );
}

export function AccountPage(): JSX.Element {
  const account = useReading(() => api<Account>("GET", "/v1/me/account"));
  const [changes, setChanges] = useState(0);
  return (
    <div class="admin">
      <h1>{t("account")}</h1>
      <div class="admin-panel">
        <Loaded reading={account}>
          {({ session, password }) => (
            <>
              {session ? <OwnTokens key={changes} /> : <p>{t("needsSession")}</p>}
              {password && <Password onChanged={() => setChanges(changes + 1)} />}
            </>
          )}
        </Loaded>
      </div>
    </div>
  );
}
