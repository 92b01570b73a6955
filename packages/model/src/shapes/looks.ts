import type { Graph } from "../graph.ts";
import { referrersBy } from "../reading/relations.ts";

/** For a class, who adds to its look by referring to it, and with which attribute. */
export const LOOKS = [
  ["IfcRepresentationItem", "IfcStyledItem", "Item"],
  ["IfcTessellatedFaceSet", "IfcIndexedColourMap", "MappedTo"],
  ["IfcMaterial", "IfcMaterialDefinitionRepresentation", "RepresentedMaterial"],
];

/** Most of a file is of these classes, which have no surface to colour. */
const COLOURLESS = ["IfcPoint", "IfcDirection", "IfcLoop", "IfcFaceBound", "IfcPlacement"];
const looksByClass = new WeakMap<object, string[][]>();

export function looksOf(graph: Graph, id: number): number[] {
  const ifcClass = graph.classOf(id);
  if (!ifcClass) return [];
  let looks = looksByClass.get(ifcClass);
  if (!looks) {
    looks = COLOURLESS.some((name) => ifcClass.isA(name)) ? [] : LOOKS.filter(([styled]) => ifcClass.isA(styled));
    looksByClass.set(ifcClass, looks);
  }
  return looks.length === 0 ? [] : looks.flatMap(([, type, attribute]) => referrersBy(graph, id, type, attribute));
}
