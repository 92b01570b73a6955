import * as decoding from "lib0/decoding";
import * as encoding from "lib0/encoding";

/** Of each term: where it ends, where its list ends, and the list's last revision. */
const ROW_BYTES = 12;
const FEWEST_TO_PACK = 100_000;

/**
 * For each term, the revisions that have it. The packed part is searched as it is stored, so loading it decodes
 * nothing: a count, a row for each term in order, then each term with its list of gaps as variable-length integers.
 */
export class Postings {
  private packed: Buffer;
  private readonly recent = new Map<string, number[]>();
  private unpacked = 0;

  constructor(stored: Uint8Array = new Uint8Array(4)) {
    this.packed = Buffer.from(stored);
  }

  /** Revisions come in order. Terms are well-formed Unicode, since they are stored as UTF-8. */
  add(revision: number, terms: ReadonlySet<string>): void {
    for (const term of terms) {
      const list = this.recent.get(term);
      if (list) list.push(revision);
      else this.recent.set(term, [revision]);
    }
    this.unpacked += terms.size;
    if (this.unpacked > Math.max(FEWEST_TO_PACK, this.packed.length / 4)) this.toBytes();
  }

  /** Ascending. */
  of(term: string): number[] {
    const row = this.rowOf(term);
    const revisions: number[] = [];
    if (row < this.count && this.termAt(row) === term) {
      const gaps = decoding.createDecoder(this.packed.subarray(this.cell(row, 0), this.cell(row, 1)));
      for (let revision = 0; decoding.hasContent(gaps); revisions.push(revision)) {
        revision += decoding.readVarUint(gaps);
      }
    }
    return revisions.concat(this.recent.get(term) ?? []);
  }

  /** In order. */
  termsStartingWith(prefix: string): string[] {
    const terms = new Set([...this.recent.keys()].filter((term) => term.startsWith(prefix)));
    for (let row = this.rowOf(prefix); row < this.count && this.termAt(row).startsWith(prefix); row++) {
      terms.add(this.termAt(row));
    }
    return [...terms].sort();
  }

  /** The same bytes for the same revisions, however often it was packed on the way. Do not change them. */
  toBytes(): Uint8Array {
    if (this.recent.size === 0) return this.packed;
    const body = encoding.createEncoder();
    const rows: number[] = [];
    let length = 0;
    const write = (bytes: Uint8Array): number => {
      encoding.writeUint8Array(body, bytes);
      length += bytes.length;
      return length;
    };
    let row = 0;
    const copyUpTo = (end: number): void => {
      if (end === row) return;
      const shift = length - this.startOf(row);
      write(this.packed.subarray(this.startOf(row), this.startOf(end)));
      for (; row < end; row++) rows.push(this.cell(row, 0) + shift, this.cell(row, 1) + shift, this.cell(row, 2));
    };
    for (const term of [...this.recent.keys()].sort()) {
      copyUpTo(this.rowOf(term));
      if (row < this.count && this.termAt(row) === term) copyUpTo(row + 1);
      else rows.push(write(Buffer.from(term)), 0, 0);
      const gaps = encoding.createEncoder();
      for (const revision of this.recent.get(term) ?? []) {
        encoding.writeVarUint(gaps, revision - rows[rows.length - 1]);
        rows[rows.length - 1] = revision;
      }
      rows[rows.length - 2] = write(encoding.toUint8Array(gaps));
    }
    copyUpTo(this.count);

    const table = Buffer.alloc(4 + 4 * rows.length);
    table.writeUInt32LE(rows.length / 3);
    for (const [at, cell] of rows.entries()) table.writeUInt32LE(at % 3 === 2 ? cell : cell + table.length, 4 + 4 * at);
    this.packed = Buffer.concat([table, encoding.toUint8Array(body)]);
    this.recent.clear();
    this.unpacked = 0;
    return this.packed;
  }

  private get count(): number {
    return this.packed.readUInt32LE();
  }

  private cell(row: number, column: number): number {
    return this.packed.readUInt32LE(4 + ROW_BYTES * row + 4 * column);
  }

  private startOf(row: number): number {
    return row === 0 ? 4 + ROW_BYTES * this.count : this.cell(row - 1, 1);
  }

  private termAt(row: number): string {
    return this.packed.toString("utf8", this.startOf(row), this.cell(row, 0));
  }

  /** Where the term is, or would go. */
  private rowOf(term: string): number {
    return countWhile(this.count, (row) => this.termAt(row) < term);
  }
}

/** Binary search: for how many of the first `length` places the test holds, given that those come first. */
export function countWhile(length: number, holds: (place: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (holds(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
