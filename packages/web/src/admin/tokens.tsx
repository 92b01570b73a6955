import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { ModelSummary, NewToken, TokenSummary } from "#protocol";
import { api } from "../app/api.ts";
import { Button } from "../ui/button.tsx";
import { confirm } from "../ui/dialog.tsx";
import { Field, FormDialog, Refusal, textOf } from "../ui/form-dialog.tsx";
import { ModelField } from "./model-field.tsx";
import { Loaded, Section, Table, Time } from "./parts.tsx";
import { listAll, useAction, useReading } from "./requests.ts";
import { SecretDialog } from "./secret-dialog.tsx";
import { t } from "./texts.ts";

const ROLES = ["viewer", "editor", "admin"] as const;

export function Tokens({ models }: { models: readonly ModelSummary[] }): JSX.Element {
  const tokens = useReading(() => listAll<TokenSummary>("/v1/tokens", "tokens"));
  const action = useAction(tokens.reload);
  const [creating, setCreating] = useState(false);
  const [made, setMade] = useState<NewToken>();

  async function create(form: FormData): Promise<void> {
    const [user, role, organization, model] = ["user", "role", "organization", "model"].map(
      (name) => textOf(form, name) || undefined,
    );
    setMade(await api<NewToken>("POST", "/v1/tokens", { body: { user, role, organization, model } }));
    tokens.reload();
  }

  async function revoke({ id, user }: TokenSummary): Promise<void> {
    const question = { title: t("revokeTitle", { user }), message: t("revokeHint"), action: t("revoke"), danger: true };
    if (await confirm(question)) await action.run(() => api("DELETE", `/v1/tokens/${id}`));
  }

  const add = (
    <Button variant="primary" onClick={() => setCreating(true)}>
      {t("newToken")}
    </Button>
  );
  return (
    <Section title={t("tokens")} hint={t("tokensHint")} actions={add}>
      <Refusal error={action.error} />
      <Loaded reading={tokens}>
        {(list) => (
          <Table columns={[t("user"), t("role"), t("organization"), t("model"), t("created")]} empty={t("noTokens")}>
            {list.map((token) => (
              <tr key={token.id}>
                <th scope="row">{token.user}</th>
                <td>
                  <span class="badge">{t(token.role)}</span>
                </td>
                <td>{token.organization}</td>
                <td>{token.model ?? <span class="admin-hint">{t("allModels")}</span>}</td>
                <td>
                  <Time at={token.created} />
                </td>
                <td>
                  <Button onClick={() => revoke(token)}>{t("revoke")}</Button>
                </td>
              </tr>
            ))}
          </Table>
        )}
      </Loaded>
      {creating && (
        <FormDialog
          title={t("newToken")}
          waitsForAnswer
          action={t("create")}
          onSubmit={create}
          onClose={() => setCreating(false)}
        >
          <Field label={t("user")}>{(id) => <input id={id} name="user" required />}</Field>
          <Field label={t("organization")}>
            {(id) => <input id={id} name="organization" placeholder={t("optional")} />}
          </Field>
          <Field label={t("role")}>
            {(id) => (
              <select id={id} name="role">
                {ROLES.map((role) => (
                  <option key={role} value={role}>
                    {t(role)}
                  </option>
                ))}
              </select>
            )}
          </Field>
          <ModelField models={models} whole={t("allModels")} />
        </FormDialog>
      )}
      {made && !creating && (
        <SecretDialog
          title={t("tokenOf", { user: made.user })}
          secret={made.token}
          onClose={() => setMade(undefined)}
        />
      )}
    </Section>
  );
}
