import type { JSX } from "preact";
import { LongList } from "../history/long-list.tsx";
import { translated } from "../i18n/messages.ts";
import { outboxOf } from "../offline/open-client.ts";
import { t as offlineText } from "../offline/texts.ts";
import { wayOn } from "../offline/way-on.ts";
import { Button } from "../ui/button.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { CellName, valueText } from "./cell-name.tsx";
import type { Batch, CellWriter } from "./cell-writer.ts";
import { t } from "./texts.ts";

const countOf = (batches: readonly Batch[]): number => batches.reduce((sum, { cells }) => sum + cells.length, 0);

/** Names each cell that was not written, with its value and the reason, until the user settles it. */
export function UnsavedCells({ writer }: { readonly writer: CellWriter }): JSX.Element {
  const { client, canEdit, connection } = useWorkspace();
  const outbox = outboxOf(client);
  const batches = writer.batches.value;
  const isStalled = writer.isStalled.value || connection.value !== "online";
  const waiting = isStalled ? batches.filter(({ stage }) => stage === "waiting") : [];
  const failed = batches.filter(({ reason }) => reason !== undefined);
  const refusals = failed.flatMap((batch) => writer.refusalOf(batch) ?? []);
  const ways = refusals.flatMap((unsaved) => wayOn(client, unsaved) ?? []);

  function discard(): void {
    for (const unsaved of refusals) outbox.discard(unsaved);
    writer.drop(({ stage }) => stage === "bad");
  }

  return (
    <>
      {waiting.length > 0 && (
        <p class="table-notice" role="status">
          {t("waiting", { n: countOf(waiting) })}
        </p>
      )}
      {failed.length > 0 && (
        <section class="cell-list cell-faults table-unsaved" aria-label={t("notSaved", { n: countOf(failed) })}>
          <header>
            <h3>
              <span role="alert">{t("notSaved", { n: countOf(failed) })}</span>
            </h3>
            {canEdit && refusals.length < failed.length && (
              <Button onClick={() => writer.retryBad()}>{t("retry")}</Button>
            )}
            {canEdit &&
              [...new Set(ways.map(({ kind }) => kind))].map((kind) => (
                <Button
                  key={kind}
                  onClick={() => {
                    for (const way of ways) if (way.kind === kind) way.take();
                  }}
                >
                  {kind === "overwrite" ? t(kind) : offlineText(kind === "retry" ? "again" : kind)}
                </Button>
              ))}
            <Button onClick={discard}>{t("discard")}</Button>
          </header>
          <LongList items={failed.flatMap(({ cells, reason }) => cells.map((cell) => ({ ...cell, reason })))}>
            {({ key, column, value, reason }) => (
              <>
                <CellName entity={key} column={column} /> <code>{valueText(value)}</code> {translated(reason)}
              </>
            )}
          </LongList>
        </section>
      )}
    </>
  );
}
