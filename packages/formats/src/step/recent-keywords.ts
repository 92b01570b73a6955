// Class names are a third of a file, and a few dozen make up nearly all of them. This knows them again four bytes at
// a time, by comparing with the place where each was seen before.
const SLOT_BITS = 10;
const LONGEST = 64;
const FOUR_PARENTHESES = 0x28282828;

export interface Keyword {
  /** Among the file's keywords. */
  readonly position: number;
  readonly start: number;
  /** Up to the parenthesis. */
  readonly length: number;
}

export class RecentKeywords {
  private readonly view: DataView;
  private readonly lastStart: number;
  private readonly slots: (Keyword | undefined)[] = new Array(1 << SLOT_BITS).fill(undefined);
  private missed = 0;

  constructor(bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.lastStart = bytes.length - LONGEST - 4;
  }

  /** The keyword whose bytes, and the parenthesis after them, are also those at `start`. */
  find(start: number): Keyword | undefined {
    if (start > this.lastStart) return undefined;
    const view = this.view;
    let hash = 0;
    for (let offset = 0; offset < LONGEST; offset += 4) {
      const word = view.getInt32(start + offset, true);
      const zeroed = word ^ FOUR_PARENTHESES;
      // The lowest bit that this sets is the top one of the first byte that is a parenthesis.
      const found = ((zeroed - 0x01010101) | 0) & ~zeroed & 0x80808080;
      const mask = found === 0 ? -1 : found ^ ((found - 1) | 0);
      hash = Math.imul(hash ^ (word & mask), 0x2c1b3c6d);
      if (found === 0) continue;

      this.missed = hash >>> (32 - SLOT_BITS);
      const known = this.slots[this.missed];
      if (known === undefined || known.length >> 2 !== offset >> 2) return undefined;
      let difference = (word ^ view.getInt32(known.start + offset, true)) & mask;
      for (let at = 0; at < offset; at += 4) {
        difference |= view.getInt32(start + at, true) ^ view.getInt32(known.start + at, true);
      }
      return difference === 0 ? known : undefined;
    }
    return undefined;
  }

  /** For the keyword that `find` just missed. */
  remember(keyword: Keyword): void {
    this.slots[this.missed] = keyword;
  }
}
