import type { Cell } from "#protocol";
import { cellText } from "./cell-text.ts";

const CELL = /(?:"([^"]*(?:""[^"]*)*)"|[^\t\n]*)(\t|\n|$)/y;

/**
 * The cells of text that a spreadsheet copied. It is not CSV: Excel quotes only a cell with a tab or a line break, and
 * leaves the quotes of `36" door` and `"A"` as they are.
 */
export function readBlock(copied: string): string[][] {
  const text = copied.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const block: string[][] = [[]];
  CELL.lastIndex = 0;
  for (let match = CELL.exec(text); match; match = CELL.exec(text)) {
    const [whole, quoted = "", end] = match;
    const isQuoted = /[\t\n"]/.test(quoted);
    block[block.length - 1].push(isQuoted ? quoted.replaceAll('""', '"') : whole.slice(0, whole.length - end.length));
    if (end === "") break;
    if (end === "\n") block.push([]);
  }
  return block;
}

export function blockText(block: readonly (readonly Cell[])[]): string {
  const quoted = (text: string): string => (/[\t\n\r]|^"/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return block.map((cells) => `${cells.map(cellText).map(quoted).join("\t")}\n`).join("");
}

/** The text format of Excel, and that of LibreOffice. */
const AS_TEXT = String.raw` style='mso-number-format:"\@"' sdnum="1033;0;@"`;

/** Spreadsheets prefer this form, in which `007` and `=1+1` can be marked as text. */
export function blockHtml(block: readonly (readonly Cell[])[]): string {
  const htmlOf = (cell: Cell): string => {
    const text = cellText(cell).replaceAll("&", "&amp;").replaceAll("<", "&lt;");
    const lines = text.replaceAll("\n", '<br style="mso-data-placement:same-cell">');
    return `<td${typeof cell === "string" ? AS_TEXT : ""}>${lines}</td>`;
  };
  return `<table>${block.map((cells) => `<tr>${cells.map(htmlOf).join("")}</tr>`).join("")}</table>`;
}
