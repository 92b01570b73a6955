import { say } from "#messages/queries";
import { nearMatches, type ProblemError, problemError } from "#protocol";

/** A stretch of a query or a path. */
export interface Place {
  /** The whole query or path. */
  readonly source: string;
  readonly start: number;
  readonly end: number;
}

export function mistakeAt({ source, start, end }: Place, cause: string, near: string[] = []): ProblemError {
  const hint = near.length > 0 ? say("didYouMean", { Near: near.join(" or ") }) : "";
  const mistake = { text: source, start, end, near };
  return problemError("bad-request", say("mistake", { at: start + 1, Cause: cause, Hint: hint }), { mistake });
}

/** `cause` is given the name in quotes. */
export const unknownName = (
  place: Place,
  cause: (name: string) => string,
  name: string,
  known: Iterable<string>,
): ProblemError => mistakeAt(place, cause(JSON.stringify(name)), nearMatches(name, known));
