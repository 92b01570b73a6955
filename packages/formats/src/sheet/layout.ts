import type { Cell, ColumnTerms, Table, TableRow } from "#protocol";

export const KEY_HEADER = "GlobalId";
export const MODEL_HEADER = "Model";

export interface SheetColumn extends ColumnTerms {
  /** The path, and then the unit in square brackets. */
  readonly header: string;
  read(row: TableRow): Cell;
}

const IDENTITY: ColumnTerms = { type: "text", editable: false };

/** A table's columns as a file has them: with those that tell each row's element, so that it can be handed back. */
export function sheetColumns({ columns, terms, revisions }: Table): SheetColumn[] {
  const key: SheetColumn = { ...IDENTITY, header: KEY_HEADER, read: (row) => row.key };
  const model: SheetColumn = { ...IDENTITY, header: MODEL_HEADER, read: (row) => row.model };
  const own = columns.map((path, at): SheetColumn => {
    const { unit } = terms[at];
    // Where a file repeats a GlobalId, only the key tells its elements apart.
    if (path === KEY_HEADER) return key;
    return { ...terms[at], header: unit ? `${path} [${unit}]` : path, read: (row) => row.cells[at] };
  });
  return [...(own.includes(key) ? [] : [key]), ...own, ...(Object.keys(revisions).length > 1 ? [model] : [])];
}

/** Such as `D7`, from indexes that start at 0. */
export function cellName(row: number, column: number): string {
  return `${columnName(column)}${row + 1}`;
}

export function columnName(column: number): string {
  return (column < 26 ? "" : columnName(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));
}
