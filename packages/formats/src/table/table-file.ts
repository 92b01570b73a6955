import { say } from "#messages/reading";
import { type Cell, type FlatTable, MAX_XLSX_CELLS, problemError, type Table, type TableFormat } from "#protocol";
import { CSV_START, csvLines, escapeCsvText } from "../csv-text.ts";
import { sheetColumns } from "../sheet/layout.ts";
import { writeXlsx, type XlsxOptions } from "../sheet/write-xlsx.ts";
import { writeParquet } from "./parquet.ts";

const ROWS_PER_PIECE = 1000;

export async function tableFile(
  table: Table,
  format: TableFormat,
  options: XlsxOptions,
): Promise<Iterable<Uint8Array>> {
  if (format === "json") return [Buffer.from(JSON.stringify(table))];
  const columns = sheetColumns(table);
  if (format === "xlsx") {
    const cells = columns.length * table.rows.length;
    if (cells <= MAX_XLSX_CELLS) return [await writeXlsx(table, options)];
    const advice = say("narrowQuery");
    throw problemError("too-large", say("workbookLarge", { cells, max: MAX_XLSX_CELLS, Advice: advice }));
  }
  const flat = {
    revisions: table.revisions,
    columns: columns.map(({ header, type }) => ({ name: header, type })),
    rows: table.rows.map((row) => columns.map(({ read }) => read(row))),
  };
  return flatTableFile(flat, format);
}

export async function flatTableFile(
  table: FlatTable,
  format: Exclude<TableFormat, "xlsx">,
): Promise<Iterable<Uint8Array>> {
  if (format === "parquet") return [await writeParquet(table)];
  return format === "csv" ? csvPieces(table) : jsonPieces(table);
}

function* csvPieces({ columns, rows }: FlatTable): Iterable<Uint8Array> {
  yield Buffer.from(CSV_START + csvLines([columns.map(({ name }) => csvCell(name))]));
  for (let at = 0; at < rows.length; at += ROWS_PER_PIECE) {
    yield Buffer.from(csvLines(rows.slice(at, at + ROWS_PER_PIECE).map((row) => row.map(csvCell))));
  }
}

function csvCell(cell: Cell): string | number | null {
  if (typeof cell === "boolean") return cell ? "TRUE" : "FALSE";
  return typeof cell === "string" ? escapeCsvText(cell) : cell;
}

/** The whole can be longer than a string may be. */
function* jsonPieces({ rows, ...head }: FlatTable): Iterable<Uint8Array> {
  yield Buffer.from(`${JSON.stringify(head).slice(0, -1)},"rows":[`);
  for (let at = 0; at < rows.length; at += ROWS_PER_PIECE) {
    yield Buffer.from((at > 0 ? "," : "") + JSON.stringify(rows.slice(at, at + ROWS_PER_PIECE)).slice(1, -1));
  }
  yield Buffer.from("]}");
}
