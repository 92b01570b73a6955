import type { Graph } from "../graph.ts";
import { isA, isEntity, targetOf } from "../graphs/keyed-graph.ts";
import {
  AGGREGATION,
  MATERIAL,
  membersOf,
  PROJECTING,
  referredBy,
  TYPING,
  tiesOf,
  VOIDING,
} from "../reading/relations.ts";
import { instancesOf } from "./products.ts";

/** What lends a look or a cut to something that does not refer back to it, and the attribute that names that. */
const APPLIED_TO = [
  ["IfcStyledItem", "Item"],
  ["IfcIndexedColourMap", "MappedTo"],
  ["IfcMaterialDefinitionRepresentation", "RepresentedMaterial"],
  ...[VOIDING, PROJECTING].map(({ type, target }) => [type, target]),
  [MATERIAL.type, MATERIAL.members],
];

/** Some instances, and all whose shape, colour or place in the world may change with them. */
export function withDependents(graph: Graph, ids: Iterable<number>): Set<number> {
  const found = new Set(ids);
  // Only what was named may have moved: a host whose opening moved stays where it is, and so does all else on it.
  for (const id of [...found]) {
    const placement = targetOf(graph, id, "ObjectPlacement");
    if (placement !== undefined) found.add(placement);
  }
  for (const id of found) for (const dependent of dependentsOf(graph, id)) found.add(dependent);
  return found;
}

function* dependentsOf(graph: Graph, id: number): Iterable<number> {
  for (const [type, attribute] of APPLIED_TO) if (isA(graph, id, type)) yield* referredBy(graph, id, attribute);
  if (isA(graph, id, "IfcElement")) yield* membersOf(graph, id, AGGREGATION);
  if (isA(graph, id, "IfcProject")) yield* instancesOf(graph, "IfcProduct");
  else if (isA(graph, id, "IfcTypeObject")) yield* membersOf(graph, id, TYPING);
  else if (isA(graph, id, "IfcFeatureElement")) {
    for (const kind of [VOIDING, PROJECTING]) for (const { target } of tiesOf(graph, id, kind)) yield target;
  } else if (!isEntity(graph, id)) for (const { source } of graph.referrers(id)) yield source;
}
