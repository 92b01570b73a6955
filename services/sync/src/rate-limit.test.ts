import { expect, test } from "vitest";
import { RateLimiter } from "./rate-limit.ts";

test("a user gets one second's worth at once, however long they were idle, and then the rate", () => {
  let now = 0;
  const limiter = new RateLimiter(4, () => now);
  const refusal = expect.objectContaining({ problem: expect.objectContaining({ status: 429, retryAfter: 0.25 }) });
  limiter.take("editor-a");
  now += 60_000;
  for (let commit = 0; commit < 4; commit++) limiter.take("editor-a");
  expect(() => limiter.take("editor-a")).toThrow(refusal);
  limiter.take("editor-b");
  now += 250;
  limiter.take("editor-a");
  expect(() => limiter.take("editor-a")).toThrow(refusal);
});
