import { atOnce, eachInSteps, rangesInSteps, refsIn, type Steps } from "#formats";
import type { Edge } from "../graph.ts";
import { isEntity } from "../graphs/keyed-graph.ts";
import { NONE } from "../merge/three-way.ts";
import { roleOf } from "../ops/ownership.ts";
import type { Side } from "./side.ts";

const KEYS_PER_STEP = 256;

/**
 * For each of `ids`, the position of its version among `others`, or NONE. Equal content pairs first, then equal names.
 * With `guess`, nameless resources of one class then pair in their order.
 */
export function align(
  side: Side,
  ids: readonly number[],
  other: Side,
  others: readonly number[],
  guess = true,
): number[] {
  return atOnce(alignInSteps(side, ids, other, others, guess));
}

export function* alignInSteps(
  side: Side,
  ids: readonly number[],
  other: Side,
  others: readonly number[],
  guess: boolean,
): Steps<number[]> {
  const positions = ids.map(() => NONE);
  const taken = new Set<number>();
  function* pairBy(keyOf: (side: Side, id: number) => number | string | undefined): Steps {
    const waiting = new Map<number | string | undefined, number[]>();
    const enlist = (from: number, to: number): void => {
      for (let at = others.length - 1 - from; at >= others.length - to; at--) {
        const key = taken.has(at) ? undefined : keyOf(other, others[at]);
        if (key !== undefined) waiting.get(key)?.push(at) ?? waiting.set(key, [at]);
      }
    };
    yield* rangesInSteps(others.length, enlist, KEYS_PER_STEP);
    if (waiting.size === 0) return;
    yield* eachInSteps(ids.keys(), (at) => {
      if (positions[at] !== NONE) return;
      positions[at] = waiting.get(keyOf(side, ids[at]))?.pop() ?? NONE;
      taken.add(positions[at]);
    });
  }
  yield* pairBy((each, id) => each.hash(id));
  yield* pairBy((each, id) => each.name(id));
  const nameless = (each: Side, id: number): boolean => !isEntity(each.graph, id) && each.name(id) === undefined;
  if (guess) yield* pairBy((each, id) => (nameless(each, id) ? each.graph.keywordOf(id) : undefined));
  return positions;
}

/** Finds the resource that stands in the same place on another side, by way of whatever refers to it. */
export class Locator {
  private readonly found = new Map<number, number>();
  private readonly aligned = new Map<string, Map<number, number>>();

  constructor(
    private readonly from: Side,
    private readonly to: Side,
  ) {}

  /** Prefers one of equal content. */
  find(id: number): number {
    const { from, to } = this;
    if (from === to || id === NONE) return id;
    if (isEntity(from.graph, id)) return to.twin(from, id);
    const known = this.found.get(id);
    if (known !== undefined) return known;
    this.found.set(id, NONE);
    let best = NONE;
    for (const candidate of this.candidates(id)) {
      if (to.graph.keywordOf(candidate) !== from.graph.keywordOf(id)) continue;
      const equal = to.hash(candidate) === from.hash(id);
      if (equal || best === NONE) best = candidate;
      if (equal) break;
    }
    this.found.set(id, best);
    return best;
  }

  private *candidates(id: number): Iterable<number> {
    const { from, to } = this;
    for (const edge of from.graph.referrers(id)) {
      if (roleOf(from.graph, edge) === "uses") yield this.children(edge).get(id) ?? NONE;
    }
    for (const [attribute, value] of from.graph.args(id).entries()) {
      if (Array.isArray(value) || roleOf(from.graph, { source: id, attribute }) !== "describes") continue;
      for (const target of refsIn(value)) yield* to.attachments(this.find(target)).map(({ source }) => source);
    }
    if (from.isLibrary(id)) yield to.libraryItem(from.hash(id));
  }

  private children({ source, attribute }: Edge): ReadonlyMap<number, number> {
    const { from, to } = this;
    const parent = this.find(source);
    if (parent === NONE) return new Map();
    let children = this.aligned.get(`${source} ${attribute}`);
    if (!children) {
      const ids = refsIn(from.graph.attribute(source, attribute));
      const others = refsIn(to.graph.attribute(parent, attribute));
      const positions = align(from, ids, to, others);
      children = new Map(ids.map((id, at) => [id, others[positions[at]] ?? NONE]));
      this.aligned.set(`${source} ${attribute}`, children);
    }
    return children;
  }
}
