// biome-ignore-all lint/a11y/useSemanticElements: the rows of a table element cannot be placed freely
// biome-ignore-all lint/a11y/useFocusableInteractive: one field has the focus, and points at the active cell
import type { JSX, RefObject } from "preact";
import { useId, useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { isNarrow } from "../app/narrow-screen.ts";
import { useRowsInView } from "../tree/viewport.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { CellInput, openCell } from "./cell-input.tsx";
import { shownText } from "./cell-text.ts";
import { useColumnWidths } from "./column-widths.ts";
import type { Place } from "./cursor.ts";
import type { GridActions } from "./grid-actions.ts";
import { HeaderCell } from "./grid-header.tsx";
import { GridLine } from "./grid-line.tsx";
import { pressKey } from "./keys.ts";
import type { LiveTable } from "./live-table.ts";
import { isRow, rowId } from "./ordered-rows.ts";
import type { Settings } from "./settings.ts";
import { t } from "./texts.ts";
import { usePointer } from "./use-pointer.ts";
import "./grid.css";

const ROW_HEIGHT = { wide: 26, narrow: 36 };
const GUTTER = { numbers: 60, models: 130 };

interface GridProps {
  readonly table: LiveTable;
  readonly actions: GridActions;
  readonly isBusy: boolean;
  readonly onChange: (settings: Settings) => void;
}

/** When lines come or go above those in view, these stay where they are on the screen. */
function useSteadyScroll(scroller: RefObject<HTMLElement | null>, table: LiveTable, rowHeight: number): void {
  const seen = useRef<{ order?: Settings; lines: { id?: string; index: number }[] }>({ lines: [] });
  useLayoutEffect(() => {
    const element = scroller.current;
    if (!element) return;
    const { order, lines } = seen.current;
    // One of them may itself be the row that moved, so the middle shift of three counts.
    const shifts = lines.map(({ id = "", index }) => (table.rows.indexOf(id) ?? index) - index).sort((a, b) => a - b);
    if (order === table.settings && shifts[1] && element.scrollTop > 0) element.scrollTop += shifts[1] * rowHeight;
    const first = Math.floor(element.scrollTop / rowHeight);
    const now = [first, first + 1, first + 2].map((index) => ({ id: table.rows.lineAt(index)?.id, index }));
    seen.current = { order: table.settings, lines: now };
  });
}

export function Grid({ table, actions, isBusy, onChange }: GridProps): JSX.Element {
  const workspace = useWorkspace();
  const { model, selection } = workspace;
  const { rows, settings, terms } = table;
  const { cursor } = actions;
  const scroller = useRef<HTMLDivElement>(null);
  const field = useRef<HTMLTextAreaElement>(null);
  const gridId = useId();
  const rowHeight = ROW_HEIGHT[isNarrow.value ? "narrow" : "wide"];
  const gutter = GUTTER[settings.project === undefined ? "numbers" : "models"];
  const [widths, setWidth] = useColumnWidths(table);
  const selected = useMemo(() => new Set(selection.value), [selection.value]);
  table.version.value;
  const inView = useRowsInView(scroller, rows.lineCount, rowHeight);
  const { active, range } = cursor;
  const leftOf = (column: number): number => widths.slice(0, column).reduce((sum, width) => sum + width, gutter);
  const idOf = ({ line, column }: Place): string => `${gridId}-${line}-${column}`;
  useSteadyScroll(scroller, table, rowHeight);

  function show({ line, column }: Place = cursor.corner): void {
    const element = scroller.current;
    if (!element) return;
    const { scrollTop, scrollLeft, clientHeight, clientWidth } = element;
    // The header and the totals each cover one line.
    if (line >= 0)
      element.scrollTop = Math.min(line * rowHeight, Math.max(scrollTop, (line + 3) * rowHeight - clientHeight));
    element.scrollLeft = Math.min(leftOf(column) - gutter, Math.max(scrollLeft, leftOf(column + 1) - clientWidth));
  }

  useLayoutEffect(() => {
    if (selection.value === actions.ownSelection || actions.typing.peek()) return;
    const last = selection.value.findLast((key) => rows.get(rowId(model, key)));
    const line = last === undefined ? undefined : rows.indexOf(rowId(model, last));
    if (line === undefined) return;
    cursor.moveTo({ line, column: cursor.active.column });
    show();
  }, [selection.value]);

  /** Enter on the active cell. */
  function open(): void {
    const place = cursor.active;
    const line = rows.lineAt(place.line);
    if (!line) document.getElementById(idOf(place))?.querySelector<HTMLElement>("[aria-haspopup]")?.click();
    else if (!isRow(line)) table.fold(line);
    else if (field.current) openCell(actions, field.current);
  }

  function onKey(event: KeyboardEvent): void {
    const page = Math.max(1, Math.floor((scroller.current?.clientHeight ?? 0) / rowHeight) - 2);
    if (event.key === "Enter" || event.key === "F2") open();
    else if (!pressKey(event, actions, page)) return;
    event.preventDefault();
    if (event.key.length > 1) show();
  }

  const focus = (): void => field.current?.focus({ preventScroll: true });
  const pointer = usePointer({ actions, focus, open, show });
  // The active line stays in the page wherever it is, since a screen reader is pointed at it.
  const indexes = [...new Set([...inView, active.line])].sort((a, b) => a - b);
  const columns = [gutter, ...widths].map((width) => `${width}px`).join(" ");
  return (
    <div
      class="grid-scroller"
      ref={scroller}
      tabIndex={-1}
      style={{ "--columns": columns, "--line": `${rowHeight}px` }}
    >
      <CellInput
        actions={actions}
        field={field}
        gridId={gridId}
        activeId={idOf(active)}
        box={{
          top: `${(active.line + 1) * rowHeight}px`,
          left: `${leftOf(active.column)}px`,
          width: `${widths[active.column]}px`,
        }}
        onKey={onKey}
        onMoved={show}
      />
      <div
        id={gridId}
        class="grid"
        role="grid"
        aria-label={t("table")}
        aria-rowcount={rows.lineCount + 2}
        aria-multiselectable
        aria-readonly={!workspace.canEdit || settings.at !== undefined}
        aria-busy={isBusy}
      >
        <div role="row" class="grid-header" aria-rowindex={1}>
          <div role="columnheader">{settings.project === undefined ? "#" : t("model")}</div>
          {settings.columns.map((path, column) => (
            <HeaderCell
              key={path}
              id={idOf({ line: -1, column })}
              settings={settings}
              column={column}
              terms={terms[column]}
              isActive={active.line < 0 && active.column === column}
              showsLock={workspace.canEdit}
              onChange={(changed) => {
                onChange(changed);
                focus();
              }}
              onWidth={(width) => setWidth(path, width)}
            />
          ))}
        </div>
        <div role="rowgroup" class="grid-lines" style={{ height: `${rows.lineCount * rowHeight}px` }} {...pointer}>
          {indexes.map((index) => {
            const line = rows.lineAt(index);
            const isSelected = isRow(line) && line.model === model && selected.has(line.key);
            const shared = { actions, index, active, range, isSelected, idOf };
            return line && <GridLine key={line.id} line={line} top={index * rowHeight} {...shared} />;
          })}
        </div>
        <div role="row" class="grid-totals" aria-rowindex={rows.lineCount + 2}>
          <div role="rowheader">{t("total")}</div>
          {rows.totals().map((total, column) => (
            <div key={column} role="gridcell" class={column > 0 ? "grid-number" : undefined}>
              {column === 0 && t("rows", { n: rows.size })}
              {column === 0 && total !== null && " Σ "}
              {shownText(total)}
            </div>
          ))}
        </div>
      </div>
    </div>
  );
}
