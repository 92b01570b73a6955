import { cellName, eachInSteps, isKeyHeader, type ReturnedSheet, type SheetCell, type Steps } from "#formats";
import { say } from "#messages/queries";
import { type ModelState, resolveKey } from "#model";
import { type CellFault, MAX_CELL_EDITS, problemError, type TableUnits } from "#protocol";
import { quote } from "./bad-cell.ts";
import type { Edit, EditTerms } from "./edits.ts";
import { becameNumber, isEmpty, shows } from "./entered-value.ts";
import { type Headers, readHeaders } from "./headers.ts";
import { ModelCells } from "./model-cells.ts";
import type { DecimalMark } from "./number-text.ts";

export interface SheetOptions {
  /** The model's name, as the sheet has it. */
  readonly model: string;
  readonly units: TableUnits;
  readonly mark: DecimalMark | undefined;
}

export interface SheetEdits {
  /** The cells that differ from the base. */
  readonly edits: readonly Edit[];
  readonly terms: EditTerms;
  readonly faults: readonly CellFault[];
  readonly warnings: readonly string[];
}

const textOf = (cell: SheetCell | undefined): string => String(cell ?? "").trim();

/** What a sheet's author changed, against the model that it was exported from. */
export function* findEdits(sheet: ReturnedSheet, state: ModelState, options: SheetOptions): Steps<SheetEdits> {
  const { rows, headerRow, delimiter, origin } = sheet;
  const base = new ModelCells(state, options.units);
  const headers = readHeaders(sheet, base);
  // Where commas separate the fields, a point is the decimal mark.
  const terms = { base, mark: options.mark, pointIsDecimal: delimiter === "," };
  const isForeign = foreignRows(sheet, headers, options.model);
  const exported = origin && new Set(origin.keys);
  const edits: Edit[] = [];
  const faults: CellFault[] = [];
  const notes: number[] = [];
  let foreign = 0;

  function readRow(row: readonly SheetCell[], at: number): void {
    const keyCell = cellName(at, headers.key);
    // A leading apostrophe is how people keep a GlobalId from being read as a number.
    const key = textOf(row[headers.key]).replace(/^'/, "");
    const isFilled = headers.columns.some((column) => !isEmpty(row[column.at] ?? null));
    const id = resolveKey(state.graph, key);
    if (id === undefined && !isFilled) {
      if (key !== "") notes.push(at + 1);
    } else if (id === undefined) {
      const reason = key
        ? say("noElementAtRevision", { revision: state.revision, key: quote(key) })
        : say("noGlobalId");
      faults.push({ cell: keyCell, key: key || null, reason, kind: "unknown-row" });
    } else if (delimiter && row.slice(rows[headerRow].length).some((cell) => !isEmpty(cell))) {
      const reason = say("manyFields", { delimiter });
      faults.push({ cell: keyCell, key, reason, kind: "bad-value" });
    } else readCells(row, at, key, id);
  }

  function readCells(row: readonly SheetCell[], at: number, key: string, id: number): void {
    // Spaces around a field of a CSV file are not part of it.
    const trimmed = <Value>(value: Value) => (delimiter && typeof value === "string" ? value.trim() : value);
    for (const column of headers.columns) {
      const entered = trimmed(row[column.at]);
      if (entered === undefined || (isEmpty(entered) && (column.isAdded || exported?.has(key) === false))) continue;
      const seen = base.read(column, id);
      const notation = {
        mark: terms.mark,
        pointIsDecimal: terms.pointIsDecimal,
        convert: base.converter(seen.unit, column.unit),
      };
      if (shows(entered, trimmed(seen.value), notation)) continue;
      const cell = cellName(at, column.at);
      if ((delimiter || typeof entered === "number") && becameNumber(entered, seen.value)) {
        const reason = say("textAsNumber", { value: quote(seen.value), entered: String(entered) });
        faults.push({ cell, key, reason, kind: "bad-value" });
      } else edits.push({ cell, key, column, entered, seen });
    }
  }

  yield* eachInSteps(rows.entries(), ([at, row]) => {
    if (at <= headerRow || isKeyHeader(row[headers.key])) return;
    if (isForeign(row)) foreign++;
    else readRow(row, at);
    if (edits.length + faults.length > MAX_CELL_EDITS) {
      throw problemError("too-large", say("manyEdits", { max: MAX_CELL_EDITS }));
    }
  });
  const warnings = [...sheet.warnings, ...headers.warnings];
  if (foreign > 0) warnings.push(say("foreignRows", { Rows: foreign }));
  if (notes.length > 0) warnings.push(say("emptyRows", { Rows: listed(notes) }));
  return { edits, terms, faults, warnings };
}

const listed = (rows: readonly number[]): string => rows.slice(0, 10).join(", ") + (rows.length > 10 ? ", …" : "");

/** A column called Model may also be a supplier's own. It names models only in the table of a project. */
function foreignRows({ rows, origin }: ReturnedSheet, { model: at }: Headers, model: string) {
  const exported = origin?.models.map(({ name }) => name);
  if (at === undefined && exported && exported.length > 1) {
    throw problemError("unreadable-file", say("noModelColumn"));
  }
  const nameIn = (row: readonly SheetCell[]): string => (at === undefined ? "" : textOf(row[at]));
  const named = new Set(exported ?? rows.map(nameIn));
  return (row: readonly SheetCell[]): boolean =>
    named.has(model) && nameIn(row) !== model && nameIn(row) !== "" && named.has(nameIn(row));
}
