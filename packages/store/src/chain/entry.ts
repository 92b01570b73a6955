import { hash as digest } from "node:crypto";
import type { Entry } from "#log";
import { say } from "#messages/storage";
import { type ProblemError, problemError } from "#protocol";

/** An entry is lines of `hash TAB record TAB aside`. JSON holds no raw tab or line end. See docs/internals/storage.md. */
const TAB = 9;
const NEWLINE = 10;
const HASH_LENGTH = 64;
const VERSION = 1;

/** What the first record of a stream has as `previous`. */
export const NO_HASH = "0".repeat(HASH_LENGTH);

export interface Kinded {
  readonly kind: string;
}

/** A record as it is stored. */
export interface SealedRecord<R> {
  readonly hash: string;
  readonly previous: string;
  readonly record: R;
  /** Derived from the record, and outside its hash. */
  readonly aside: unknown;
  readonly line: Uint8Array;
}

export function sha256(data: Uint8Array | string): string {
  return digest("sha256", data, "hex");
}

export function seal<R extends Kinded>(record: R, previous: string, aside: unknown = null): SealedRecord<R> {
  const text = JSON.stringify({ version: VERSION, previous, ...record });
  // A record can have tens of megabytes, so it is encoded once, in place.
  const tail = `\t${JSON.stringify(aside)}\n`;
  const end = HASH_LENGTH + 1 + Buffer.byteLength(text);
  const line = Buffer.allocUnsafe(end + Buffer.byteLength(tail));
  line.write(text, HASH_LENGTH + 1);
  line.write(tail, end);
  const hash = sha256(line.subarray(HASH_LENGTH + 1, end));
  line.write(`${hash}\t`);
  return { hash, previous, record, aside, line };
}

/** Each line with its line end. */
export function* linesOf(data: Uint8Array): Iterable<Buffer> {
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.length);
  for (let start = 0; start < bytes.length; ) {
    const end = bytes.indexOf(NEWLINE, start) + 1 || bytes.length;
    yield bytes.subarray(start, end);
    start = end;
  }
}

/** The records of an entry, each checked against its hash and the one before it. */
export function unseal<R extends Kinded>(
  entry: Entry,
  kinds: readonly R["kind"][],
  previous?: string,
): SealedRecord<R>[] {
  const links: SealedRecord<R>[] = [];
  for (const line of linesOf(entry.data)) {
    const link = unsealLine<R>(line, kinds, entry.position);
    const expected = links.at(-1)?.hash ?? previous ?? link.previous;
    if (link.previous !== expected) throw damagedEntry(entry.position, say("doesNotFollow"));
    links.push(link);
  }
  if (links.length === 0) throw damagedEntry(entry.position, say("isEmpty"));
  return links;
}

function unsealLine<R extends Kinded>(line: Buffer, kinds: readonly string[], position: number): SealedRecord<R> {
  const hash = line.toString("latin1", 0, HASH_LENGTH);
  const end = line.lastIndexOf(TAB);
  const body = line.subarray(HASH_LENGTH + 1, end);
  if (end <= HASH_LENGTH || sha256(body) !== hash) throw damagedEntry(position, say("wrongHash"));
  let record: R & { version: number; previous: string };
  let aside: unknown;
  try {
    record = { ...JSON.parse(body.toString()) };
    aside = JSON.parse(line.toString("utf8", end + 1));
  } catch {
    throw damagedEntry(position, say("unreadable"));
  }
  if (record.version !== VERSION || !kinds.includes(record.kind)) {
    const what = say("recordKind", { kind: JSON.stringify(record.kind), version: JSON.stringify(record.version) });
    throw damagedEntry(position, say("newerRecord", { What: what }));
  }
  return { hash, previous: record.previous, record, aside, line };
}

export function damagedEntry(position: number, fault: string): ProblemError {
  return problemError("damaged", say("entryFault", { position, Fault: fault }));
}
