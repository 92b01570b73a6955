import { expect, onTestFinished, test, vi } from "vitest";
import { MemoryQueue } from "./memory-queue.ts";

test("work waits in order for room, and what is too large runs alone", async () => {
  const queue = new MemoryQueue(10);
  const first = await queue.reserve(6);
  const [large, small] = [queue.reserve(50), queue.reserve(1)];
  expect(queue.reserved).toBe(6);
  first();
  expect(queue.reserved).toBe(50);
  (await large)();
  await small;
  expect(queue.reserved).toBe(1);
});

test("a long line, or a long wait, is refused with a time to try again", async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const queue = new MemoryQueue(1);
  await queue.reserve(1);
  const waiting = Array.from({ length: 100 }, () => queue.reserve(1).catch((error) => error));
  const refusal = { problem: { status: 503, retryAfter: 10 } };
  await expect(queue.reserve(1)).rejects.toMatchObject(refusal);
  vi.advanceTimersByTime(60_000);
  expect(await Promise.all(waiting)).toMatchObject(waiting.map(() => refusal));
  expect(queue.reserved).toBe(1);
});
