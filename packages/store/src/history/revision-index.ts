import { hash as digest } from "node:crypto";
import { countWhile, Postings } from "./postings.ts";

/** Position and id hash as 32 bits each, then the time as 48, all little-endian. */
const ROW_BYTES = 14;
const TIME_BYTES = 6;

const hashId = (id: string): number => {
  // A digest as text spares the buffer, which costs more than the hashing.
  const bytes = digest("sha256", id, "binary");
  return (
    (bytes.charCodeAt(0) | (bytes.charCodeAt(1) << 8) | (bytes.charCodeAt(2) << 16) | (bytes.charCodeAt(3) << 24)) >>> 0
  );
};

/**
 * For each revision, its position in the log, its time and 32 bits of the hash of its commit id; and for each term,
 * its revisions. Ids are looked up in a chained hash table, made on first use, and a match must be confirmed against
 * the log.
 */
export class RevisionIndex {
  readonly postings: Postings;
  private rows: Buffer;
  private count: number;
  /** The newest revision in each bucket, and for each revision the one before it there; 0 ends the chain. */
  private buckets = new Uint32Array(0);
  private earlier = new Uint32Array(0);
  private linked = 0;

  /** A branch's index has only the revisions after `from`, its fork. */
  constructor(
    stored?: Uint8Array,
    readonly from = 0,
  ) {
    const bytes = stored && Buffer.from(stored.buffer, stored.byteOffset, stored.length);
    this.count = bytes?.readUInt32LE() ?? 0;
    const end = 4 + ROW_BYTES * this.count;
    this.rows = Buffer.from(bytes?.subarray(4, end) ?? []);
    this.postings = new Postings(bytes?.subarray(end));
  }

  get revision(): number {
    return this.from + this.count;
  }

  /** Records the next revision. `time` is in milliseconds, and never runs backwards. */
  add(id: string, position: number, time = 0, terms: ReadonlySet<string> = new Set()): void {
    const at = ROW_BYTES * this.count;
    if (at === this.rows.length) this.rows = Buffer.concat([this.rows], 2 * at + 64 * ROW_BYTES);
    this.rows.writeUInt32LE(position, at);
    this.rows.writeUInt32LE(hashId(id), at + 4);
    this.rows.writeIntLE(time, at + 8, TIME_BYTES);
    this.postings.add(this.from + ++this.count, terms);
  }

  positionOf(revision: number): number {
    return this.rows.readUInt32LE(ROW_BYTES * (revision - this.from - 1));
  }

  /** The first revision of the entry at this position. */
  firstAt(position: number): number {
    return this.from + countWhile(this.count, (place) => this.positionOf(this.from + place + 1) < position) + 1;
  }

  /** The newest revision made at or before this time, in milliseconds; `from` if all came later. */
  revisionAtTime(time: number): number {
    return (
      this.from + countWhile(this.count, (place) => this.rows.readIntLE(ROW_BYTES * place + 8, TIME_BYTES) <= time)
    );
  }

  /** The revisions that may have this commit id. */
  candidates(id: string): number[] {
    this.link();
    const hash = hashId(id);
    const found: number[] = [];
    for (
      let revision = this.buckets[hash & (this.buckets.length - 1)];
      revision;
      revision = this.earlier[revision - 1]
    ) {
      if (this.hashOf(revision) === hash) found.push(this.from + revision);
    }
    return found;
  }

  toBytes(): Uint8Array {
    const count = Buffer.alloc(4);
    count.writeUInt32LE(this.count);
    return Buffer.concat([count, this.rows.subarray(0, ROW_BYTES * this.count), this.postings.toBytes()]);
  }

  private hashOf(revision: number): number {
    return this.rows.readUInt32LE(ROW_BYTES * (revision - 1) + 4);
  }

  private link(): void {
    if (this.count >= this.buckets.length) {
      // A power of two, so that a mask picks the bucket.
      const capacity = 2 ** (32 - Math.clz32(this.count | 63));
      this.buckets = new Uint32Array(capacity);
      this.earlier = new Uint32Array(capacity);
      this.linked = 0;
    }
    while (this.linked < this.count) {
      const bucket = this.hashOf(++this.linked) & (this.buckets.length - 1);
      this.earlier[this.linked - 1] = this.buckets[bucket];
      this.buckets[bucket] = this.linked;
    }
  }
}
