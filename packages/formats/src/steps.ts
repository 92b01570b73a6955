import { setImmediate } from "node:timers/promises";

/** Long work that yields wherever it can be interrupted. The caller chooses whether it is. */
export type Steps<Result = void> = Generator<void, Result, void>;

/** An edit takes several turns of the event loop, and may wait this long in each. */
const SLICE_MS = 3;
const ITEMS_PER_STEP = 64;
const ROWS_PER_STEP = 1 << 15;
const BYTES_PER_STEP = 1 << 20;

export function atOnce<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Other work runs in between, so what the steps read must be safe from it. */
export async function inSlices<Result>(steps: Steps<Result>): Promise<Result> {
  for (let end = performance.now() + SLICE_MS; ; ) {
    const step = steps.next();
    if (step.done) return step.value;
    if (performance.now() < end) continue;
    await setImmediate();
    end = performance.now() + SLICE_MS;
  }
}

export function* eachInSteps<Item>(items: Iterable<Item>, visit: (item: Item) => void, size = ITEMS_PER_STEP): Steps {
  let count = 0;
  for (const item of items) {
    visit(item);
    if (++count % size === 0) yield;
  }
}

export function* filterInSteps<Item>(
  items: Iterable<Item>,
  wanted: (item: Item) => boolean,
  size?: number,
): Steps<Item[]> {
  const kept: Item[] = [];
  yield* eachInSteps(
    items,
    (item) => {
      if (wanted(item)) kept.push(item);
    },
    size,
  );
  return kept;
}

/** Covers 0 up to `count`. A hot loop stays in a plain function, which compiles better than a generator. */
export function* rangesInSteps(count: number, visit: (from: number, to: number) => void, size = ROWS_PER_STEP): Steps {
  for (let from = 0; from < count; from += size) {
    visit(from, Math.min(from + size, count));
    yield;
  }
}

/** The same bytes, in pieces that are quick to copy, hash or send. */
export function* bounded(pieces: Iterable<Uint8Array>): Iterable<Uint8Array> {
  for (const piece of pieces) {
    for (let at = 0; at < piece.length; at += BYTES_PER_STEP) yield piece.subarray(at, at + BYTES_PER_STEP);
  }
}

export function* concatInSteps(pieces: readonly Uint8Array[]): Steps<Buffer> {
  const whole = Buffer.allocUnsafe(pieces.reduce((size, piece) => size + piece.length, 0));
  let filled = 0;
  for (const piece of bounded(pieces)) {
    whole.set(piece, filled);
    filled += piece.length;
    yield;
  }
  return whole;
}
