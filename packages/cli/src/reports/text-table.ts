import stringWidth from "string-width";
import { printable } from "../output.ts";

/** The library takes many times as long over a cell, and most cells of a long table are ASCII. */
const widthOf = (cell: string): number => (/^[ -~]*$/.test(cell) ? cell.length : stringWidth(cell));

/** Lines whose columns line up in a terminal, where an East Asian character takes two places. */
export function table(rows: readonly string[][]): string[] {
  const cells = rows.map((row) => row.map(printable).map((text) => ({ text, width: widthOf(text) })));
  const widths = cells[0].map((_, column) => cells.reduce((most, row) => Math.max(most, row[column].width), 0));
  return cells.map((row) =>
    row
      .map(({ text, width }, column) => text + " ".repeat(widths[column] - width))
      .join("  ")
      .trimEnd(),
  );
}
