import { CloudOff, TriangleAlert } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Dialog } from "../ui/dialog.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { outboxOf } from "./open-client.ts";
import { byField } from "./outbox.ts";
import { ReturnedEdit } from "./returned.tsx";
import { t } from "./texts.ts";
import { settleTogether } from "./with-inspector.ts";
import "./connection.css";

/** An edit that lands sooner than this is not worth a mention. */
const SLOW_MS = 600;

export function ConnectionStatus(): JSX.Element {
  const { client, connection } = useWorkspace();
  const outbox = outboxOf(client);
  const [reviewing, setReviewing] = useState(false);
  const [slow, setSlow] = useState(false);
  const waiting = outbox.waiting.value;
  const returned = byField(outbox.returned.value);

  useEffect(() => settleTogether(client, outbox), [client, outbox]);
  useEffect(() => {
    setSlow(false);
    const timer = waiting > 0 ? setTimeout(() => setSlow(true), SLOW_MS) : undefined;
    return () => clearTimeout(timer);
  }, [waiting > 0]);
  useEffect(() => {
    if (returned.length === 0) setReviewing(false);
  }, [returned.length]);

  const live = connection.value === "online";
  const state = live
    ? slow && waiting > 0
      ? "saving"
      : "online"
    : connection.value === "closed"
      ? "closed"
      : "offline";
  const durable = outbox.durable.value;
  const offlineHint = t(durable ? "offlineHint" : "notDurable");
  const hint = state === "closed" ? outbox.reason.value?.detail : live ? t("onlineHint") : offlineHint;
  return (
    <div class="connection">
      {returned.length > 0 && (
        <button type="button" class="connection-returned" onClick={() => setReviewing(true)}>
          <TriangleAlert size={14} aria-hidden="true" />
          <span role="alert">{t(returned.length === 1 ? "oneReturned" : "returned", { n: returned.length })}</span>
        </button>
      )}
      <div class="connection-state" data-state={state} title={hint}>
        {live ? <span class="connection-dot" /> : <CloudOff size={14} aria-hidden="true" />}
        <span role="status">
          {t(state)}
          {state === "closed" && hint && ` · ${hint}`}
          {state !== "online" && waiting > 0 && ` · ${t(waiting === 1 ? "oneWaiting" : "waiting", { n: waiting })}`}
          {!live && !durable && ` · ${t("notDurable")}`}
        </span>
        {state === "offline" && (
          <button type="button" onClick={() => client.reconnect()}>
            {t("retry")}
          </button>
        )}
      </div>
      {reviewing && (
        <Dialog title={t("returnedTitle")} onClose={() => setReviewing(false)}>
          <p class="returned-hint">{t("returnedHint")}</p>
          <ul class="returned-list">
            {returned.map((edits) => (
              <ReturnedEdit key={edits[0].kept.edit.id} edits={edits} outbox={outbox} />
            ))}
          </ul>
        </Dialog>
      )}
    </div>
  );
}
