import stringWidth from "string-width";
import type { Cell, Mistake, Table } from "#protocol";
import { printable } from "../output.ts";
import { counted } from "../texts/counts.ts";
import { t } from "../texts/files.ts";
import { table as aligned } from "./text-table.ts";

/** Sums and conversions leave digits that no one measured. Files and JSON have them all. */
function shown(cell: Cell): string {
  return typeof cell === "number" && !Number.isInteger(cell)
    ? String(Number(cell.toPrecision(10)))
    : String(cell ?? "");
}

/** The rows under their headers, and after each group and at the end a line of totals. */
export function describeTable({ revisions, columns, terms, rows, groups, total }: Table): string[] {
  const several = Object.keys(revisions).length > 1;
  const headers = columns.map((path, at) => (terms[at].unit ? `${path} [${terms[at].unit}]` : path));
  const lines = [[...headers, several ? t("modelColumn") : ""]];
  const sums = ({ count, totals }: NonNullable<Table["total"]>, label: string): string[] => [
    ...totals.map((sum) => (sum === null ? "" : `= ${shown(sum)}`)),
    label + counted(count, "row"),
  ];
  let start = 0;
  for (const group of groups ?? [undefined]) {
    const end = group ? start + group.count : rows.length;
    for (const { model, cells } of rows.slice(start, end)) lines.push([...cells.map(shown), several ? model : ""]);
    if (group) lines.push(sums(group, `${group.values.map((value) => shown(value ?? t("empty"))).join(", ")}: `), []);
    start = end;
  }
  if (!total?.totals.some((sum) => sum !== null)) return [...padded(lines), counted(rows.length, "row")];
  return padded([...lines, sums(total, "")]);
}

const padded = (lines: string[][]): string[] => aligned(lines.map((line) => lines[0].map((_, at) => line[at] ?? "")));

/** The text, and under it a mark at the mistake. */
export function describeMistake({ text, start, end }: Mistake): string[] {
  const mark = "^".repeat(Math.max(1, stringWidth(printable(text.slice(start, end)))));
  return [`  ${text}`, `  ${" ".repeat(stringWidth(printable(text.slice(0, start))))}${mark}`];
}
