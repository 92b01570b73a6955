import { createHash } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import { z } from "zod";
import { isGzip } from "#formats";
import { say } from "#messages/recovery";
import { type ProblemError, problemError } from "#protocol";
import { sha256 } from "../chain/entry.ts";

/** A stored format: see docs/internals/storage.md. */
const VERSION = 1;
const NEWLINE = 10;
const HASH_LENGTH = 64;
const MAX_LINE_BYTES = 64 * 1024;
/** One write to a socket, or one step of a hash, cannot take 2 GiB. */
const PIECE_BYTES = 1 << 20;

/** Blobs and entries belong to the stream before them. `drop` takes back one that was deleted while it was copied. */
export type BackupItem =
  | { readonly kind: "stream" | "drop"; readonly stream: string }
  | { readonly kind: "entry"; readonly stream: string; readonly position: number; readonly data: Uint8Array }
  | { readonly kind: "blob"; readonly stream: string; readonly data: Uint8Array };

const stream = z.string().regex(/^[a-z0-9-]{1,64}$/);
const content = { stream, size: z.int().min(0), hash: z.string() };
const heading = z.discriminatedUnion("kind", [
  z.object({ kind: z.enum(["stream", "drop"]), stream }),
  z.object({ kind: z.literal("entry"), position: z.int(), ...content }),
  z.object({ kind: z.literal("blob"), ...content }),
  z.object({ kind: z.literal("failed"), detail: z.string() }),
  z.object({ kind: z.literal("end") }),
]);
type Heading = z.infer<typeof heading>;

/** If `items` fails, the file ends with what `explain` says of it: by then an HTTP status has long been sent. */
export async function* writeBackup(
  items: AsyncIterable<BackupItem>,
  explain: (error: unknown) => string,
): AsyncGenerator<Uint8Array> {
  const first = `ifcsync-backup ${VERSION}\n`;
  let checksum = sha256(first);
  const line = (fields: Heading): Buffer => {
    const text = JSON.stringify(fields);
    checksum = sha256(checksum + text);
    return Buffer.from(`${checksum}\t${text}\n`);
  };
  yield Buffer.from(first);
  try {
    for await (const item of items) {
      if (item.kind !== "entry" && item.kind !== "blob") {
        yield line(item);
        continue;
      }
      const { data, ...fields } = item;
      yield line({ ...fields, size: data.length, hash: await hashOf(data) });
      for (let at = 0; at < data.length; at += PIECE_BYTES) yield data.subarray(at, at + PIECE_BYTES);
    }
    yield line({ kind: "end" });
  } catch (error) {
    yield line({ kind: "failed", detail: explain(error) });
  }
}

/**
 * Each item is checked before it is given. The backup is whole only if the iteration ends without an error. With
 * `onAltered`, an entry or blob that differs from its checksum is told there, and given all the same.
 */
export async function* readBackup(
  chunks: AsyncIterable<Uint8Array>,
  onAltered?: (error: ProblemError) => void,
): AsyncGenerator<BackupItem> {
  const source = new Source(chunks[Symbol.asyncIterator]());
  try {
    let checksum = sha256(await readFirstLine(source));
    for (;;) {
      const at = source.offset;
      const line = await source.line();
      if (line.at(-1) !== NEWLINE) throw line.length < MAX_LINE_BYTES ? cutShort(source) : altered(at);
      const text = line.toString("utf8", HASH_LENGTH + 1, line.length - 1);
      checksum = sha256(checksum + text);
      if (line.toString("latin1", 0, HASH_LENGTH + 1) !== `${checksum}\t`) throw altered(at);
      const item = parseHeading(text, at);
      if (item.kind === "end") break;
      if (item.kind === "failed") throw problemError("damaged", say("backupUnfinished", { Detail: item.detail }));
      if (item.kind !== "entry" && item.kind !== "blob") {
        yield item;
        continue;
      }
      const { size, hash, ...fields } = item;
      const data = await source.take(size);
      if (data.length < size) throw cutShort(source);
      if ((await hashOf(data)) !== hash) {
        if (!onAltered) throw altered(at);
        onAltered(altered(at));
      }
      yield { ...fields, data };
    }
    const end = source.offset;
    if ((await source.take(1)).length > 0) throw refused(say("bytesAfterEnd", { end }));
  } finally {
    await source.close();
  }
}

async function readFirstLine(source: Source): Promise<Buffer> {
  const line = await source.line();
  const version = /^ifcsync-backup ([1-9]\d{0,8})(\r?)\n$/.exec(line.toString("latin1"));
  if (!version) {
    const packed = isGzip(line);
    throw refused(packed ? say("gzipped") : say("notBackup"));
  }
  if (version[2]) throw refused(say("copiedAsText"));
  if (Number(version[1]) > VERSION) {
    throw refused(say("newerBackup", { version: version[1], newest: VERSION }));
  }
  return line;
}

function parseHeading(text: string, at: number): Heading {
  try {
    return heading.parse(JSON.parse(text));
  } catch {
    throw refused(say("unknownItem", { at }));
  }
}

const refused = (detail: string): ProblemError => problemError("unreadable-file", detail);
const altered = (at: number): ProblemError => refused(say("itemAltered", { at }));
const cutShort = ({ offset }: Source): ProblemError => refused(say("truncated", { offset }));

/** In steps, so that a large file does not hold up the server. */
async function hashOf(data: Uint8Array): Promise<string> {
  const hash = createHash("sha256");
  for (let at = 0; at < data.length; at += PIECE_BYTES) {
    if (at > 0) await setImmediate();
    hash.update(data.subarray(at, at + PIECE_BYTES));
  }
  return hash.digest("hex");
}

/** Lines and runs of bytes, from chunks of any size. Both come short at the end of the input. */
class Source {
  offset = 0;
  private rest: Uint8Array = new Uint8Array();

  constructor(private readonly chunks: AsyncIterator<Uint8Array>) {}

  line(): Promise<Buffer> {
    return this.take(MAX_LINE_BYTES, NEWLINE);
  }

  async take(size: number, until?: number): Promise<Buffer> {
    const pieces: Uint8Array[] = [];
    for (let left = size; left > 0; ) {
      if (this.rest.length === 0) {
        const next = await this.chunks.next();
        if (next.done) break;
        this.rest = next.value;
      }
      const found = until === undefined ? -1 : this.rest.indexOf(until);
      const piece = this.rest.subarray(0, found < 0 ? left : Math.min(left, found + 1));
      pieces.push(piece);
      this.rest = this.rest.subarray(piece.length);
      this.offset += piece.length;
      left = found < 0 ? left - piece.length : 0;
    }
    return Buffer.concat(pieces);
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }
}
