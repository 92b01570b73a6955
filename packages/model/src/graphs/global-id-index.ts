import { rangesInSteps, type StepFile, type Steps, textHash } from "#formats";

/** Who holds each GlobalId of a file: a hash table in typed arrays, as a Map would keep a string for every entity. */
export class GlobalIdIndex {
  /** Entries count from 1, so that 0 ends a chain. Each chain is in file order. */
  private readonly heads: Uint32Array;
  private readonly next: Uint32Array;
  private readonly rows: Uint32Array;
  private readonly hashes: Uint32Array;
  /** Where thousands share a GlobalId, each of them asks for it. */
  private readonly shared = new Map<string, readonly number[]>();
  private size = 0;

  private constructor(
    private readonly file: StepFile,
    room: number,
  ) {
    this.heads = new Uint32Array(2 ** (32 - Math.clz32(room)));
    this.next = new Uint32Array(room + 1);
    this.rows = new Uint32Array(room + 1);
    this.hashes = new Uint32Array(room + 1);
  }

  /** `rooted` is 1 for each of the file's keywords whose instances start with a GlobalId. */
  static *of(file: StepFile, rooted: Uint8Array): Steps<GlobalIdIndex> {
    const { count, keywordOf } = file;
    let room = 0;
    yield* rangesInSteps(count, (from, to) => {
      room += countRooted(keywordOf, rooted, from, to);
    });
    const index = new GlobalIdIndex(file, room);
    yield* rangesInSteps(count, (from, to) => index.prepend(rooted, count - to, count - from));
    return index;
  }

  /** Their numbers, in file order. */
  holders(globalId: string): number[] {
    const known = this.shared.get(globalId);
    if (known) return [...known];
    const ids = this.find(globalId, Infinity);
    if (ids.length > 1) this.shared.set(globalId, [...ids]);
    return ids;
  }

  first(globalId: string): number | undefined {
    return this.find(globalId, 1)[0];
  }

  private find(globalId: string, most: number): number[] {
    const { file, heads, next, rows, hashes } = this;
    const hash = textHash(globalId);
    const ids: number[] = [];
    for (let entry = heads[hash & (heads.length - 1)]; entry > 0 && ids.length < most; entry = next[entry]) {
      if (hashes[entry] === hash && file.firstString(rows[entry]) === globalId) ids.push(file.ids[rows[entry]]);
    }
    return ids;
  }

  private prepend(rooted: Uint8Array, from: number, to: number): void {
    const { file, heads, next, rows, hashes } = this;
    const { keywordOf } = file;
    for (let row = to - 1; row >= from; row--) {
      const hash = rooted[keywordOf[row]] ? file.firstStringHash(row) : undefined;
      if (hash === undefined) continue;
      const entry = ++this.size;
      const slot = hash & (heads.length - 1);
      rows[entry] = row;
      hashes[entry] = hash;
      next[entry] = heads[slot];
      heads[slot] = entry;
    }
  }
}

function countRooted(keywordOf: Uint16Array, rooted: Uint8Array, from: number, to: number): number {
  let count = 0;
  for (let row = from; row < to; row++) count += rooted[keywordOf[row]];
  return count;
}
