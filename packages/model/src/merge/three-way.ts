/**
 * The versions that a merge compares. What leads from `base` to `ours` is to land on `theirs`, which is the model as
 * it is now. Ours is a pushed file, or for a revert the revision before the commit, whose own revision is the base.
 */
export type Three<T> = readonly [base: T, ours: T, theirs: T];

/** Theirs `stays`, ours `lands`, or each changed the base in its own way. */
export type Outcome = "stays" | "lands" | "conflicts";

/** The number of an instance that a version lacks. A graph reads it as missing. */
export const NONE = -1;

/** The rule of every merge, for one thing that cannot be taken apart. */
export function outcomeOf<T>(
  [base, ours, theirs]: Three<T>,
  same: (a: T, b: T) => boolean = (a, b) => a === b,
): Outcome {
  if (same(ours, base) || same(ours, theirs)) return "stays";
  return same(theirs, base) ? "lands" : "conflicts";
}

export const mapThree = <T, U>([base, ours, theirs]: Three<T>, map: (each: T) => U): Three<U> => [
  map(base),
  map(ours),
  map(theirs),
];
