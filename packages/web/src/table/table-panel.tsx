import { type Signal, signal, useComputed } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { ProblemError } from "#protocol";
import { shown } from "../app/route.ts";
import { translated } from "../i18n/messages.ts";
import { useLeaveWarning } from "../inspector/refusals/unsaved.ts";
import type { Draft } from "../raising/draft.ts";
import { Refusal } from "../ui/form-dialog.tsx";
import { messageOf, Spinner } from "../ui/states.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { CellWriter } from "./cell-writer.ts";
import { Grid } from "./grid.tsx";
import { GridActions } from "./grid-actions.ts";
import { isRow } from "./ordered-rows.ts";
import { readSettings, type Settings } from "./settings.ts";
import { useTableInAddress } from "./table-address.ts";
import { TableBar } from "./table-bar.tsx";
import { t } from "./texts.ts";
import { UnsavedCells } from "./unsaved-cells.tsx";
import { useTable } from "./use-table.ts";
import "./table.css";

export interface TablePanelProps {
  readonly isShown: boolean;
  /** Hears how many cells are neither saved nor in the outbox. */
  readonly onUnsaved: (count: number) => void;
}

/** It waits for what the address names, so that the last table is not read and shown in its place. */
export function TablePanel(props: TablePanelProps): JSX.Element {
  const { model } = useWorkspace();
  const asked = useMemo(() => signal(readSettings(model)), []);
  const [isReady, setReady] = useState(false);
  useTableInAddress(asked, props.isShown);
  const isLookingUp = useComputed(() => shown.value.schedule !== undefined && shown.value.table === undefined).value;
  useLayoutEffect(() => setReady((was) => was || !isLookingUp), [isLookingUp]);
  return isReady ? <AskedTable {...props} asked={asked} /> : <Spinner />;
}

function AskedTable({
  asked,
  isShown,
  onUnsaved,
}: TablePanelProps & { readonly asked: Signal<Settings> }): JSX.Element {
  const workspace = useWorkspace();
  const wanted = asked.value;
  const { table, failure, isReading, readAgain } = useTable(wanted, isShown);
  const writer = useMemo(() => new CellWriter(workspace), [workspace]);
  const actions = useRef<GridActions>(undefined);
  if (table) {
    actions.current ??= new GridActions(workspace, writer, table);
    actions.current.table = table;
  }
  const batches = writer.batches.value;
  const revision = table?.revision.value;
  const unsaved = batches.flatMap(({ stage, cells }) => (stage === "waiting" || stage === "bad" ? cells : [])).length;
  useLeaveWarning(unsaved > 0);
  useLayoutEffect(() => onUnsaved(unsaved), [unsaved]);
  useLayoutEffect(() => () => writer.close(), [writer]);
  useLayoutEffect(() => {
    writer.drop((batch) => batch.revision !== undefined && batch.revision <= (revision ?? batch.revision));
  }, [batches, revision]);

  function change(settings: Settings): void {
    asked.value = settings;
    if (failure !== undefined) readAgain();
  }

  /** The rows under the cursor, with those that were added to the selection one by one. */
  function draftOfRows(): Draft {
    const { model, branch, outline, selection } = workspace;
    const rows = (actions.current?.cursor.lines ?? []).flatMap((line) =>
      isRow(line) ? line : line.isFolded ? line.rows : [],
    );
    const isOwn = selection.peek() === actions.current?.ownSelection;
    const elements = isOwn
      ? [...selection.peek().map((key) => ({ model, key })), ...rows.filter((row) => row.model !== model)]
      : rows;
    return {
      subjects: elements.map(({ model, key }) => ({
        title: outline.get(key)?.name || key,
        elements: [{ model, key }],
      })),
      change: branch === undefined ? undefined : { model, branch },
    };
  }

  // After a mistake, the next change starts from the table that is still shown.
  const settings = failure === undefined ? wanted : (table?.settings ?? wanted);
  const isInAField = failure instanceof ProblemError && failure.problem.mistake && table;
  const lag = table?.failure.value;
  return (
    <div class="table-panel" data-takes-sheet={workspace.canEdit ? "" : undefined}>
      <TableBar
        settings={settings}
        shown={table?.settings}
        failure={failure}
        onChange={change}
        onReadAgain={readAgain}
        onDraft={table && draftOfRows}
        onFillDown={table && (() => actions.current?.fillDown())}
      />
      {failure !== undefined && !isInAField && <Refusal error={failure} retry={readAgain} />}
      {lag !== undefined && <Refusal error={t("behind", { reason: messageOf(lag) })} retry={readAgain} />}
      {table?.warnings.map((warning) => (
        <p key={warning} class="table-notice">
          {translated(warning)}
        </p>
      ))}
      {table && actions.current && (
        <Grid table={table} actions={actions.current} isBusy={isReading} onChange={change} />
      )}
      {!table && isReading && <Spinner />}
      <UnsavedCells writer={writer} />
    </div>
  );
}
