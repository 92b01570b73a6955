/** At most `length` UTF-16 code units, and never half of a character. Only a text that was cut gets the `mark`. */
export function shorten(text: string, length: number, mark = "…"): string {
  return text.length > length ? text.slice(0, length).replace(/[\ud800-\udbff]$/, "") + mark : text;
}
