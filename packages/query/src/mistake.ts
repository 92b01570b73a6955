import { nearMatches, type ProblemError, problemError } from "#protocol";

/** A stretch of a query or a path. */
export interface Place {
  /** The whole query or path. */
  readonly source: string;
  readonly start: number;
  readonly end: number;
}

export function mistakeAt({ source, start, end }: Place, cause: string, near: string[] = []): ProblemError {
  const hint = near.length > 0 ? ` Did you mean ${near.join(" or ")}?` : "";
  const mistake = { text: source, start, end, near };
  return problemError("bad-request", `At character ${start + 1}: ${cause}.${hint}`, { mistake });
}

export const unknownName = (place: Place, cause: string, name: string, known: Iterable<string>): ProblemError =>
  mistakeAt(place, `${cause} ${JSON.stringify(name)}`, nearMatches(name, known));
