const LONGEST_MS = 24 * 60 * 60 * 1000;

/** The wait that a Retry-After header asks for, in seconds or as a date (RFC 9110, 10.2.3), up to a day. */
export function retryAfterMs(header: string | undefined, now: number): number | undefined {
  const text = header?.trim() ?? "";
  if (/^\d+$/.test(text)) return Math.min(Number(text) * 1000, LONGEST_MS);
  // Date.parse alone makes a date of "-1" or "1.5", and reads the asctime form, which has no zone, as local time.
  if (!/^(Mon|Tue|Wed|Thu|Fri|Sat|Sun)/.test(text)) return undefined;
  const time = Date.parse(/ \d{4}$/.test(text) ? `${text} GMT` : text);
  return Number.isNaN(time) ? undefined : Math.min(Math.max(time - now, 0), LONGEST_MS);
}
