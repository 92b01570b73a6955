import type { Cell } from "#protocol";

/** As a spreadsheet writes it, with all its digits. */
export function cellText(cell: Cell): string {
  return typeof cell === "boolean" ? String(cell).toUpperCase() : String(cell ?? "");
}

/** A number keeps three decimals, or four digits if it is less than one. */
export function shownText(cell: Cell): string {
  if (typeof cell !== "number") return cellText(cell);
  return String(Number(Math.abs(cell) < 1 ? cell.toPrecision(4) : cell.toFixed(3)));
}
