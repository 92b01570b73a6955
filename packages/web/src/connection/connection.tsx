import { CloudOff, TriangleAlert } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { translated } from "../i18n/messages.ts";
import { outboxOf } from "../offline/open-client.ts";
import { t } from "../offline/texts.ts";
import { useWaiting } from "../offline/use-waiting.ts";
import { WaitingList } from "../offline/waiting-list.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { t as rightsText } from "../workspace/rights-texts.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { ReturnedEdit } from "./returned.tsx";
import "./connection.css";

export function ConnectionStatus(): JSX.Element {
  const { client, connection, rights } = useWorkspace();
  const outbox = outboxOf(client);
  const [reviewing, setReviewing] = useState(false);
  const [listing, setListing] = useState(false);
  const waiting = useWaiting().length;
  const returned = outbox.unsaved.value;

  useEffect(() => {
    if (returned.length === 0) setReviewing(false);
  }, [returned.length]);

  const live = connection.value === "online";
  const state = live ? (waiting > 0 ? "saving" : "online") : connection.value === "closed" ? "closed" : "offline";
  const durable = outbox.durable.value;
  const offlineHint = t(durable ? "offlineHint" : "notDurable");
  const whyClosed = rights.isRemoved ? rightsText("removed") : translated(outbox.reason.value?.detail);
  const hint = state === "closed" ? whyClosed : live ? t("onlineHint") : offlineHint;
  const unsaved = t("returned", { n: returned.length });
  return (
    <div class="connection">
      {returned.length > 0 && (
        <button type="button" class="connection-returned" aria-label={unsaved} onClick={() => setReviewing(true)}>
          <TriangleAlert size={14} aria-hidden="true" />
          <span role="alert">{unsaved}</span>
        </button>
      )}
      <div class="connection-state" data-state={state} title={hint}>
        {live ? <span class="connection-dot" /> : <CloudOff size={14} aria-hidden="true" />}
        <span role="status">
          {t(state)}
          {state === "closed" && hint && ` · ${hint}`}
          {waiting > 0 && ` · ${t("waiting", { n: waiting })}`}
          {!live && !durable && ` · ${t("notDurable")}`}
        </span>
        {waiting > 0 && (
          <button type="button" onClick={() => setListing(true)}>
            {t("show")}
          </button>
        )}
        {state === "offline" && (
          <button type="button" onClick={() => client.reconnect()}>
            {t("retry")}
          </button>
        )}
      </div>
      {listing && (
        <Dialog title={t("waitingTitle")} onClose={() => setListing(false)}>
          <WaitingList />
        </Dialog>
      )}
      {reviewing && (
        <Dialog title={t("returnedTitle")} onClose={() => setReviewing(false)}>
          <p class="returned-hint">{t("returnedHint")}</p>
          <ul class="returned-list">
            {returned.map((unsaved) => (
              <ReturnedEdit key={unsaved.rows[0].kept.edit.id} unsaved={unsaved} />
            ))}
          </ul>
        </Dialog>
      )}
    </div>
  );
}
