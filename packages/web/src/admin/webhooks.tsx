import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { ModelSummary, NewWebhook, Webhook } from "#protocol";
import { translated } from "../i18n/messages.ts";
import { Button } from "../ui/button.tsx";
import { Refusal } from "../ui/form-dialog.tsx";
import { Loaded, Section, Table } from "./parts.tsx";
import { listAll, useReading } from "./requests.ts";
import { SecretDialog } from "./secret-dialog.tsx";
import { t } from "./texts.ts";
import { Outcome, REFRESH_MS, WebhookDetail } from "./webhook-detail.tsx";
import { WebhookForm } from "./webhook-form.tsx";

export function Webhooks({ models }: { models: readonly ModelSummary[] }): JSX.Element {
  const webhooks = useReading(() => listAll<Webhook>("/v1/webhooks", "webhooks"), REFRESH_MS);
  const [openId, setOpenId] = useState<string>();
  const [form, setForm] = useState<{ webhook?: Webhook }>();
  const [secret, setSecret] = useState<string>();
  const [warned, setWarned] = useState<Pick<Webhook, "id" | "warning">>();
  const open = webhooks.data?.find(({ id }) => id === openId);

  function saved(webhook: Webhook | NewWebhook): void {
    setForm(undefined);
    if ("secret" in webhook) setSecret(webhook.secret);
    setOpenId(webhook.id);
    webhooks.reload();
  }

  const add = (
    <Button variant="primary" onClick={() => setForm({})}>
      {t("newWebhook")}
    </Button>
  );
  return (
    <>
      <Section title={t("webhooks")} hint={t("webhooksHint")} actions={add}>
        <Refusal
          error={
            warned?.id === open?.id && warned?.warning
              ? t("filterWarning", { warning: translated(warned.warning) })
              : undefined
          }
        />
        <Loaded reading={webhooks}>
          {(list) => (
            <Table
              columns={[t("url"), t("model"), t("state"), t("delivered"), t("lastAttempt")]}
              empty={t("noWebhooks")}
            >
              {list.map((each) => (
                <tr key={each.id} class={each === open ? "admin-open" : undefined}>
                  <th scope="row">
                    {each.url} <span class="admin-hint">{each.description}</span>
                  </th>
                  <td>
                    {each.model ?? (
                      <span class="admin-hint">
                        {each.project ? t("wholeProject", { project: each.project }) : t("newModels")}
                      </span>
                    )}
                  </td>
                  <td>
                    <span class={`badge admin-${each.state}`}>{t(each.state)}</span>
                  </td>
                  <td>{each.project === undefined && each.delivered}</td>
                  <td>{each.lastAttempt && <Outcome attempt={each.lastAttempt} />}</td>
                  <td>
                    <Button
                      aria-expanded={each === open}
                      onClick={() => setOpenId(each === open ? undefined : each.id)}
                    >
                      {t("details")}
                    </Button>
                  </td>
                </tr>
              ))}
            </Table>
          )}
        </Loaded>
      </Section>
      {open && (
        <WebhookDetail
          key={open.id}
          webhook={open}
          reload={webhooks.reload}
          onEdit={() => setForm({ webhook: open })}
          onRotated={saved}
        />
      )}
      {form && (
        <WebhookForm
          models={models}
          webhook={form.webhook}
          onSaved={(webhook) => {
            setWarned({ id: webhook.id, warning: webhook.warning });
            saved(webhook);
          }}
          onClose={() => setForm(undefined)}
        />
      )}
      {secret && <SecretDialog title={t("signingSecret")} secret={secret} onClose={() => setSecret(undefined)} />}
    </>
  );
}
