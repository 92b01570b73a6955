import type { SheetCell } from "#formats";
import { say } from "#messages/queries";
import { type Context, labelOf, type ModelState, outcomeOf, resolveKey } from "#model";
import type { Cell, CellEdits, CellEditsRequest, CellFault } from "#protocol";
import { cellOf } from "../table/cell.ts";
import { BadCell, quote } from "./bad-cell.ts";
import { type Field, logPathOf } from "./editable.ts";
import { isSameCell, type Notation, shows, valueFor } from "./entered-value.ts";
import { type Column, type Held, inUnit, ModelCells } from "./model-cells.ts";
import { Slots } from "./slot.ts";
import { type CellWrite, decideCells } from "./trial.ts";

/** A cell that someone filled in. */
export interface Edit {
  readonly cell: string;
  readonly key: string;
  readonly column: Column & { readonly unit?: string | undefined };
  readonly entered: SheetCell;
  /** What its author saw there. Without it, that is what the model has now. */
  readonly seen?: Held;
}

export interface EditTerms extends Omit<Notation, "convert"> {
  /** The model as the author saw it, whose units the numbers are in. */
  readonly base: ModelCells;
  /** Why a cell conflicts, though the model has what it had at the base. */
  doubt?(edit: Edit, field: Field, now: Held): string | undefined;
}

/** The three-way merge by cell: the ops for what only the author changed, and the cells that cannot be written. */
export function planWrites(
  state: ModelState,
  edits: readonly Edit[],
  terms: EditTerms,
): { writes: CellWrite[]; faults: CellFault[] } {
  const { graph } = state;
  const { base, mark, pointIsDecimal } = terms;
  const model = base.state === state ? base : new ModelCells(state, base.system);
  const slots = new Slots(graph);

  function plan(edit: Edit): CellWrite | BadCell | undefined {
    const { cell, key, column, entered } = edit;
    const id = resolveKey(graph, key);
    if (id === undefined) return missing(state, key);
    const now = model.read(column, id);
    const notationIn = (unit: Held["unit"]) => ({ mark, pointIsDecimal, convert: base.converter(unit, column.unit) });
    if (shows(entered, now.value, notationIn(now.unit))) return undefined;
    const { field } = column;
    if (!field) return new BadCell(say("readOnly", { text: column.path.text, value: quote(now.value) }), "read-only");
    const slot = slots.of(id, field, now.value !== null);
    if (slot instanceof BadCell) return slot;
    const unit = now.unit ?? model.unitOf(slot);
    const value = valueFor(entered, slot, notationIn(unit));
    if (value instanceof BadCell) return value;

    const [seen, ours] = [inUnit(edit.seen ?? now, unit), cellOf(value)];
    const outcome = outcomeOf([seen, ours, now.value], isSameCell);
    if (outcome === "stays") return undefined;
    const show = (each: Cell): Cell => base.shown({ value: each, unit }, column.unit);
    if (outcome === "conflicts") {
      const last = lastChange(state, key, field, base.state.revision);
      const [who, when] = last
        ? [last.user, say("inRevision", { revision: last.revision })]
        : [say("someone"), say("sinceExport")];
      const change = say("change", {
        text: column.path.text,
        entity: labelOf(graph, id),
        seen: quote(show(seen)),
        value: quote(show(now.value)),
      });
      return new BadCell(
        say("cellConflict", { Who: who, Change: change, When: when, ours: quote(show(ours)) }),
        "conflict",
      );
    }
    const doubt = terms.doubt?.(edit, field, now);
    if (doubt) return new BadCell(doubt, "conflict");
    const op = slot.write(value);
    return op instanceof BadCell
      ? op
      : { cell, key, column: column.path.text, before: show(now.value), after: show(ours), op };
  }

  const faults: CellFault[] = [];
  const byField = new Map<string, CellWrite[]>();
  for (const edit of edits) {
    const write = plan(edit);
    if (write instanceof BadCell) faults.push({ cell: edit.cell, key: edit.key, ...write });
    else if (write) {
      const place = JSON.stringify([edit.key, edit.column.field]);
      if (!byField.get(place)?.push(write)) byField.set(place, [write]);
    }
  }
  const writes: CellWrite[] = [];
  for (const [first, ...repeats] of byField.values()) {
    const other = repeats.find(({ after }) => !isSameCell(after, first.after));
    if (!other) writes.push(first);
    const reason = say("cellsDisagree", { cell: first.cell, other: other?.cell });
    for (const { cell, key } of other ? [first, ...repeats] : []) faults.push({ cell, key, reason, kind: "bad-value" });
  }
  return { writes, faults };
}

/** The newest change of a field after a revision. With `except`, by anyone but that user. */
export function lastChange(state: ModelState, key: string, field: Field, after: number, except = "") {
  const marks = state.fields.changesSince(key, logPathOf(field), after, { user: except, application: "" });
  return marks.map(({ mark }) => mark).sort((a, b) => b.revision - a.revision)[0];
}

function missing({ fields }: ModelState, key: string): BadCell {
  const known = fields.get(key);
  if (!known || !("deleted" in known)) return new BadCell(say("noSuchElement", { key: quote(key) }), "unknown-row");
  return new BadCell(
    say("elementDeleted", { user: known.deleted.user, type: known.type, revision: known.deleted.revision }),
    "conflict",
  );
}

/** The ops for cells that were typed or pasted into a table of the model as it is. `context` holds them to a member's grants. */
export function opsForCells(
  state: ModelState,
  { units = "model", cells }: CellEditsRequest,
  context?: Context,
): CellEdits {
  const base = new ModelCells(state, units);
  const columns = new Map([...new Set(cells.map(({ column }) => column))].map((text) => [text, base.column(text)]));
  const edits: Edit[] = [];
  const unread: CellFault[] = [];
  for (const { cell, key, column: text, value } of cells) {
    const column = columns.get(text) ?? "";
    if (typeof column === "string") unread.push({ cell, key, reason: column, kind: "read-only" });
    else edits.push({ cell, key, column, entered: value });
  }
  const { writes, faults } = planWrites(state, edits, { base, pointIsDecimal: true });
  const tried = context?.permit ? decideCells(state, writes, context).faults : [];
  const forbidden = tried.filter(({ kind }) => kind === "forbidden");
  const refused = new Set(forbidden.map(({ key, cell }) => `${key} ${cell}`));
  const ops = writes.flatMap(({ key, cell, op }) => (refused.has(`${key} ${cell}`) ? [] : op));
  return { revision: state.revision, ops, cells: [...unread, ...faults, ...forbidden] };
}
