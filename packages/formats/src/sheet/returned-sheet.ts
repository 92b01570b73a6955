import { say } from "#messages/exchange-files";
import { type Cell, problemError } from "#protocol";
import { KEY_HEADER } from "./layout.ts";
import type { SheetOrigin } from "./origin.ts";

/** Of a CSV file, and of a workbook once it is unpacked. */
export const MAX_SHEET_BYTES = 128 * 1024 * 1024;
/** Rows times columns, with the empty ones between. */
export const MAX_SHEET_CELLS = 5_000_000;
/** A title and notes may come before the header. */
export const HEADER_ROWS = 100;

/** A cell that shows no value, such as a formula's error. `shown` is its text. */
export class UnreadableCell {
  constructor(
    readonly shown: string,
    readonly reason: string,
  ) {}
}

export type SheetCell = Cell | Date | UnreadableCell;

/** A table as someone handed it back. */
export interface ReturnedSheet {
  /** From the file's first row. A row of a CSV file may be shorter or longer than the header. */
  readonly rows: readonly (readonly SheetCell[])[];
  readonly headerRow: number;
  /** Of a CSV file, whose cells are all text. */
  readonly delimiter?: string;
  readonly origin?: SheetOrigin | undefined;
  readonly warnings: readonly string[];
}

export const isKeyHeader = (cell: unknown): boolean =>
  typeof cell === "string" && cell.replace(/[\s_]/g, "").toLowerCase() === KEY_HEADER.toLowerCase();

/** -1 if there is none. */
export const headerRowOf = (rows: readonly (readonly unknown[])[]): number =>
  rows.slice(0, HEADER_ROWS).findIndex((row) => row.some(isKeyHeader));

export const noHeader = () =>
  problemError("unreadable-file", say("noKeyHeader", { keyHeader: KEY_HEADER, headerRows: HEADER_ROWS }));

export const tooManyCells = () => problemError("too-large", say("manyCells", { max: MAX_SHEET_CELLS }));
