import type { Graph } from "../graph.ts";
import {
  ADHERING,
  AGGREGATION,
  CONTAINMENT,
  NESTING,
  PORTS,
  PROJECTING,
  type RelationshipKind,
  referredBy,
  VOIDING,
} from "../reading/relations.ts";

/** The relationships along which a lock reaches from a whole to what is in it. */
export const HOLDING: readonly RelationshipKind[] = [
  CONTAINMENT,
  AGGREGATION,
  NESTING,
  VOIDING,
  PROJECTING,
  ADHERING,
  PORTS,
];

/** The entity and all that it is in, the nearest first: an opening, its wall, the storey, the building. */
export function enclosing(graph: Graph, id: number): Set<number> {
  const found = new Set([id]);
  for (const part of found) {
    for (const { source, attribute } of graph.referrers(part)) {
      const ifcClass = graph.classOf(source);
      const name = ifcClass?.attributes[attribute]?.name;
      const kind = HOLDING.find(({ type, members }) => members === name && ifcClass?.isA(type));
      if (kind) for (const whole of referredBy(graph, source, kind.target)) found.add(whole);
    }
  }
  return found;
}
