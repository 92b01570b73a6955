import { EQUALS, HASH } from "./lexical.ts";

const SAMPLES = 256;
const SAMPLE_BYTES = 256;
const MARGIN = 1.15;
const SPARE = 16;

/**
 * A little more than a file is likely to hold, from samples spread over it. Arrays that are far too large bring on a
 * full garbage collection, and ones that are too small are copied.
 */
export function estimateCounts(bytes: Uint8Array): { instances: number; references: number } {
  const { length } = bytes;
  const stride = Math.max(SAMPLE_BYTES, Math.ceil(length / SAMPLES));
  let [seen, equals, hashes] = [0, 0, 0];
  for (let start = 0; start < length; start += stride) {
    for (let at = start, end = Math.min(start + SAMPLE_BYTES, length); at < end; at++, seen++) {
      if (bytes[at] === EQUALS) equals++;
      else if (bytes[at] === HASH) hashes++;
    }
  }
  // Text can be full of either sign, so no sample is believed beyond what a dense model holds.
  const scaled = (count: number, leastBytes: number): number =>
    Math.ceil(length * Math.min((Math.max(count, 0) * MARGIN) / Math.max(seen, 1), 1 / leastBytes)) + SPARE;
  return { instances: scaled(equals, 30), references: scaled(hashes - equals, 10) };
}
