import { CR, LF } from "./lexical.ts";

const BLOCK = 512;

/** Line numbers by offset. They are counted only when asked for, and only as far as asked. */
export class Lines {
  private readonly firstOfBlock: number[] = [1];

  constructor(private readonly bytes: Buffer) {}

  at(offset: number): number {
    const first = this.firstOfBlock;
    const block = Math.floor(offset / BLOCK);
    for (let last = first.length - 1; last < block; last++) {
      first.push(first[last] + this.breaks(last * BLOCK, (last + 1) * BLOCK));
    }
    return first[block] + this.breaks(block * BLOCK, offset);
  }

  /** The first line end of the file. */
  ending(): Buffer {
    const at = this.bytes.findIndex((byte) => byte === CR || byte === LF);
    if (this.bytes[at] !== CR) return Buffer.from("\n");
    return Buffer.from(this.bytes[at + 1] === LF ? "\r\n" : "\r");
  }

  private breaks(start: number, end: number): number {
    const bytes = this.bytes;
    let count = 0;
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if (byte <= CR && (byte === LF || (byte === CR && bytes[at + 1] !== LF))) count++;
    }
    return count;
  }
}
