import { isUtf8 } from "node:buffer";
import { setImmediate } from "node:timers/promises";
import { crc32 } from "node:zlib";
import type { Entry } from "@zip.js/zip.js";
import { say } from "#messages/reading";
import { ProblemError, problemError } from "#protocol";
import { findCharset, guessCharset } from "../charset.ts";
import { asBuffer } from "../step/lexical.ts";
import { zipLibrary } from "./zip-library.ts";

const MAX_ENTRIES = 65_535;
const START_BYTES = 8192;
const ENTRIES_PER_TURN = 100;
const STORED = 0;
const DEFLATE = 8;
const DEFLATE64 = 9;
const METHOD_NAMES: Readonly<Record<number, string>> = {
  12: "BZip2",
  14: "LZMA",
  93: "Zstandard",
  95: "XZ",
  98: "PPMd",
};
/** Elsewhere, Windows writes the names in a zip in a code page of DOS, and not in that of its texts. */
const SAME_IN_ZIPS = ["gbk", "shift_jis", "big5", "euc-kr"];
/** Folders, and what Finder and Explorer leave in them. */
const NO_CONTENT = /\/$|(^|\/)(__MACOSX\/|\._|(\.DS_Store|Thumbs\.db|desktop\.ini)$)/i;

export interface ArchiveEntry {
  /** A relative path with `/` between its parts, none of which is `..`. */
  readonly name: string;
  /** As the archive states it. Reading fails as soon as the entry turns out larger. */
  readonly size: number;
  /** Checks the size and the checksum. */
  read(): Promise<Buffer>;
  /** The first few kilobytes, which tell the kind of file. */
  start(): Promise<Buffer>;
}

export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] < 0x09;
}

/**
 * The files of a zip, in its order. What can be refused is refused from the directory, before anything is unpacked.
 * `maxBytes` is for all entries together.
 */
export async function openArchive(bytes: Uint8Array, { maxBytes }: { maxBytes: number }): Promise<ArchiveEntry[]> {
  const entries = await readDirectory(bytes).catch(damaged);
  const names = decodeNames(entries).map(checkedPath);
  const files = entries
    .map((entry, index) => ({ entry, name: names[index] }))
    .filter(({ name }) => name !== "" && !NO_CONTENT.test(name));
  const seen = new Set<string>();
  for (const { entry, name } of files) {
    if (seen.has(name)) throw problemError("unreadable-file", say("zipDuplicate", { name }));
    seen.add(name);
    checkReadable(entry, name);
  }
  if (files.reduce((total, { entry }) => total + entry.uncompressedSize, 0) > maxBytes) throw unpacksPast(maxBytes);

  return files.map(({ entry, name }) => ({
    name,
    size: entry.uncompressedSize,
    read: () => readWhole(entry, name).catch(damaged),
    start: () => readStart(entry).catch(damaged),
  }));
}

async function unpackEntry(entry: Entry, write: (chunk: Uint8Array) => void, signal?: AbortSignal): Promise<void> {
  if (entry.directory) throw new Error(say("markedFolder", { filename: entry.filename }));
  const writable = new WritableStream<Uint8Array>({
    write(chunk) {
      write(chunk);
      // Stored and Deflate64 entries never wait for another thread, and a server has other requests to answer.
      return setImmediate();
    },
  });
  await entry.getData(writable, { signal });
}

async function readWhole(entry: Entry, name: string): Promise<Buffer> {
  const { ERR_INVALID_UNCOMPRESSED_SIZE } = await zipLibrary();
  const content = Buffer.allocUnsafe(entry.uncompressedSize);
  let filled = 0;
  let checksum = 0;
  await unpackEntry(entry, (chunk) => {
    content.set(chunk, filled);
    filled += chunk.length;
    checksum = crc32(chunk, checksum);
  }).catch((error: Error) => {
    if (error.message !== ERR_INVALID_UNCOMPRESSED_SIZE) throw error;
    throw new Error(say("wrongSize", { name }));
  });
  if (checksum !== entry.crc32) throw new Error(say("wrongChecksum", { name }));
  return content;
}

async function readStart(entry: Entry): Promise<Buffer> {
  const enough = new AbortController();
  let start = Buffer.alloc(0);
  const keep = (chunk: Uint8Array): void => {
    start = Buffer.concat([start, chunk.subarray(0, START_BYTES - start.length)]);
    if (start.length === START_BYTES) enough.abort();
  };
  await unpackEntry(entry, keep, enough.signal).catch((error) => {
    if (!enough.signal.aborted) throw error;
  });
  return start;
}

export function unpacksPast(maxBytes: number): ProblemError {
  return problemError("too-large", say("unpackedLarge", { maxBytes }));
}

function damaged(error: unknown): never {
  if (error instanceof ProblemError || !(error instanceof Error)) throw error;
  throw problemError("unreadable-file", say("zipDamaged", { Cause: error.message }));
}

async function readDirectory(bytes: Uint8Array): Promise<Entry[]> {
  const { Uint8ArrayReader, ZipReader } = await zipLibrary();
  // Names are checked once they are decoded, and the directory is believed over the headers of the entries.
  const zip = new ZipReader(new Uint8ArrayReader(bytes), { strictness: "tolerant" });
  const entries: Entry[] = [];
  let count = 0;
  const onprogress = (_: number, total: number): undefined => {
    count = total;
  };
  for await (const entry of zip.getEntriesGenerator({ onprogress })) {
    if (count > MAX_ENTRIES) {
      throw problemError("too-large", say("zipEntries", { count, max: MAX_ENTRIES }));
    }
    if (entries.push(entry) % ENTRIES_PER_TURN === 0) await setImmediate();
  }
  return entries;
}

/** A name that is not marked as Unicode is UTF-8 from macOS or Linux, or in the code page of the sender's Windows. */
function decodeNames(entries: readonly Entry[]): string[] {
  const marked = (entry: Entry): boolean => Boolean(entry.bitFlag?.languageEncodingFlag || entry.extraFieldUnicodePath);
  const unmarked = entries.filter((entry) => !marked(entry)).map((entry) => asBuffer(entry.rawFilename));
  const local = unmarked.filter((name) => !isUtf8(name));
  // A name is often too short for chardet. A Western one has no four bytes past ASCII in a row.
  const otherwise = local.some((name) => /[\x80-\xff]{4}/.test(name.toString("latin1"))) ? "gbk" : "windows-1252";
  const charset = local.length === 0 && isUtf8ByChance(unmarked) ? findCharset("gbk") : guessCharset(local, otherwise);
  return entries.map((entry) => {
    const raw = asBuffer(entry.rawFilename);
    if (!marked(entry) && SAME_IN_ZIPS.includes(charset.name)) return charset.decode(raw);
    // zip.js reads plain ASCII as code page 437, which has pictures in place of the control characters.
    return !entry.extraFieldUnicodePath?.valid && isUtf8(raw) ? raw.toString() : entry.filename;
  });
}

/** Short GBK names such as 墙, 楼 and 图 are valid UTF-8 too, for rare letters that stand in no word. */
function isUtf8ByChance(names: readonly Buffer[]): boolean {
  const words = names.flatMap((name) => String(name).match(/[a-zA-Z\P{ASCII}]+/gu) ?? []);
  return words.every((word) => /^([a-zA-Z]+|[\xa5\u0100-\u037f]+)$/.test(word));
}

function checkedPath(written: string): string {
  // macOS writes an accented letter as two characters.
  const path = written.replaceAll("\\", "/").normalize("NFC");
  if (/^(\/|[a-z]:\/)|(^|\/)\.\.(\/|$)/i.test(path)) {
    const entry = JSON.stringify(written);
    throw problemError("unreadable-file", say("zipEscapes", { entry }));
  }
  if (/\p{Cc}/u.test(path) && !NO_CONTENT.test(path) && !path.endsWith("Icon\r")) {
    throw problemError("unreadable-file", say("zipControlCharacter", { entry: JSON.stringify(written) }));
  }
  // `Icon\r` is the picture of a folder on macOS.
  return path.endsWith("Icon\r") ? "" : path.replace(/(?<=^|\/)\.?\//g, "");
}

function checkReadable(entry: Entry, name: string): void {
  if (entry.encrypted) {
    throw problemError("unreadable-file", say("encrypted", { name }));
  }
  const method = entry.compressionMethod;
  if (method === STORED || method === DEFLATE || method === DEFLATE64) return;
  const compression = METHOD_NAMES[method] ?? say("method", { method });
  throw problemError("unreadable-file", say("compression", { name, Compression: compression }));
}
