import { refsIn } from "#formats";
import type { Path } from "#protocol";
import { isA, type KeyedGraph, typeName } from "../graphs/keyed-graph.ts";
import { SINGLE_TIES, targetsOf } from "../merge/relationships.ts";
import {
  ASSIGNMENTS,
  CLASSIFYING,
  FILLING,
  GROUPING,
  PROJECTING,
  REFERENCING,
  type RelationshipKind,
  VOIDING,
} from "../reading/relations.ts";
import { CLASSIFICATIONS, systemOf, TITLE_FIELDS } from "../reading/ties.ts";

/** An entity has at most one of each of these, under this name in a change. It is not whole without it. */
export const SINGLE = new Map<RelationshipKind, string>([
  ...SINGLE_TIES,
  [VOIDING, "host"],
  [FILLING, "opening"],
  [PROJECTING, "host"],
]);

const NAMED: readonly (readonly [RelationshipKind, string])[] = [
  ...SINGLE,
  [GROUPING, "groups"],
  [REFERENCING, "referencedIn"],
  ...ASSIGNMENTS.map((kind) => [kind, "assignedTo"] as const),
  ...[...TITLE_FIELDS].map(([name, kind]) => [kind, name] as const),
];

/** The field in which a relationship shows on its members. One that shows in none goes by its class. */
export function tiePath(graph: KeyedGraph, id: number): Path {
  if (isA(graph, id, CLASSIFYING.type)) return [CLASSIFICATIONS, systemOf(graph, targetsOf(graph, id)[0])];
  return [NAMED.find(([{ type }]) => isA(graph, id, type))?.[1] ?? typeName(graph, id)];
}

/** What a relationship ties to its targets, whether it has a list of them or one. */
export function relatedBy(graph: KeyedGraph, id: number): number[] {
  const related = graph.classOf(id)?.attributes.filter(({ name }) => name.startsWith("Related")) ?? [];
  return refsIn(related.map(({ index }) => graph.attribute(id, index)));
}
