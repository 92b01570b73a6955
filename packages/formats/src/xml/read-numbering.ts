import { COMMA } from "../step/lexical.ts";

/** STEP text is printable ASCII, so control characters can mark a number that is not yet known, and an argument's end. */
export const PENDING = "\x01";
export const ARGUMENT_END = "\x02";
const [PENDING_BYTE, ARGUMENT_END_BYTE, HASH, ZERO, NINE] = Buffer.from(`${PENDING}${ARGUMENT_END}#09`);
/** A pending number takes at least three bytes with what follows it, and then at most twelve. */
const GROWTH = 4;

/** Replaces the marks, counting pending numbers from `base`. A regular expression takes a tenth of a whole import. */
export function numbered(block: Buffer, base: number): Buffer {
  const out = Buffer.allocUnsafe(block.length * GROWTH);
  return Buffer.from(out.subarray(0, copyNumbered(block, base, out)));
}

function copyNumbered(block: Buffer, base: number, out: Buffer): number {
  const { length } = block;
  let end = 0;
  for (let at = 0; at < length; ) {
    const byte = block[at++];
    if (byte !== PENDING_BYTE) {
      out[end++] = byte === ARGUMENT_END_BYTE ? COMMA : byte;
      continue;
    }
    let id = 0;
    while (block[at] >= ZERO && block[at] <= NINE) id = id * 10 + block[at++] - ZERO;
    id += base;
    out[end++] = HASH;
    for (let rest = id; rest > 0; rest = (rest / 10) >>> 0) end++;
    for (let digit = end - 1; id > 0; digit--) {
      const tens = (id / 10) >>> 0;
      out[digit] = ZERO + id - tens * 10;
      id = tens;
    }
  }
  return end;
}
