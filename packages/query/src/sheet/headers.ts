import { columnName, isKeyHeader, MODEL_HEADER, type ReturnedSheet } from "#formats";
import { say } from "#messages/queries";
import { MAX_COLUMNS, problemError } from "#protocol";
import { quote } from "./bad-cell.ts";
import { isEmpty } from "./entered-value.ts";
import type { Column, ModelCells } from "./model-cells.ts";

export interface HeadedColumn extends Column {
  readonly at: number;
  /** As its header gives it. */
  readonly unit: string | undefined;
  /** Its author added it, so an empty cell says nothing. */
  readonly isAdded: boolean;
}

export interface Headers {
  readonly key: number;
  readonly model: number | undefined;
  readonly columns: readonly HeadedColumn[];
  readonly warnings: readonly string[];
}

const UNIT = /\s(?:\[([^[\]]*)\]|\(([^()]*)\))$/;

/** A header is a path, and then perhaps a unit in brackets. Any other is its author's own column. */
export function readHeaders({ rows, headerRow, origin }: ReturnedSheet, base: ModelCells): Headers {
  const headers = rows[headerRow].map((cell) => (isEmpty(cell) ? "" : String(cell).trim()));
  const model = headers.findLastIndex((header) => header.toLowerCase() === MODEL_HEADER.toLowerCase());
  const exported = origin && new Set(origin.headers.map((header) => header.replace(UNIT, "")));
  const columns: HeadedColumn[] = [];
  const warnings: string[] = [];
  for (const [at, header] of headers.entries()) {
    if (header === "" || at === model || isKeyHeader(header)) continue;
    const [suffix = "", square, round] = UNIT.exec(header) ?? [];
    const text = header.slice(0, header.length - suffix.length).trim();
    const column = base.column(text);
    const unit = (square ?? round)?.trim() || undefined;
    if (typeof column === "string")
      warnings.push(say("columnSkipped", { at: columnName(at), header: quote(header), Cause: column }));
    else columns.push({ ...column, at, unit, isAdded: exported?.has(text) === false });
    if (columns.length + warnings.length > 2 * MAX_COLUMNS) {
      throw problemError("too-large", say("manyColumns", { max: 2 * MAX_COLUMNS }));
    }
  }
  return { key: headers.findIndex(isKeyHeader), model: model < 0 ? undefined : model, columns, warnings };
}
