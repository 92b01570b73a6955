const WITHOUT_ZONE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d?:\d\d(?::\d\d(?:\.\d+)?)?))?$/;

/** The first and the last moment of a day, such as 2026-01-05, in the browser's zone. */
export function daySpan(day: string): { start: Date; end: Date } {
  return { start: new Date(`${day}T00:00`), end: new Date(`${day}T23:59:59.999`) };
}

/**
 * The server reads a time without a zone as UTC, and the list shows local times. So such a time gets the offset that
 * the browser's zone had then. A day stands for its end, as on the server. Other text stays as it is.
 */
export function withLocalZone(text: string): string {
  const [, day, clock = "23:59:59.999"] = WITHOUT_ZONE.exec(text) ?? [];
  const time = `${day}T${clock.replace(/^\d:/, "0$&")}`;
  const minutes = -new Date(time).getTimezoneOffset();
  if (day === undefined || Number.isNaN(minutes)) return text;
  const twoDigits = (value: number): string => String(Math.floor(value)).padStart(2, "0");
  return `${time}${minutes < 0 ? "-" : "+"}${twoDigits(Math.abs(minutes) / 60)}:${twoDigits(Math.abs(minutes) % 60)}`;
}
