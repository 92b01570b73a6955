import { say } from "#messages/queries";
import { type Context, type Decision, type ModelState, resolveKey } from "#model";
import type { CellFault, SheetRemarks } from "#protocol";
import { type EditTerms, lastChange, planWrites } from "./edits.ts";
import { isSameCell, shows } from "./entered-value.ts";
import { inUnit, ModelCells } from "./model-cells.ts";
import type { SheetEdits } from "./sheet-edits.ts";
import { decideCells } from "./trial.ts";

export interface SheetMerge extends SheetRemarks {
  /** Of the cells that can land, if there are any. */
  readonly decision: Decision | undefined;
}

/**
 * Merges a sheet's edits into the model as it is now. `imported` is revision 1, and is given for a sheet whose base is
 * not known.
 */
export function mergeSheet(state: ModelState, sheet: SheetEdits, context: Context, imported?: ModelState): SheetMerge {
  const doubt = imported && doubtsWithoutBase(state, imported, sheet.terms, context.author.user);
  const planned = planWrites(state, sheet.edits, { ...sheet.terms, doubt });
  const { decision, written, faults } = decideCells(state, planned.writes, context);
  return {
    decision: decision?.result.writes.length ? decision : undefined,
    edited: written.map(({ op: _, ...cell }) => cell),
    cells: [...sheet.faults, ...planned.faults, ...faults].sort(byPlace),
    warnings: [...sheet.warnings],
  };
}

/**
 * The sheet may be from any revision, so a cell that differs from a field with a history may just be out of date. Only
 * an author who alone has changed the field may change it again, and not back to how it was imported.
 */
function doubtsWithoutBase(
  state: ModelState,
  imported: ModelState,
  terms: EditTerms,
  user: string,
): EditTerms["doubt"] {
  const first = new ModelCells(imported, terms.base.system);
  const advice = say("olderSheet");
  return ({ key, column, entered }, field, now) => {
    const theirs = lastChange(state, key, field, 1, user);
    if (theirs)
      return say("changedInRevision", {
        user: theirs.user,
        text: column.path.text,
        revision: theirs.revision,
        Advice: advice,
      });
    const id = resolveKey(imported.graph, key);
    const was = id === undefined ? now : first.read(column, id);
    if (isSameCell(inUnit(was, now.unit), now.value)) return undefined;
    const isOld = shows(entered, was.value, { ...terms, convert: terms.base.converter(was.unit, column.unit) });
    const isOwn = lastChange(state, key, field, 1) !== undefined;
    return isOwn && !isOld ? undefined : say("changedSinceImport", { text: column.path.text, Advice: advice });
  };
}

function byPlace(a: CellFault, b: CellFault): number {
  const rowOf = ({ cell }: CellFault): number => Number(cell.replace(/^\D+/, ""));
  return rowOf(a) - rowOf(b) || a.cell.length - b.cell.length || (a.cell < b.cell ? -1 : 1);
}
