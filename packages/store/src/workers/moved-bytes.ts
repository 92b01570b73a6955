import { MessageChannel } from "node:worker_threads";

const movable = new WeakSet<ArrayBufferLike>();

const isWhole = (bytes: Uint8Array): boolean => bytes.byteLength === bytes.buffer.byteLength;

/** Gives bytes up, so that they reach another thread without a copy. A part of a larger buffer is copied first. */
export function moved(bytes: Uint8Array): Uint8Array {
  const own = isWhole(bytes) ? bytes : new Uint8Array(bytes);
  movable.add(own.buffer);
  return own;
}

/** For bytes that are still needed here. */
export const copied = (bytes: Uint8Array): Uint8Array => moved(new Uint8Array(bytes));

/** Among the values and their members. Nothing deeper is looked at, since a commit can hold many thousand ops. */
export function buffersToMove(values: readonly unknown[]): ArrayBuffer[] {
  const found: ArrayBuffer[] = [];
  const take = (value: unknown): void => {
    if (value instanceof Uint8Array && movable.has(value.buffer)) found.push(value.buffer as ArrayBuffer);
  };
  for (const value of values) {
    if (value instanceof Uint8Array) take(value);
    else if (typeof value === "object" && value !== null) for (const member of Object.values(value)) take(member);
  }
  return found;
}

/** Frees a buffer now. A thread that allocates little could keep it for long, waiting for a garbage collection. */
export function free(bytes: Uint8Array): void {
  const { port1, port2 } = new MessageChannel();
  port1.postMessage(undefined, [bytes.buffer as ArrayBuffer]);
  // Only closing the receiving end drops what waits there.
  port2.close();
}
