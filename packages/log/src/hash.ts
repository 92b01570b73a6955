import { createHash } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import { CHUNK_BYTES } from "./disk.ts";

export const isHash = (text: string): boolean => /^[0-9a-f]{64}$/.test(text);

/** In steps, so that a large file does not hold up the server. */
export async function hashOf(data: Uint8Array): Promise<string> {
  const hash = createHash("sha256");
  for (let start = 0; start < data.length; start += CHUNK_BYTES) {
    hash.update(data.subarray(start, start + CHUNK_BYTES));
    await setImmediate();
  }
  return hash.digest("hex");
}
