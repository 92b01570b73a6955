import { createHash } from "node:crypto";
import { setImmediate } from "node:timers/promises";

const STEP_BYTES = 1 << 20;

export const isHash = (text: string): boolean => /^[0-9a-f]{64}$/.test(text);

/** In steps, so that a large file does not hold up the server. */
export async function hashOf(data: Uint8Array): Promise<string> {
  const hash = createHash("sha256");
  for (let start = 0; start < data.length; start += STEP_BYTES) {
    hash.update(data.subarray(start, start + STEP_BYTES));
    await setImmediate();
  }
  return hash.digest("hex");
}
