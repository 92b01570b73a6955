import type { IfcClass } from "#schema";
import type { Graph } from "../graph.ts";
import { isA, targetOf } from "../graphs/keyed-graph.ts";
import { typesWithSet } from "../reading/properties.ts";
import { PROPERTIES, relationshipsTo } from "../reading/relations.ts";
import { erase } from "./deletion.ts";
import type { Draft } from "./draft.ts";
import { edgesIn, isUsed } from "./ownership.ts";
import { rebase } from "./placement.ts";

/** These belong to the project, whoever refers to them. */
const KEPT = [
  "IfcRepresentationContext",
  "IfcPerson",
  "IfcOrganization",
  "IfcPersonAndOrganization",
  "IfcApplication",
  "IfcClassification",
  "IfcLibraryInformation",
];

/** An element that is given another material leaves the old one in the project. */
const LIBRARY = ["IfcMaterial", "IfcMaterialLayerSet", "IfcMaterialProfileSet", "IfcMaterialConstituentSet"];

/**
 * Deletes the resources and property sets that the commit left unused. It runs after the last op, so that one op
 * may let go of what the next picks up.
 */
export function sweep(draft: Draft, keepMaterials: boolean): void {
  const { graph, released } = draft;
  const kept = keepMaterials ? [...KEPT, ...LIBRARY] : KEPT;
  const keeps = new Map<IfcClass, boolean>();
  for (const id of released) {
    released.delete(id);
    const ifcClass = graph.classOf(id);
    if (!ifcClass) continue;
    if (!keeps.has(ifcClass))
      keeps.set(
        ifcClass,
        kept.some((name) => ifcClass.isA(name)),
      );
    if (keeps.get(ifcClass)) continue;
    if (!ifcClass.rooted && graph.referrerCount(id) === 0) draft.delete(id);
    else if (isUnused(graph, id) && (!ifcClass.isA("IfcObjectPlacement") || freeDependants(draft, id)))
      erase(draft, [id]);
  }
}

export function isUnused(graph: Graph, id: number): boolean {
  if (isA(graph, id, "IfcOwnerHistory")) return graph.referrerCount(id) === 0;
  if (!isA(graph, id, "IfcRoot")) return !isUsed(graph, id);
  if (!isA(graph, id, "IfcPropertySetDefinition")) return false;
  return typesWithSet(graph, id).length + relationshipsTo(graph, id, PROPERTIES).length === 0;
}

/** A door outlives its opening's placement by taking the one above it. */
function freeDependants(draft: Draft, placement: number): boolean {
  const parent = targetOf(draft.graph, placement, "PlacementRelTo");
  return edgesIn(draft.graph, placement, "isPlacedBy").every(({ source }) => rebase(draft, source, parent));
}
