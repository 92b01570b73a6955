import { Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { asBuffer, bounded } from "#formats";
import { type Closable, reference } from "../workers/channel.ts";
import { moved } from "../workers/moved-bytes.ts";

const CHUNK_BYTES = 512 * 1024;

/** A `Value` as JSON. There are no bytes for undefined. */
export interface Json<Value> {
  readonly bytes: Uint8Array;
  /** The value's own, if it has one. */
  readonly revision?: number;
  /** Never set: it only carries the type. */
  readonly value?: Value;
}

export function encodeJson<Value>(value: Value): Json<Value> {
  const revision = (value as { revision?: number } | undefined)?.revision;
  return { bytes: moved(new TextEncoder().encode(JSON.stringify(value))), revision };
}

/** A file that is made as fast as it is read. */
export interface Download extends Closable {
  /** Undefined at the end. */
  next(): Promise<Uint8Array | undefined>;
}

type Pieces = Iterable<Uint8Array> | AsyncIterable<Uint8Array | string>;

export function download<Facts extends object>(pieces: Pieces, facts: Facts): Download & Facts {
  // A stream can fail before its first piece is asked for. Reading it then throws that error.
  if (pieces instanceof Readable) pieces.on("error", () => undefined);
  const chunks = chunksOf(pieces);
  return reference({
    ...facts,
    next: async () => (await chunks.next()).value ?? undefined,
    close(): void {
      if (pieces instanceof Readable) pieces.destroy();
      chunks.return().catch(() => undefined);
    },
  });
}

/** The pieces are copied, since those of an export are the model's own bytes. */
async function* chunksOf(pieces: Pieces): AsyncGenerator<Uint8Array, void> {
  let gathered: Uint8Array[] = [];
  let size = 0;
  for await (const piece of pieces) {
    for (const part of bounded([typeof piece === "string" ? Buffer.from(piece) : piece])) {
      gathered.push(part);
      size += part.length;
      if (size < CHUNK_BYTES) continue;
      // A fast reader never makes it wait, and commits need their turn.
      yield await setImmediate(moved(Buffer.concat(gathered)));
      [gathered, size] = [[], 0];
    }
  }
  if (size > 0) yield moved(Buffer.concat(gathered));
}

export function streamOfDownload(file: Download): Readable {
  return new Readable({
    read(): void {
      file.next().then(
        (chunk) => this.push(chunk ? asBuffer(chunk) : null),
        (error) => this.destroy(error),
      );
    },
    destroy(error, done): void {
      file.close();
      done(error);
    },
  });
}
