import { PassThrough, type Readable } from "node:stream";
import { bounded } from "../steps.ts";
import { zipLibrary } from "./zip-library.ts";

/** Zip times are local, so a local date gives the same bytes in every time zone. */
const FIXED_TIME = { lastModDate: new Date(1980, 0, 2), extendedTimestamp: false };

export interface ZipEntry {
  readonly path: string;
  /** Called once the entries before it are written. */
  read(): Promise<Iterable<Uint8Array>>;
  /** Sees each piece of the content on its way into the archive. */
  onPiece?(piece: Uint8Array): void;
}

type ZipEntries = Iterable<ZipEntry> | AsyncIterable<ZipEntry>;

/** An ifcZIP archive whose first entry is `name` with the extension .ifc. The same content gives the same bytes. */
export function zipModel(name: string, pieces: readonly Uint8Array[], others: readonly ZipEntry[] = []): Readable {
  const path = `${name.replace(/\.ifc$/i, "").replace(/[/\\:]/g, "_")}.ifc`;
  return zipFiles([{ path, read: async () => pieces }, ...others]);
}

/** Without a `time`, the same entries give the same bytes, however their content is cut into pieces. */
export function zipFiles(entries: ZipEntries, time?: Date): Readable {
  const output = new PassThrough();
  writeZip(entries, time, output).then(
    () => output.end(),
    (error: Error) => output.destroy(error),
  );
  return output;
}

async function writeZip(entries: ZipEntries, time: Date | undefined, output: PassThrough): Promise<void> {
  const { ZipWriter } = await zipLibrary();
  // Writable.toWeb counts chunks where the stream means bytes, and would queue a whole archive for a slow reader.
  const writable = new WritableStream<Uint8Array>({
    write: (chunk) =>
      new Promise((resolve, reject) => output.write(chunk, (error) => (error ? reject(error) : resolve()))),
  });
  const zip = new ZipWriter(writable, time ? { lastModDate: time } : FIXED_TIME);
  for await (const { path, read, onPiece } of entries) {
    const pieces = await read();
    // An entry of unknown size is written as zip64, which older readers refuse.
    const size = Array.isArray(pieces) ? pieces.reduce((total, piece) => total + piece.length, 0) : undefined;
    await zip.add(path, streamOf(pieces, onPiece), { uncompressedSize: size });
  }
  await zip.close();
}

function streamOf(pieces: Iterable<Uint8Array>, onPiece: ZipEntry["onPiece"]): ReadableStream<Uint8Array> {
  const iterator = bounded(pieces)[Symbol.iterator]();
  return new ReadableStream({
    pull(controller) {
      const { done, value } = iterator.next();
      if (done) return controller.close();
      onPiece?.(value);
      controller.enqueue(value);
    },
    cancel: () => void iterator.return?.(),
  });
}
