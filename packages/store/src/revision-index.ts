import { createHash } from "node:crypto";
import { endianness } from "node:os";

const hashId = (id: string): number => createHash("sha256").update(id).digest().readUInt32LE();

/**
 * For each revision, its position in the log and 32 bits of the hash of its commit id: 8 bytes in a snapshot.
 * Ids are looked up in a chained hash table, and a match must be confirmed against the log.
 */
export class RevisionIndex {
  /** Position and id hash, in turn. */
  private pairs = new Uint32Array(0);
  /** The newest revision in each bucket, and for each revision the one before it there; 0 ends the chain. */
  private buckets = new Uint32Array(0);
  private earlier = new Uint32Array(0);
  private count: number;

  constructor(stored: Uint8Array = new Uint8Array()) {
    this.count = stored.length / 8;
    this.pairs = new Uint32Array(2 * this.count);
    const bytes = Buffer.from(this.pairs.buffer);
    bytes.set(stored);
    if (endianness() === "BE") bytes.swap32();
    this.grow();
  }

  get revision(): number {
    return this.count;
  }

  /** Records the next revision. */
  add(id: string, position: number): void {
    if (this.count === this.buckets.length) this.grow();
    this.pairs[2 * this.count] = position;
    this.pairs[2 * this.count + 1] = hashId(id);
    this.link(++this.count);
  }

  positionOf(revision: number): number {
    return this.pairs[2 * revision - 2];
  }

  /** The revisions that may have this commit id. */
  candidates(id: string): number[] {
    const hash = hashId(id);
    const found: number[] = [];
    for (
      let revision = this.buckets[hash & (this.buckets.length - 1)];
      revision;
      revision = this.earlier[revision - 1]
    ) {
      if (this.pairs[2 * revision - 1] === hash) found.push(revision);
    }
    return found;
  }

  /** A little-endian copy. */
  toBytes(): Uint8Array {
    const bytes = Buffer.from(this.pairs.slice(0, 2 * this.count).buffer);
    return endianness() === "BE" ? bytes.swap32() : bytes;
  }

  private grow(): void {
    // A power of two, so that a mask picks the bucket.
    const capacity = 2 ** (32 - Math.clz32(this.count | 63));
    const pairs = new Uint32Array(2 * capacity);
    pairs.set(this.pairs);
    this.pairs = pairs;
    this.buckets = new Uint32Array(capacity);
    this.earlier = new Uint32Array(capacity);
    for (let revision = 1; revision <= this.count; revision++) this.link(revision);
  }

  private link(revision: number): void {
    const bucket = this.pairs[2 * revision - 1] & (this.buckets.length - 1);
    this.earlier[revision - 1] = this.buckets[bucket];
    this.buckets[bucket] = revision;
  }
}
