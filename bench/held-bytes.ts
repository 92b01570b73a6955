import { setTimeout } from "node:timers/promises";

/** Heap and buffers after collection, in a process started with `--expose-gc`. */
export async function heldBytes(): Promise<number> {
  // Buffers are freed a moment after the collection that finds them.
  for (let pass = 0; pass < 3; pass++) await setTimeout(50).then(() => globalThis.gc?.());
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}
