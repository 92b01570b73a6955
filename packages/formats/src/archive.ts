import { isUtf8 } from "node:buffer";
import { pipeline, type Readable } from "node:stream";
import { promisify } from "node:util";
import { crc32, createInflateRaw } from "node:zlib";
import yauzl from "yauzl";
import { ProblemError, problemError } from "#protocol";
import { findCharset, guessCharset } from "./charset.ts";
import { deflate64Reader } from "./deflate64.ts";
import { asBuffer } from "./lexical.ts";
import { bounded, eachInSteps, inSlices } from "./steps.ts";

const MAX_ENTRIES = 65_535;
const START_BYTES = 8192;
/** Each chunk is a trip to another thread, and the usual 16 kB makes those cost more than the inflating. */
const INFLATED_CHUNK = 1 << 20;
const STORED = 0;
const DEFLATE = 8;
const DEFLATE64 = 9;
const AS_STORED = { decodeFileData: false };
const METHOD_NAMES: Readonly<Record<number, string>> = {
  12: "BZip2",
  14: "LZMA",
  93: "Zstandard",
  95: "XZ",
  98: "PPMd",
};
const UTF8_FLAG = 0x800;
const UNICODE_PATH_FIELD = 0x7075;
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
  const { zip, entries } = await readDirectory(asBuffer(bytes)).catch(damaged);
  const names = decodeNames(entries).map(checkedPath);
  const files = entries
    .map((entry, index) => ({ entry, index, name: names[index] }))
    .filter(({ name }) => name !== "" && !NO_CONTENT.test(name));
  const seen = new Set<string>();
  for (const { entry, name } of files) {
    if (seen.has(name)) throw problemError("unreadable-file", `The zip file holds ${name} twice.`);
    seen.add(name);
    checkReadable(entry, name);
  }
  if (files.reduce((total, { entry }) => total + entry.uncompressedSize, 0) > maxBytes) throw unpacksPast(maxBytes);

  const inflate64 = deflate64Reader(bytes);
  async function* chunksOf(entry: yauzl.Entry, index: number): AsyncIterable<Uint8Array> {
    if (entry.compressionMethod === DEFLATE64) return yield* inflate64(index);
    const open = promisify<yauzl.Entry, yauzl.ZipFileOptions, Readable>(zip.openReadStream.bind(zip));
    const stored = await open(entry, AS_STORED);
    const chunkSize = Math.min(INFLATED_CHUNK, entry.uncompressedSize + START_BYTES);
    // A failure reaches the reader of the last stream.
    yield* entry.compressionMethod === STORED ? stored : pipeline(stored, createInflateRaw({ chunkSize }), () => {});
  }
  return files.map(({ entry, index, name }) => ({
    name,
    size: entry.uncompressedSize,
    read: () => readWhole(chunksOf(entry, index), entry, name).catch(damaged),
    start: () => readStart(chunksOf(entry, index)).catch(damaged),
  }));
}

async function readWhole(chunks: AsyncIterable<Uint8Array>, entry: yauzl.Entry, name: string): Promise<Buffer> {
  const content = Buffer.allocUnsafe(entry.uncompressedSize);
  let filled = 0;
  for await (const chunk of chunks) {
    if (filled + chunk.length > content.length) throw new Error(`${name} has too many bytes`);
    content.set(chunk, filled);
    filled += chunk.length;
  }
  if (filled < content.length) throw new Error(`${name} has too few bytes`);
  // yauzl checks no checksum, and a changed digit would import without a sign.
  let checksum = 0;
  const sum = (piece: Uint8Array): void => {
    checksum = crc32(piece, checksum);
  };
  await inSlices(eachInSteps(bounded([content]), sum, 1));
  if (checksum !== entry.crc32) throw new Error(`the checksum of ${name} is wrong`);
  return content;
}

async function readStart(chunks: AsyncIterable<Uint8Array>): Promise<Buffer> {
  let start = Buffer.alloc(0);
  for await (const chunk of chunks) {
    start = Buffer.concat([start, chunk.subarray(0, START_BYTES - start.length)]);
    if (start.length === START_BYTES) break;
  }
  return start;
}

export function unpacksPast(maxBytes: number): ProblemError {
  return problemError("too-large", `Unpacked, the file is past the limit of ${maxBytes} bytes.`);
}

function damaged(error: unknown): never {
  if (error instanceof ProblemError || !(error instanceof Error)) throw error;
  throw problemError("unreadable-file", `The zip file is damaged or truncated (${error.message}).`);
}

async function readDirectory(bytes: Buffer): Promise<{ zip: yauzl.ZipFile; entries: yauzl.Entry[] }> {
  const options = { lazyEntries: true, decodeStrings: false };
  const zip = await promisify<Buffer, yauzl.Options, yauzl.ZipFile>(yauzl.fromBuffer)(bytes, options);
  if (zip.entryCount > MAX_ENTRIES) {
    throw problemError("too-large", `The zip file has ${zip.entryCount} entries, and the limit is ${MAX_ENTRIES}.`);
  }
  return new Promise((resolve, reject) => {
    const entries: yauzl.Entry[] = [];
    zip.on("error", reject).on("end", () => resolve({ zip, entries }));
    zip.on("entry", (entry: yauzl.Entry) => {
      entries.push(entry);
      zip.readEntry();
    });
    zip.readEntry();
  });
}

/** A name that is not marked as Unicode is UTF-8 from macOS or Linux, or in the code page of the sender's Windows. */
function decodeNames(entries: readonly yauzl.Entry[]): string[] {
  const marked = (entry: yauzl.Entry): boolean =>
    (entry.generalPurposeBitFlag & UTF8_FLAG) !== 0 || entry.extraFields.some(({ id }) => id === UNICODE_PATH_FIELD);
  const unmarked = entries.filter((entry) => !marked(entry)).map((entry) => entry.fileNameRaw);
  const local = unmarked.filter((name) => !isUtf8(name));
  // A name is often too short for chardet. A Western one has no four bytes past ASCII in a row.
  const otherwise = local.some((name) => /[\x80-\xff]{4}/.test(name.toString("latin1"))) ? "gbk" : "windows-1252";
  const charset = local.length === 0 && isUtf8ByChance(unmarked) ? findCharset("gbk") : guessCharset(local, otherwise);
  return entries.map((entry) => {
    const { generalPurposeBitFlag, fileNameRaw, extraFields } = entry;
    if (!marked(entry) && SAME_IN_ZIPS.includes(charset.name)) return charset.decode(fileNameRaw);
    if (!marked(entry) && isUtf8(fileNameRaw)) return fileNameRaw.toString();
    return yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, true);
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
    throw problemError("unreadable-file", `The zip entry ${entry} points outside the archive's folder.`);
  }
  if (/\p{Cc}/u.test(path) && !NO_CONTENT.test(path) && !path.endsWith("Icon\r")) {
    throw problemError("unreadable-file", `The zip entry ${JSON.stringify(written)} has a control character.`);
  }
  // `Icon\r` is the picture of a folder on macOS.
  return path.endsWith("Icon\r") ? "" : path.replace(/(?<=^|\/)\.?\//g, "");
}

function checkReadable(entry: yauzl.Entry, name: string): void {
  if (entry.isEncrypted()) {
    throw problemError("unreadable-file", `${name} is encrypted. Zip it again without a password.`);
  }
  const method = entry.compressionMethod;
  if (method === STORED || method === DEFLATE || method === DEFLATE64) return;
  const compression = METHOD_NAMES[method] ?? `method ${method}`;
  throw problemError("unreadable-file", `${name} is compressed with ${compression}. Zip it again with Deflate.`);
}
