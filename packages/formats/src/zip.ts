import { PassThrough, Readable } from "node:stream";
import yazl from "yazl";
import { asBuffer } from "./lexical.ts";

const CHUNK = 1 << 20;

/** An ifcZIP archive whose first entry is `name` with the extension .ifc. The same content gives the same bytes. */
export function zipModel(name: string, pieces: readonly Uint8Array[], others: readonly ZipEntry[] = []): Readable {
  const zip = new yazl.ZipFile();
  const entryName = `${name.replace(/\.ifc$/i, "").replace(/[/\\:]/g, "_")}.ifc`;
  zip.addReadStream(Readable.from(chunks(pieces), { objectMode: false }), entryName, {
    // Zip times are local, so a local date gives the same bytes in every time zone.
    mtime: new Date(1980, 0, 2),
    forceDosTimestamp: true,
    size: pieces.reduce((size, piece) => size + piece.length, 0),
  });
  return finish(zip, others);
}

export interface ZipEntry {
  readonly path: string;
  /** Called once the entries before it are written. */
  read(): Promise<Iterable<Uint8Array>>;
}

/** The same entries give the same bytes. */
export function zipFiles(entries: readonly ZipEntry[]): Readable {
  return finish(new yazl.ZipFile(), entries);
}

function finish(zip: yazl.ZipFile, entries: readonly ZipEntry[]): Readable {
  const output = new PassThrough();
  const fail = (error: Error): void => void output.destroy(error);
  for (const { path, read } of entries) {
    const content = async function* (): AsyncIterable<Buffer> {
      yield* chunks(await read());
    };
    zip.addReadStreamLazy(path, { mtime: new Date(1980, 0, 2), forceDosTimestamp: true }, (give) =>
      give(null, Readable.from(content(), { objectMode: false }).on("error", fail)),
    );
  }
  zip.end();
  zip.on("error", fail);
  return zip.outputStream.pipe(output);
}

/** Chunks of one size, so that the compressor sees the same input however the file was cut into pieces. */
function* chunks(pieces: Iterable<Uint8Array>): Iterable<Buffer> {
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
