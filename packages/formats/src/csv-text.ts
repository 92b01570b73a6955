import { stringify } from "csv-stringify/sync";

/** Without it, Excel reads a file in the system's code page. */
export const CSV_START = "\ufeff";

/**
 * Where a formula could start, with full-width signs too. Excel in a locale that separates by semicolons ignores our
 * quotes, and so starts a cell after each semicolon and line end. Apostrophes that the text has there are passed over,
 * so that they get one more and can be told from ours.
 */
const FORMULA_START = /(?<=^|[;\t\r\n])(?='*[ "\p{Zs}\ufeff]{0,255}[=+\-@＝＋－＠])|^(?='*[\t\r])/gu;
const ESCAPE = /(?<=^|[;\t\r\n])'(?='*[ "\p{Zs}\ufeff]{0,255}[=+\-@＝＋－＠])|^'(?='*[\t\r])/gu;

/** Keeps a spreadsheet from taking a text for a formula. */
export const escapeCsvText = (text: string): string => text.replace(FORMULA_START, "'");

/** The inverse of `escapeCsvText`. */
export const unescapeCsvText = (text: string): string => text.replace(ESCAPE, "");

/** Of cells that are escaped already. */
export function csvLines(rows: (string | number | null)[][]): string {
  return stringify(rows, { record_delimiter: "\r\n", quoted_match: /[\r\n;\t]/ });
}
