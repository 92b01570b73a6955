import { type KeyedGraph, typeName } from "../graphs/keyed-graph.ts";
import { Multimap } from "../graphs/multimap.ts";
import type { Pairing } from "../merge/members.ts";
import { NONE } from "../merge/three-way.ts";
import { isProperty, isSet } from "../merge/traits.ts";
import { nameOf } from "../reading/properties.ts";
import { isValue } from "./content.ts";

export const isNamed = (graph: KeyedGraph, id: number): boolean => isProperty(graph, id) || isSet(graph, id);

/**
 * Pairs the members of two revisions of one model: by number, properties and sets by name, and other values by class
 * in their order. Neither list may repeat a member.
 */
export const pairByNumber: Pairing<KeyedGraph> = (graph, ids, otherGraph, others, guess) => {
  const positionOf = new Map(others.map((id, at) => [id, at]));
  const positions = ids.map((id) => positionOf.get(id) ?? NONE);
  if (others.length === 0 || !positions.includes(NONE)) return positions;
  const unpairedByKind = (
    source: KeyedGraph,
    list: readonly number[],
    paired: Set<number>,
  ): Multimap<string, number> => {
    const groups = new Multimap<string, number>();
    for (const [at, id] of list.entries()) {
      if (paired.has(id) || !isValue(source, id)) continue;
      if (isNamed(source, id)) groups.add(`'${nameOf(source, id)}`, at);
      else if (guess) groups.add(typeName(source, id), at);
    }
    return groups;
  };
  const candidates = unpairedByKind(otherGraph, others, new Set(ids));
  for (const [kind, group] of unpairedByKind(graph, ids, new Set(others)).entries()) {
    const [open, matches] = [[...group], [...(candidates.get(kind) ?? [])]];
    if (matches.length !== open.length && !isNamed(graph, ids[open[0]])) continue;
    for (const [n, at] of open.entries()) positions[at] = matches[n] ?? NONE;
  }
  return positions;
};
