import { Duplex } from "node:stream";
import { createInflateRaw } from "node:zlib";

type ZipLibrary = typeof import("@zip.js/zip.js");

let loading: Promise<ZipLibrary> | undefined;

/** Each chunk is a trip to another thread, and Node's own 16 kB make those cost more than the inflating. */
class LargeChunkInflater {
  readonly readable: ReadableStream;
  readonly writable: WritableStream;

  constructor(format: string) {
    if (format !== "deflate-raw") throw new TypeError(`${format} is not supported`);
    const { readable, writable } = Duplex.toWeb(createInflateRaw({ chunkSize: 1 << 18 }));
    this.readable = readable;
    this.writable = writable;
  }
}

/** Loaded on first use, since most commands touch no zip. */
export function zipLibrary(): Promise<ZipLibrary> {
  loading ??= import("@zip.js/zip.js").then((library) => {
    // Its limit counts entries across the process, so a few slow downloads would hold up every other zip.
    library.configure({ useWebWorkers: false, maxWorkers: Number.MAX_SAFE_INTEGER });
    library.configure({ DecompressionStream: LargeChunkInflater });
    return library;
  });
  return loading;
}
