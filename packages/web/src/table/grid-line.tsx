// biome-ignore-all lint/a11y/useSemanticElements: the rows of a table element cannot be placed freely
// biome-ignore-all lint/a11y/useFocusableInteractive: one field has the focus, and points at the active cell

import { ChevronDown, ChevronRight } from "lucide-preact";
import type { HTMLAttributes, JSX } from "preact";
import { translated } from "../i18n/messages.ts";
import { shownText } from "./cell-text.ts";
import type { Place, Range } from "./cursor.ts";
import type { GridActions } from "./grid-actions.ts";
import { type Group, isRow, type Line, type Row } from "./ordered-rows.ts";
import { t } from "./texts.ts";

export interface LineProps<Shown extends Line = Line> {
  readonly actions: GridActions;
  readonly line: Shown;
  readonly index: number;
  readonly top: number;
  readonly active: Place;
  readonly range: Range;
  readonly isSelected: boolean;
  readonly idOf: (place: Place) => string;
}

/** What the cells of rows and of groups have in common. */
function cellProps({ index, active, range, idOf }: LineProps, column: number): HTMLAttributes<HTMLDivElement> {
  const isActive = active.line === index && active.column === column;
  const isInRange = index >= range.top && index <= range.bottom && column >= range.left && column <= range.right;
  const data = { "data-column": column, "data-active": isActive || undefined };
  return { id: isActive ? idOf(active) : undefined, "aria-selected": isInRange, ...data };
}

function markOf({ marks = [] }: Row, column: number | undefined): { severity?: string; message?: string } {
  const own = marks.filter((mark) => mark.column === column);
  if (own.length === 0) return {};
  const { severity } = own.find((mark) => mark.severity === "error") ?? own[0];
  return { severity, message: own.map(({ message }) => translated(message)).join("\n") };
}

function RowCells(props: LineProps<Row>): JSX.Element {
  const { actions, line: row, index } = props;
  const whole = markOf(row, undefined);
  return (
    <>
      <div role="rowheader" title={whole.message} data-mark={whole.severity}>
        {actions.table.settings.project === undefined ? index + 1 : row.model}
      </div>
      {row.cells.map((held, column) => {
        const typed = actions.typedIn(row, column);
        const value = typed ? typed.cell.value : held;
        const text = shownText(value);
        const { severity, message } = markOf(row, column);
        const reason = translated(typed?.batch.reason);
        return (
          <div
            key={column}
            role="gridcell"
            {...cellProps(props, column)}
            class={typeof value === "number" ? "grid-number" : undefined}
            title={reason ?? message ?? (text.length > 20 ? text : actions.whyReadOnly(row, column))}
            aria-readonly={!actions.canEdit(row, column)}
            aria-invalid={reason !== undefined || severity === "error" || undefined}
            data-mark={severity}
            data-stage={typed?.batch.stage}
          >
            {text}
          </div>
        );
      })}
    </>
  );
}

function GroupCells(props: LineProps<Group>): JSX.Element {
  const { actions, line: group } = props;
  const Twist = group.isFolded ? ChevronRight : ChevronDown;
  const name = group.values.map((value) => shownText(value) || t("noValue")).join(" · ");
  return (
    <>
      <div role="rowheader" aria-expanded={!group.isFolded} aria-label={name}>
        <Twist size={14} aria-hidden="true" />
      </div>
      {actions.table.rows.totals(group).map((total, column) => (
        <div key={column} role="gridcell" {...cellProps(props, column)} class={column > 0 ? "grid-number" : undefined}>
          {column === 0 && `${name} (${group.rows.length})${total === null ? "" : " Σ "}`}
          {shownText(total)}
        </div>
      ))}
    </>
  );
}

export function GridLine(props: LineProps): JSX.Element {
  const { line, index, top, isSelected } = props;
  return (
    <div
      role="row"
      class={isRow(line) ? "grid-row" : "grid-row grid-group"}
      aria-rowindex={index + 2}
      aria-selected={isSelected}
      data-line={index}
      style={{ top: `${top}px` }}
    >
      {isRow(line) ? <RowCells {...props} line={line} /> : <GroupCells {...props} line={line} />}
    </div>
  );
}
