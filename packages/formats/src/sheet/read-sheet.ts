import { say } from "#messages/exchange-files";
import { problemError } from "#protocol";
import { isZip } from "../zip/archive.ts";
import { readCsv } from "./read-csv.ts";
import { readXlsx } from "./read-xlsx.ts";
import { MAX_SHEET_BYTES, type ReturnedSheet } from "./returned-sheet.ts";

const COMPOUND_FILE = Buffer.from("d0cf11e0", "hex");

/** An xlsx or CSV file, told by its content. */
export async function readSheet(bytes: Uint8Array, encoding?: string): Promise<ReturnedSheet> {
  if (bytes.length > MAX_SHEET_BYTES) {
    throw problemError("too-large", say("sheetLarge", { max: MAX_SHEET_BYTES }));
  }
  if (COMPOUND_FILE.equals(bytes.subarray(0, COMPOUND_FILE.length))) {
    const detail = say("oldWorkbook");
    throw problemError("unreadable-file", detail);
  }
  return isZip(bytes) ? readXlsx(bytes) : readCsv(bytes, encoding);
}
