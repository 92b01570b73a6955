const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];

/** The waits between the tries of one event, about three days in all. */
export const DEFAULT_RETRY_MS: readonly number[] = [
  ...[1, 2, 4, 8, 15, 30].map((n) => n * SECOND),
  ...[1, 5, 30].map((n) => n * MINUTE),
  ...[2, 5, 10, 14, 20, 24].map((n) => n * HOUR),
];

const JITTER = 0.2;

/**
 * The wait after so many failures in a row, or undefined when the schedule is used up. `random` is from 0 to 1.
 * A receiver may ask for a longer wait, and never gets a shorter one than it asked for.
 */
export function retryDelay(
  schedule: readonly number[],
  failures: number,
  random: number,
  retryAfterMs = 0,
): number | undefined {
  if (failures > schedule.length) return undefined;
  return Math.ceil(Math.max(schedule[failures - 1] * (1 + JITTER * (2 * random - 1)), retryAfterMs));
}
