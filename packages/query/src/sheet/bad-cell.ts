import { type Cell, type CellFault, shorten } from "#protocol";

/** Why one cell cannot be written. It never stops the reading of the others. */
export class BadCell {
  constructor(
    readonly reason: string,
    readonly kind: CellFault["kind"] = "bad-value",
  ) {}
}

const QUOTED_CHARACTERS = 80;

/** A value as a message gives it. */
export const quote = (value: Cell): string =>
  value === null ? "nothing" : typeof value === "string" ? `"${shorten(value, QUOTED_CHARACTERS)}"` : String(value);
