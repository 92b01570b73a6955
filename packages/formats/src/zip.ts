import { PassThrough, Readable } from "node:stream";
import { promisify } from "node:util";
import { crc32 } from "node:zlib";
import yauzl from "yauzl";
import yazl from "yazl";
import { problemError } from "#protocol";
import { asBuffer } from "./lexical.ts";

const STORED = 0;
const DEFLATE = 8;
const DEFLATE64 = 9;
const CHUNK = 1 << 20;
const NAMES_SHOWN = 5;

export interface ZippedModel {
  /** As the archive states it. Reading fails if the entry turns out larger. */
  readonly size: number;
  open(): Promise<Readable>;
  verify(unpacked: Buffer): void;
}

/** The one model in an archive, which may also hold folders, textures and what macOS adds. */
export async function openZippedModel(archive: Buffer): Promise<ZippedModel> {
  const zip = await promisify<Buffer, yauzl.Options, yauzl.ZipFile>(yauzl.fromBuffer)(archive, { lazyEntries: true });
  const entry = chooseModel(await listFiles(zip));
  if (entry.isEncrypted()) {
    throw problemError("unreadable-file", `${entry.fileName} is encrypted. Zip it again without a password.`);
  }
  if (entry.compressionMethod !== STORED && entry.compressionMethod !== DEFLATE) {
    const method = entry.compressionMethod === DEFLATE64 ? "Deflate64" : `method ${entry.compressionMethod}`;
    const advice = "Unpack it first, or zip it again with Deflate.";
    throw problemError("unreadable-file", `${entry.fileName} is compressed with ${method}. ${advice}`);
  }
  return {
    size: entry.uncompressedSize,
    open: () =>
      new Promise((resolve, reject) => {
        zip.openReadStream(entry, (error, stream) => (error ? reject(error) : resolve(stream)));
      }),
    // yauzl checks sizes but no checksum, and a changed digit would import without a sign.
    verify(unpacked) {
      if (crc32(unpacked) !== entry.crc32) throw new Error(`the checksum of ${entry.fileName} is wrong`);
    },
  };
}

function listFiles(zip: yauzl.ZipFile): Promise<yauzl.Entry[]> {
  return new Promise((resolve, reject) => {
    const files: yauzl.Entry[] = [];
    zip.on("error", reject).on("end", () => resolve(files));
    zip.on("entry", (entry: yauzl.Entry) => {
      if (!/\/$|(^|\/)(__MACOSX\/|\._|\.DS_Store$)/.test(entry.fileName)) files.push(entry);
      zip.readEntry();
    });
    zip.readEntry();
  });
}

function chooseModel(files: yauzl.Entry[]): yauzl.Entry {
  const named = (pattern: RegExp): yauzl.Entry[] => files.filter((file) => pattern.test(file.fileName));
  const models = [named(/\.ifc$/i), named(/\.ifcxml$/i)].find((found) => found.length > 0);
  const candidates = models ?? files;
  if (candidates.length === 1) return candidates[0];
  const names = candidates.slice(0, NAMES_SHOWN).map((file) => file.fileName);
  const list = names.join(", ") + (candidates.length > NAMES_SHOWN ? ", ..." : "");
  const detail = models
    ? `The zip file holds ${models.length} models (${list}). Import them one by one.`
    : `The zip file holds no .ifc file (${list || "it is empty"}).`;
  throw problemError("unreadable-file", detail);
}

/** An ifcZIP archive with one entry, `name` with the extension .ifc. The same pieces give the same bytes. */
export function zipModel(name: string, pieces: readonly Uint8Array[]): Readable {
  const zip = new yazl.ZipFile();
  const output = new PassThrough();
  const entryName = `${name.replace(/\.ifc$/i, "").replace(/[/\\:]/g, "_")}.ifc`;
  zip.addReadStream(Readable.from(chunks(pieces), { objectMode: false }), entryName, {
    // Zip times are local, so a local date gives the same bytes in every time zone.
    mtime: new Date(1980, 0, 2),
    forceDosTimestamp: true,
    size: pieces.reduce((size, piece) => size + piece.length, 0),
  });
  zip.end();
  zip.on("error", (error: Error) => output.destroy(error));
  return zip.outputStream.pipe(output);
}

/** Chunks of one size, so that the compressor sees the same input however the file was cut into pieces. */
function* chunks(pieces: readonly Uint8Array[]): Iterable<Buffer> {
  let chunk = Buffer.allocUnsafe(CHUNK);
  let filled = 0;
  for (const piece of pieces) {
    for (let at = 0; at < piece.length; ) {
      const copied = asBuffer(piece).copy(chunk, filled, at);
      at += copied;
      filled += copied;
      if (filled < CHUNK) continue;
      yield chunk;
      chunk = Buffer.allocUnsafe(CHUNK);
      filled = 0;
    }
  }
  yield chunk.subarray(0, filled);
}
