import { refsIn } from "#formats";
import type { Attribute } from "#schema";
import { memberDelta } from "../graphs/writes.ts";
import type { Draft } from "../ops/draft.ts";
import { NONE, type Three } from "./three-way.ts";

/**
 * How a caller matches identities: for each of `ids`, the position of its counterpart among `others`, or NONE. Only
 * with `guess` may it pair what has nothing in common but its class.
 */
export type Pairing<Version> = (
  version: Version,
  ids: readonly number[],
  other: Version,
  others: readonly number[],
  guess: boolean,
) => number[];

/** Three versions of a list, member by member. */
export interface LinedUp {
  /** Each version as keys, in its own order. A member's key is its position in the base, or else one past those. */
  readonly keys: Three<number[]>;
  /** A member's instance in each version, or NONE. */
  row(key: number): Three<number>;
}

/** Matches each side's members with those of the base, and then what both added with one another. */
export function lineUp<Version>(
  [base, ours, theirs]: Three<Version>,
  [old, wanted, current]: Three<readonly number[]>,
  pair: Pairing<Version>,
): LinedUp {
  const ourKeys = pair(ours, wanted, base, old, true).map((key, at) => (key === NONE ? old.length + at : key));
  const theirKeys = pair(theirs, current, base, old, true);
  const fresh = ourKeys.filter((key) => key >= old.length);
  const unknown = [...theirKeys.keys()].filter((at) => theirKeys[at] === NONE);
  const [ourNew, theirNew] = [fresh.map((key) => wanted[key - old.length]), unknown.map((at) => current[at])];
  const twins = pair(theirs, theirNew, ours, ourNew, false);
  for (const [n, at] of unknown.entries()) theirKeys[at] = fresh[twins[n]] ?? old.length + wanted.length + at;
  const inOurs = new Map(ourKeys.map((key, at) => [key, wanted[at]]));
  const inTheirs = new Map(theirKeys.map((key, at) => [key, current[at]]));
  return {
    keys: [[...old.keys()], ourKeys, theirKeys],
    row: (key) => [old[key] ?? NONE, inOurs.get(key) ?? NONE, inTheirs.get(key) ?? NONE],
  };
}

/** The order of a list that both sides changed, or undefined if each put the old members in another order. */
export function mergeOrder([base, ours, theirs]: Three<number[]>): number[] | undefined {
  const [inOurs, inTheirs] = [new Set(ours), new Set(theirs)];
  const common = new Set(base.filter((key) => inOurs.has(key) && inTheirs.has(key)));
  const [was, wanted, is] = [base, ours, theirs].map((keys) => keys.filter((key) => common.has(key)).join());
  if (wanted !== was && is !== was && wanted !== is) return undefined;
  return is === was ? interleave(ours, theirs) : interleave(theirs, ours);
}

/** `leading`, with each key that only `other` has after the one that it follows there. */
export function interleave(leading: number[], other: number[]): number[] {
  const known = new Set(leading);
  const following = new Map<number, number[]>();
  let last = NONE;
  for (const key of other) {
    if (known.has(key)) last = key;
    else following.get(last)?.push(key) ?? following.set(last, [key]);
  }
  return (following.get(NONE) ?? []).concat(leading.flatMap((key) => [key, ...(following.get(key) ?? [])]));
}

/** Writes a set as the members that it gains and loses, so that a large one costs little. */
export function writeMembers(draft: Draft, id: number, attribute: Attribute, members: readonly number[]): void {
  const { added, removed } = memberDelta(refsIn(draft.graph.attribute(id, attribute.index)), members);
  for (const member of added) draft.addMember(id, attribute, member);
  for (const member of removed) draft.removeMember(id, attribute, member);
}
