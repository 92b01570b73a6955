// Most bytes of an instance are digits and letters, which the scanner has no use for. This looks at four at a time,
// with no branch between them.
import { byteTable } from "./lexical.ts";

const MARKS = byteTable(/[,#()';=/]/);
/** For two bytes, a bit for each that is a mark. */
const PAIR_MARKS = new Uint8Array(0x10000).map((_, pair) => MARKS[pair & 0xff] | (MARKS[pair >> 8] << 1));

/** The offset of the next byte that gives structure, or else of one among the last four, which are not looked at. */
export function nextMark(view: DataView, start: number, length: number): number {
  let at = start;
  for (; at + 4 < length; at += 4) {
    const word = view.getInt32(at, true);
    const marks = PAIR_MARKS[word & 0xffff] | (PAIR_MARKS[word >>> 16] << 2);
    if (marks !== 0) return at + 31 - Math.clz32(marks & -marks);
  }
  return at;
}
