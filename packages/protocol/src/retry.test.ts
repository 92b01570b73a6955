import { expect, test } from "vitest";
import { problemError } from "./problem.ts";
import { secondsUntilRetry } from "./retry.ts";

const busy = (retryAfter?: number) => problemError("unavailable", "Busy.", { retryAfter }).problem;

test("the waits for a busy server grow to a minute, never undercut its own, and end with the tenth try", () => {
  const waits = [1, 2, 6, 9, 10].map((tries) => secondsUntilRetry(busy(10), tries));
  expect(waits).toEqual([10, 20, 60, 60, undefined]);
  expect(secondsUntilRetry(busy(90), 2)).toBe(90);
});

test("only a 503 that names a wait is tried again", () => {
  expect(secondsUntilRetry(busy(), 1)).toBeUndefined();
  expect(secondsUntilRetry(problemError("rate-limited", "Slow down.", { retryAfter: 1 }).problem, 1)).toBeUndefined();
});
