import type { Problem } from "./problem.ts";

/** How often a file is sent to a busy server, in all. */
export const UPLOAD_TRIES = 10;
const LONGEST_GROWN_WAIT = 60;

/**
 * The seconds to wait before a refused file is sent again, or undefined if it is not to be. The waits grow, since each
 * try sends the whole file, and are never shorter than the server asked.
 */
export function secondsUntilRetry({ status, retryAfter }: Problem, triesMade: number): number | undefined {
  if (status !== 503 || retryAfter === undefined || triesMade >= UPLOAD_TRIES) return undefined;
  return Math.max(retryAfter, Math.min(retryAfter * triesMade, LONGEST_GROWN_WAIT));
}
