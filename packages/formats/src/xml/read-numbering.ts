import { COMMA } from "../lexical.ts";

/** STEP text is printable ASCII, so control characters can mark a number that is not yet known, and an argument's end. */
export const PENDING = "\x01";
export const ARGUMENT_END = "\x02";
const [PENDING_BYTE, ARGUMENT_END_BYTE, HASH, ZERO, NINE] = Buffer.from(`${PENDING}${ARGUMENT_END}#09`);
/** A number has at most ten digits, and a pending one at least one. */
const GROWTH = 9;

/** Replaces the marks, counting pending numbers from `base`. A regular expression takes a tenth of a whole import. */
export function numbered(block: Buffer, base: number): Buffer {
  let marks = 0;
  for (let at = 0; at < block.length; at++) if (block[at] === PENDING_BYTE) marks++;
  const out = Buffer.allocUnsafe(block.length + marks * GROWTH);
  let end = 0;
  for (let at = 0; at < block.length; ) {
    const byte = block[at++];
    if (byte !== PENDING_BYTE) {
      out[end++] = byte === ARGUMENT_END_BYTE ? COMMA : byte;
      continue;
    }
    let id = 0;
    while (block[at] >= ZERO && block[at] <= NINE) id = id * 10 + block[at++] - ZERO;
    id += base;
    out[end++] = HASH;
    for (let rest = id; rest > 0; rest = Math.floor(rest / 10)) end++;
    for (let digit = end - 1; id > 0; digit--) {
      const tens = Math.floor(id / 10);
      out[digit] = ZERO + id - tens * 10;
      id = tens;
    }
  }
  return out.subarray(0, end);
}
