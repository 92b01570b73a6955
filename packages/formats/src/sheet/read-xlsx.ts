import type { Sheet } from "hucre";
import { say } from "#messages/exchange-files";
import { problemError } from "#protocol";
import { openArchive } from "../zip/archive.ts";
import { ORIGIN_SHEET, originIn } from "./origin.ts";
import {
  headerRowOf,
  MAX_SHEET_BYTES,
  MAX_SHEET_CELLS,
  noHeader,
  type ReturnedSheet,
  type SheetCell,
  tooManyCells,
  UnreadableCell,
} from "./returned-sheet.ts";

type Library = typeof import("hucre/xlsx");

export async function readXlsx(bytes: Uint8Array): Promise<ReturnedSheet> {
  const library = await import("hucre/xlsx");
  const { sheets } = await library.readXlsx(await bounded(bytes, library)).catch((error: Error) => {
    throw problemError("unreadable-file", say("xlsxUnreadable", { Cause: error.message }));
  });
  const origin = sheets.find(({ name }) => name === ORIGIN_SHEET);
  const [sheet, ...others] = sheets.filter((each) => each !== origin && headerRowOf(each.rows) >= 0);
  if (!sheet) throw noHeader();
  return {
    rows: cellsOf(sheet),
    headerRow: headerRowOf(sheet.rows),
    origin: origin && originIn(origin.rows),
    warnings: others.map(({ name }) => say("sheetSkipped", { name, first: sheet.name })),
  };
}

/** The same workbook, not compressed. The library's own limits are gigabytes, and it fills every gap between cells. */
async function bounded(bytes: Uint8Array, library: Library): Promise<Uint8Array> {
  const parts: [string, Uint8Array][] = [];
  let cells = 0;
  for (const entry of await openArchive(bytes, { maxBytes: MAX_SHEET_BYTES })) {
    const content = await entry.read();
    cells += spanOf(content.toString("latin1"), library);
    if (cells > MAX_SHEET_CELLS) throw tooManyCells();
    parts.push([entry.name, content]);
  }
  if (!parts.some(([name]) => name === "[Content_Types].xml")) {
    throw problemError("unreadable-file", say("notWorkbook"));
  }
  return (await import("fflate")).zipSync(Object.fromEntries(parts), { level: 0 });
}

function spanOf(xml: string, { parseCellRef }: Library): number {
  let [rows, columns] = [0, 0];
  for (const [, name] of xml.matchAll(/[<:]c\s(?:[^<>:]*?\s)?r=["']([A-Za-z]+\d+)/g)) {
    const { row, col } = parseCellRef(name);
    [rows, columns] = [Math.max(rows, row + 1), Math.max(columns, col + 1)];
  }
  return rows * columns;
}

/** A formula counts as the value that was saved with it. */
function cellsOf({ rows, cells = new Map(), merges = [] }: Sheet): SheetCell[][] {
  const result: SheetCell[][] = rows;
  for (const [place, { type, value, formula }] of cells) {
    const [row, column] = place.split(",").map(Number);
    if (type === "error")
      result[row][column] = new UnreadableCell(String(value), say("cellError", { value: String(value) }));
    else if (formula !== undefined && value === null) {
      const reason = say("noFormulaResult");
      result[row][column] = new UnreadableCell(`=${formula}`, reason);
    }
  }
  // Cells merged down a column show one value for all their rows, and hold it only in the first.
  const headerRow = headerRowOf(rows);
  let filled = 0;
  for (const { startRow, endRow, startCol } of merges) {
    if (startRow <= headerRow || !(startCol < (rows[0]?.length ?? 0))) continue;
    for (let row = startRow + 1; row <= endRow && row < rows.length; row++) {
      if (++filled > MAX_SHEET_CELLS) throw tooManyCells();
      result[row][startCol] = result[startRow][startCol];
    }
  }
  return result;
}
