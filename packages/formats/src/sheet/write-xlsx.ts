import type { CellStyle, DataValidation, WriteSheet, Cell as XlsxCell } from "hucre";
import { say } from "#messages/exchange-files";
import { type Cell, problemError, type Table, type TableUnits } from "#protocol";
import { cellName, columnName, type SheetColumn, sheetColumns } from "./layout.ts";
import { ORIGIN_SHEET, originRows } from "./origin.ts";

/** Excel's limits. */
const MAX_ROWS = 1_048_575;
export const MAX_CELL_TEXT = 32_767;
const CHOICES_SHEET = "ifcsync_choices";
const FIRST_SHEET_PART = "xl/worksheets/sheet1.xml";
const GREY = { type: "pattern", pattern: "solid", fgColor: { rgb: "EDEDED" } } as const;
const HEADER_STYLE: CellStyle = { font: { bold: true }, fill: GREY, numFmt: "@" };
const ALLOWED = {
  ...{ sort: true, autoFilter: true, formatCells: true, formatColumns: true, formatRows: true },
  ...{ insertColumns: true, insertRows: true, deleteColumns: true, deleteRows: true },
};

export interface XlsxOptions {
  /** Those that the table was built in. */
  readonly units: TableUnits;
  /** Of the first sheet. */
  readonly title?: string | undefined;
  /** By name. With its id, a model that was renamed still takes the workbook back. */
  readonly modelIds?: Readonly<Record<string, string>>;
}

/** A workbook to fill in and hand back. */
export async function writeXlsx(table: Table, { units, title, modelIds }: XlsxOptions): Promise<Uint8Array> {
  if (table.rows.length > MAX_ROWS) {
    throw problemError("too-large", say("manyRows", { maxRows: MAX_ROWS, n: table.rows.length }));
  }
  const columns = sheetColumns(table);
  const models = Object.entries(table.revisions).map(([name, revision]) => ({ name, revision, id: modelIds?.[name] }));
  const [headers, keys] = [columns.map(({ header }) => header), table.rows.map(({ key }) => key)];
  const sheets: WriteSheet[] = [
    tableSheet(table, columns, title),
    { name: ORIGIN_SHEET, hidden: true, rows: originRows({ units, models, headers, keys }) },
    { name: CHOICES_SHEET, hidden: true, rows: columns.map(({ options = [] }) => options) },
  ];
  const library = await import("hucre/xlsx");
  return allowSorting(await library.writeXlsx({ sheets }));
}

function tableSheet(table: Table, columns: readonly SheetColumn[], title = "Table"): WriteSheet {
  const headers = columns.map(({ header }) => header);
  const rows = table.rows.map((row) => columns.map(({ read }) => read(row)));
  return {
    ...plainSheet(sheetName(title), headers, rows, (at) => styleOf(columns[at])),
    dataValidations: columns.flatMap((column, at) => validationsOf(column, at, Math.max(rows.length, 1))),
    protection: { sheet: true, ...ALLOWED },
  };
}

/** Rows under a header that stays in view. Text stays text, whatever it starts with. */
export function plainSheet(
  name: string,
  headers: readonly string[],
  body: readonly (readonly Cell[])[],
  styleAt: (column: number) => CellStyle,
): WriteSheet {
  const rows = [[...headers], ...body.map((row) => row.map(fitted))];
  const cells = new Map<string, Partial<XlsxCell>>(headers.map((_, at) => [`0,${at}`, { style: HEADER_STYLE }]));
  for (const [row, values] of rows.entries()) {
    for (const [at, text] of values.entries()) {
      // The library would write a text such as #N/A as an error.
      if (typeof text === "string" && text.startsWith("#")) cells.set(`${row},${at}`, { richText: [{ text }] });
    }
  }
  return {
    name,
    rows,
    cells,
    columns: headers.map((_, at) => ({ width: widthOf(rows, at), style: styleAt(at) })),
    freezePane: { rows: 1 },
    autoFilter: { range: `A1:${cellName(Math.max(body.length, 1), headers.length - 1)}` },
  };
}

const fitted = (value: Cell): Cell => (typeof value === "string" ? value.slice(0, MAX_CELL_TEXT) : value);

/** Excel refuses some characters in a sheet's name, more than 31 of any, and the name History. */
function sheetName(title: string): string {
  const name = title
    .replace(/[\\/?*[\]:'\p{Cc}]/gu, " ")
    .slice(0, 31)
    .replace(/\p{Surrogate}/u, "")
    .trim();
  return ["", "history", ORIGIN_SHEET, CHOICES_SHEET].includes(name.toLowerCase()) ? "Table" : name;
}

function widthOf(rows: readonly Cell[][], at: number): number {
  const longest = Math.max(...rows.slice(0, 200).map((row) => String(row[at] ?? "").length));
  return Math.min(longest + 5, 60);
}

/** In the format `@`, what is typed stays text: 007 keeps its zeros, and 1-2 is no date. */
function styleOf({ type, editable }: SheetColumn): CellStyle {
  return {
    protection: { locked: !editable },
    ...(type === "text" && { numFmt: "@" }),
    ...(!editable && { fill: GREY }),
  };
}

function validationsOf({ editable, options, type }: SheetColumn, at: number, lastRow: number): DataValidation[] {
  const common = { range: `${cellName(1, at)}:${cellName(lastRow, at)}`, showErrorMessage: true };
  if (!editable) return [{ ...common, type: "custom", formula1: "FALSE", errorMessage: "This column is read-only." }];
  const list = { ...common, type: "list", allowBlank: true, errorStyle: "warning" } as const;
  // A list that is spelt out in the validation may have only 255 characters, and no comma in a member.
  const last = options?.length && columnName(options.length - 1);
  if (last) return [{ ...list, formula1: `${CHOICES_SHEET}!$A$${at + 1}:$${last}$${at + 1}` }];
  return type === "boolean" ? [{ ...list, values: ["TRUE", "FALSE"] }] : [];
}

/**
 * Excel sorts and deletes no row that has a locked cell, unless it is in a range that users may edit. The library has
 * no option for such a range. Inside it, the validation of a read-only column is what refuses typing.
 */
async function allowSorting(workbook: Uint8Array): Promise<Uint8Array> {
  const { unzipSync, zipSync } = await import("fflate");
  const parts = unzipSync(workbook);
  const sheet = Buffer.from(parts[FIRST_SHEET_PART]);
  const at = sheet.lastIndexOf("<autoFilter");
  const range = '<protectedRanges><protectedRange name="Table" sqref="A1:XFD1048576"/></protectedRanges>';
  parts[FIRST_SHEET_PART] = Buffer.concat([sheet.subarray(0, at), Buffer.from(range), sheet.subarray(at)]);
  return zipSync(parts, { level: 3 });
}
