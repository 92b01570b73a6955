import { isUtf8 } from "node:buffer";
import { Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { say } from "#messages/exchange-files";
import { ProblemError, problemError } from "#protocol";
import { findCharset, guessCharset, toEightBit, UTF8 } from "../charset.ts";
import { unescapeCsvText } from "../csv-text.ts";
import {
  HEADER_ROWS,
  headerRowOf,
  MAX_SHEET_CELLS,
  noHeader,
  type ReturnedSheet,
  tooManyCells,
} from "./returned-sheet.ts";

const DELIMITERS = [",", ";", "\t", "|"];
const PIECE_BYTES = 1 << 16;
const LENIENT = { relax_column_count: true, relax_quotes: true, record_delimiter: ["\r\n", "\n", "\r"] };

export async function readCsv(file: Uint8Array, encoding: string | undefined): Promise<ReturnedSheet> {
  const { bytes, wasUtf16 } = toEightBit(file);
  const stated = encoding === undefined || wasUtf16 ? undefined : findCharset(encoding);
  const charset = stated ?? (isUtf8(bytes) ? UTF8 : guessCharset(fieldsPastAscii(bytes)));
  const guess = say("notUtf8", { name: charset.name });
  const warnings = stated || charset === UTF8 ? [] : [guess];
  const text = Buffer.from(charset.decode(bytes));
  // The delimiter is the one that makes the key's header a field.
  for (const delimiter of DELIMITERS) {
    const headerRow = headerRowOf(await recordsOf(text, delimiter, HEADER_ROWS));
    if (headerRow >= 0) return { rows: await recordsOf(text, delimiter), headerRow, delimiter, warnings };
  }
  throw noHeader();
}

function* fieldsPastAscii(bytes: Buffer): Generator<Buffer> {
  for (const [field] of bytes.toString("latin1").matchAll(/[^,;\t\r\n]+/g)) {
    if (/[\x80-\xff]/.test(field)) yield Buffer.from(field, "latin1");
  }
}

/** With `to` it only looks for the header, so a fault further down does not count. */
async function recordsOf(text: Buffer, delimiter: string, to?: number): Promise<string[][]> {
  const { parse } = await import("csv-parse");
  const parser = parse({ ...LENIENT, delimiter, to, skip_records_with_error: to !== undefined });
  const rows: string[][] = [];
  let cells = 0;
  try {
    for await (const row of Readable.from(piecesOf(text)).pipe(parser)) {
      cells += row.length;
      if (cells > MAX_SHEET_CELLS) throw tooManyCells();
      rows.push(row.map(unescapeCsvText));
    }
  } catch (error) {
    if (error instanceof ProblemError || !(error instanceof Error)) throw error;
    throw problemError("unreadable-file", say("csvUnreadable", { cause: error.message }));
  }
  return rows;
}

async function* piecesOf(text: Buffer): AsyncGenerator<Buffer> {
  for (let at = 0; at < text.length; at += PIECE_BYTES) yield await setImmediate(text.subarray(at, at + PIECE_BYTES));
}
