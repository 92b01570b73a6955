import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { type NewWebhook, type Webhook, type WebhookAttempt, type WebhookReceipt, webhookFilter } from "#protocol";
import { api } from "../app/api.ts";
import { translated } from "../i18n/messages.ts";
import { Button } from "../ui/button.tsx";
import { confirm } from "../ui/dialog.tsx";
import { Field, FormDialog, Refusal, textOf } from "../ui/form-dialog.tsx";
import { Loaded, Section, Table, Time } from "./parts.tsx";
import { useAction, useReading } from "./requests.ts";
import { t } from "./texts.ts";
import { pathText } from "./webhook-form.tsx";

export const REFRESH_MS = 2000;
const WAIT_SECONDS = 20;
const OVERLAPS = [
  ["oneDay", 86_400],
  ["oneHour", 3600],
  ["atOnce", 0],
] as const;

export function Outcome({ attempt: { ok, status } }: { attempt: WebhookAttempt }): JSX.Element {
  return <span class={`badge ${ok ? "admin-active" : "admin-disabled"}`}>{status ?? t("noAnswer")}</span>;
}

interface WebhookDetailProps {
  readonly webhook: Webhook;
  readonly reload: () => Promise<void>;
  readonly onEdit: () => void;
  readonly onRotated: (webhook: NewWebhook) => void;
}

export function WebhookDetail({ webhook, reload, onEdit, onRotated }: WebhookDetailProps): JSX.Element {
  const path = `/v1/webhooks/${webhook.id}`;
  const attempts = useReading(() => api<{ attempts: WebhookAttempt[] }>("GET", `${path}/attempts`), REFRESH_MS);
  const action = useAction(reload);
  // Apart from the other actions, so that a receiver that hangs does not keep an admin from pausing it.
  const sending = useAction(() => Promise.all([attempts.reload(), reload()]));
  const [receipt, setReceipt] = useState<WebhookReceipt>();
  const [rotating, setRotating] = useState(false);
  const top = useRef<HTMLDivElement>(null);
  useEffect(() => void top.current?.scrollIntoView({ block: "nearest" }), []);

  const send = (kind: "test" | "redeliver", request?: object) =>
    sending.run(async () => {
      setReceipt(undefined);
      const body = { ...request, waitSeconds: WAIT_SECONDS };
      setReceipt(await api<WebhookReceipt>("POST", `${path}/${kind}`, { body }));
    });

  async function rotate(form: FormData): Promise<void> {
    const body = { overlapSeconds: Number(textOf(form, "overlap")) };
    const rotated = await api<NewWebhook>("POST", `${path}/rotate`, { body });
    setRotating(false);
    onRotated(rotated);
  }

  async function remove(): Promise<void> {
    const message = t("deleteHint", { url: webhook.url });
    if (await confirm({ title: t("deleteTitle"), message, action: t("delete"), danger: true })) {
      await action.run(() => api("DELETE", path));
    }
  }

  const actions = (
    <>
      <Button disabled={sending.busy} onClick={() => send("test")}>
        {t("sendTest")}
      </Button>
      <Button onClick={() => action.run(() => api("PATCH", path, { body: { paused: !webhook.paused } }))}>
        {t(webhook.paused ? "resume" : "pause")}
      </Button>
      <Button onClick={onEdit}>{t("edit")}</Button>
      <Button onClick={() => setRotating(true)}>{t("rotate")}</Button>
      <Button variant="danger" onClick={remove}>
        {t("delete")}
      </Button>
    </>
  );
  return (
    <div ref={top}>
      <Section title={webhook.description || webhook.url} actions={actions}>
        <Refusal error={webhook.halted ? t(webhook.halted) : undefined} />
        <Refusal error={action.error} />
        <Refusal error={sending.error} />
        <Facts webhook={webhook} />
      </Section>
      <Section
        title={t("attempts")}
        actions={<span role="status">{sending.busy ? t("sending") : receipt && verdict(receipt)}</span>}
      >
        <Loaded reading={attempts}>
          {({ attempts }) => (
            <Table
              columns={[t("time"), t("event"), t("revision"), t("cause"), t("answer"), t("duration")]}
              empty={t("noAttempts")}
            >
              {attempts.map((each) => (
                <tr key={`${each.time} ${each.eventId} ${each.requestId}`}>
                  <td>
                    <Time at={each.time} />
                  </td>
                  <td>{each.type}</td>
                  <td>{each.revision}</td>
                  <td>{each.cause === "log" ? t("try", { n: each.attempt }) : t(`${each.cause}Cause`)}</td>
                  <td>
                    <Outcome attempt={each} /> {translated(each.error)}
                  </td>
                  <td>{Math.round(each.durationMs)} ms</td>
                  <td>
                    {each.revision !== null && (
                      <Button
                        disabled={sending.busy}
                        onClick={() =>
                          send("redeliver", { revision: each.revision, model: each.model, eventId: each.eventId })
                        }
                      >
                        {t("redeliver")}
                      </Button>
                    )}
                  </td>
                </tr>
              ))}
            </Table>
          )}
        </Loaded>
      </Section>
      {rotating && (
        <FormDialog
          title={t("rotate")}
          waitsForAnswer
          action={t("rotateNow")}
          onSubmit={rotate}
          onClose={() => setRotating(false)}
        >
          <p>{t("rotateHint")}</p>
          <Field label={t("overlap")}>
            {(id) => (
              <select id={id} name="overlap">
                {OVERLAPS.map(([name, seconds]) => (
                  <option key={name} value={seconds}>
                    {t(name)}
                  </option>
                ))}
              </select>
            )}
          </Field>
        </FormDialog>
      )}
    </div>
  );
}

function verdict({ attempt }: WebhookReceipt): string {
  if (!attempt) return t("queued");
  return attempt.ok ? t("taken") : t("notTaken", { reason: translated(attempt.error) ?? String(attempt.status) });
}

function Facts({ webhook: { id, filter, nextAttempt, overlapUntil } }: { webhook: Webhook }): JSX.Element {
  const facts = [
    ["id", id] as const,
    ...webhookFilter
      .keyof()
      .options.map(
        (key) =>
          [key === "where" ? "query" : key, filter[key] && [filter[key]].flat().map(pathText).join(", ")] as const,
      ),
    ["nextAttempt", nextAttempt && <Time at={nextAttempt} />] as const,
    ["overlapUntil", overlapUntil && <Time at={overlapUntil} />] as const,
  ];
  return (
    <dl class="admin-facts">
      {facts
        .filter(([, value]) => value)
        .map(([name, value]) => (
          <div key={name}>
            <dt>{t(name)}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}
