import { eachInSteps, type Steps } from "#formats";
import type { Graph } from "../graph.ts";
import { isA, isEntity } from "../graphs/keyed-graph.ts";
import { referredBy } from "./relations.ts";

/** Resources that name what they describe, and that nothing refers to. */
const DESCRIBES = [
  ["IfcStyledItem", "Item"],
  ["IfcIndexedColourMap", "MappedTo"],
  ["IfcTextureCoordinate", "MappedTo"],
  ["IfcMaterialDefinitionRepresentation", "RepresentedMaterial"],
  ["IfcMaterialProperties", "Material"],
  ["IfcMaterialClassificationRelationship", "ClassifiedMaterial"],
  ["IfcProfileProperties", "ProfileDefinition"],
  ["IfcPresentationLayerAssignment", "AssignedItems"],
  ["IfcShapeAspect", "PartOfProductDefinitionShape"],
  ["IfcExternalReferenceRelationship", "RelatedResourceObjects"],
];

/** The products among some instances, and those that use the others, however indirectly. */
export function* productsUsing(graph: Graph, ids: Iterable<number>): Steps<number[]> {
  const reached = new Set(ids);
  const products: number[] = [];
  yield* eachInSteps(reached, (id) => {
    if (isA(graph, id, "IfcProduct")) products.push(id);
    else
      for (const user of isA(graph, id, "IfcRelationship") ? endsOf(graph, id) : usersOf(graph, id)) reached.add(user);
  });
  return products;
}

function* endsOf(graph: Graph, relationship: number): Iterable<number> {
  // What these relate to is shared with other relationships, whose members have no part in this one.
  const oneWay = ["IfcRelDefines", "IfcRelAssociates", "IfcRelAssigns"].some((name) => isA(graph, relationship, name));
  for (const { name } of graph.classOf(relationship)?.attributes ?? []) {
    if (name.startsWith(oneWay ? "Related" : "Relat")) yield* referredBy(graph, relationship, name);
  }
}

function* usersOf(graph: Graph, id: number): Iterable<number> {
  if (isA(graph, id, "IfcProject") || isA(graph, id, "IfcProjectLibrary")) return;
  for (const [type, attribute] of DESCRIBES) if (isA(graph, id, type)) yield* referredBy(graph, id, attribute);
  for (const { source, attribute } of graph.referrers(id)) {
    const isFellowMember =
      isEntity(graph, source) && graph.classOf(source)?.attributes[attribute]?.name.startsWith("Related");
    if (!isFellowMember) yield source;
  }
}
