import { refsIn } from "#formats";
import { isA } from "../graphs/keyed-graph.ts";
import { isRelationship, membersIn } from "../merge/relationships.ts";
import { NONE } from "../merge/three-way.ts";
import { PARENT } from "../merge/traits.ts";
import type { Draft } from "../ops/draft.ts";
import { ownSetsOf } from "../reading/properties.ts";
import { PROPERTIES } from "../reading/relations.ts";
import { isValue, slotsOf } from "../revert/content.ts";
import { pairByNumber } from "../revert/pairing.ts";

/**
 * An edit of a shared value makes a copy, and a branch does not keep what it copied. This finds the originals again by
 * where the copies stand, so that a fault which a copy inherited is not taken for a new one.
 */
export function traceOrigins(draft: Draft): void {
  const { before, graph, origins } = draft;
  const traced = new Set<number>();
  const pair = (ids: number[], olds: number[]): void => {
    if (ids.every((id) => before.has(id))) return;
    const [made, old] = [[...new Set(ids)], [...new Set(olds)]];
    for (const [at, position] of pairByNumber(graph, made, before, old, true).entries()) {
      const [copy, original] = [made[at], old[position] ?? NONE];
      if (before.has(copy) || traced.has(copy) || !isValue(graph, copy)) continue;
      if (graph.keywordOf(copy) !== before.keywordOf(original)) continue;
      traced.add(copy);
      if (!origins.has(copy)) origins.set(copy, original);
      pairParts(copy, original);
    }
  };
  const pairParts = (id: number, old: number): void => {
    for (const [name, index] of slotsOf(graph, id)) {
      if (name !== PARENT) pair(refsIn(graph.attribute(id, index)), refsIn(before.attribute(old, index)));
    }
  };
  const owners = new Set<number>();
  for (const id of [...graph.entries.keys()]) {
    if (isA(graph, id, PROPERTIES.type)) for (const owner of membersIn(graph, id)) owners.add(owner);
    else if (graph.has(id) && graph.keywordOf(id) === before.keywordOf(id) && !isRelationship(graph, id))
      pairParts(id, id);
  }
  for (const owner of owners) if (before.has(owner)) pair(ownSetsOf(graph, owner), ownSetsOf(before, owner));
}
