import type { JsonValue } from "#protocol";

export const MAX_REFUSALS = 100;
/** Of a value, a reason and each step of a path, in UTF-16 code units. */
const SHOWN_LENGTH = 1000;

/** An edit that was taken back. `path` is its root and, in a map, its key. */
export interface DocumentRefusal {
  readonly path: readonly string[];
  readonly value: JsonValue;
  readonly user: string;
  readonly reason: string;
}

/** As the document lists it. A long value that is no text becomes the start of its JSON. */
export function listed({ path, value, user, reason }: DocumentRefusal): DocumentRefusal {
  const text = typeof value === "string" ? value : JSON.stringify(value);
  return { path: path.map(cut), value: text.length > SHOWN_LENGTH ? cut(text) : value, user, reason: cut(reason) };
}

function cut(text: string): string {
  return text.length > SHOWN_LENGTH ? `${text.slice(0, SHOWN_LENGTH - 1).replace(/[\ud800-\udbff]$/, "")}…` : text;
}
