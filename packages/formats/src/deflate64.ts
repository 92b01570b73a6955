import { PassThrough } from "node:stream";
import type { Entry } from "@zip.js/zip.js";

/**
 * Reads an archive's entries by their place in its directory. Explorer packs large files with Deflate64, which zlib
 * lacks. zip.js has it, and is loaded only then.
 */
export function deflate64Reader(archive: Uint8Array): (index: number) => AsyncIterable<Uint8Array> {
  let entries: Promise<Entry[]> | undefined;
  return async function* (index) {
    entries ??= import("@zip.js/zip.js").then(({ ZipReader, Uint8ArrayReader }) => {
      // A Buffer's `slice` shares memory where zip.js expects a copy.
      const plain = new Uint8Array(archive.buffer, archive.byteOffset, archive.length);
      return new ZipReader(new Uint8ArrayReader(plain), { useWebWorkers: false }).getEntries();
    });
    const entry = (await entries)[index];
    if (!entry || entry.directory) throw new Error("its directory is inconsistent");
    const output = new PassThrough();
    const writable = new WritableStream<Uint8Array>({
      write: (chunk) =>
        new Promise((resolve, reject) => output.write(chunk, (error) => (error ? reject(error) : resolve()))),
    });
    entry.getData(writable).then(
      () => output.end(),
      (error: Error) => output.destroy(error),
    );
    yield* output;
  };
}
