import { crc32c, Fields, masked, type Write } from "./encoding.ts";

const BLOCK = 32 * 1024;
/** A checksum, a length and a kind. */
const HEADER = 7;
const [WHOLE, FIRST, LAST] = [1, 2, 4];

/** A file of LevelDB's records: a journal or the manifest. */
export interface Journal {
  readonly records: Buffer[];
  /** The stretches that hold no sound record, but for a torn end. */
  readonly damage: Buffer[];
  /** It stops inside a record, as after a write that was interrupted. */
  readonly torn: boolean;
}

/** LevelDB drops the rest of a block behind a bad record. This goes on at the next sound one. */
export function readJournal(bytes: Buffer): Journal {
  const records: Buffer[] = [];
  const damage: Buffer[] = [];
  let parts: Buffer[] = [];
  /** Where the last whole record ends, and where the last sound part does. */
  let [settled, sound] = [0, 0];
  let start = 0;
  for (let at = 0; at < bytes.length; ) {
    const end = partEnd(bytes, at);
    if (end === undefined) {
      at++;
      continue;
    }
    const kind = bytes[at + 6];
    if (kind === WHOLE || kind === FIRST) [parts, start] = [[], at];
    else if (at !== pastPadding(sound)) parts = [];
    if (kind === WHOLE || kind === FIRST || parts.length > 0) parts.push(bytes.subarray(at + HEADER, end));
    if ((kind === WHOLE || kind === LAST) && parts.length > 0) {
      if (start > pastPadding(settled)) damage.push(bytes.subarray(pastPadding(settled), start));
      records.push(kind === WHOLE ? parts[0] : Buffer.concat(parts));
      [parts, settled] = [[], end];
    }
    at = pastPadding(end);
    sound = end;
  }
  if (pastPadding(settled) >= bytes.length) return { records, damage, torn: false };
  const isUnbroken = sound === settled || (parts.length > 0 && start === pastPadding(settled));
  const torn = isUnbroken && isUnfinished(bytes, pastPadding(sound));
  if (!torn) damage.push(bytes.subarray(pastPadding(settled)));
  return { records, damage, torn };
}

/** The writes of a journal's record. */
export function* writesOfRecord(record: Buffer): Iterable<Write> {
  const fields = new Fields(record);
  let sequence = fields.fixed(8);
  for (let count = fields.fixed(4); count > 0; count--) {
    const isPut = fields.fixed(1) === 1;
    yield { key: fields.prefixed().toString(), sequence: sequence++, value: isPut ? fields.prefixed() : undefined };
  }
}

/** Whether the headers in a damaged stretch account for all of it, as one record of one write. */
export function isOneWrite(damage: Buffer): boolean {
  const count = HEADER + 8;
  if (damage.length < count + 4 || damage.readUInt32LE(count) !== 1) return false;
  for (let at = 0; at + HEADER <= damage.length; ) {
    const kind = damage[at + 6];
    at += HEADER + damage.readUInt16LE(at + 4);
    if (kind === WHOLE || kind === LAST) return at <= damage.length && damage.length - at < HEADER;
  }
  return false;
}

const roomInBlock = (at: number): number => BLOCK - (at % BLOCK);
const pastPadding = (at: number): number => (roomInBlock(at) < HEADER ? at + roomInBlock(at) : at);
const checksumHolds = (bytes: Buffer, at: number, end: number): boolean =>
  masked(crc32c(bytes, at + 6, end)) === bytes.readUInt32LE(at);

/** Undefined unless a sound part of a record starts here. */
function partEnd(bytes: Buffer, at: number): number | undefined {
  if (at + HEADER > bytes.length || bytes[at + 6] < WHOLE || bytes[at + 6] > LAST) return undefined;
  const end = at + HEADER + bytes.readUInt16LE(at + 4);
  return end <= Math.min(bytes.length, at + roomInBlock(at)) && checksumHolds(bytes, at, end) ? end : undefined;
}

/** Whether the rest is the beginning of a part, or was never written. A whole part with a wrong length is neither. */
function isUnfinished(bytes: Buffer, at: number): boolean {
  if (at + HEADER > bytes.length || bytes.subarray(at).every((byte) => byte === 0)) return true;
  const size = HEADER + bytes.readUInt16LE(at + 4);
  return size <= roomInBlock(at) && at + size > bytes.length && !checksumHolds(bytes, at, bytes.length);
}
