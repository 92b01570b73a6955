import type { StoreyLevel } from "#protocol";
import { attributeValue, type KeyedGraph, targetOf } from "../graphs/keyed-graph.ts";
import { worldFrame } from "../ops/frames.ts";
import { lengthUnit, numberIn } from "../reading/length-unit.ts";
import { instancesOf } from "./products.ts";

export function storeyLevels(graph: KeyedGraph): StoreyLevel[] {
  const storeys = [...instancesOf(graph, "IfcBuildingStorey")];
  const placed = storeys.map((id) => worldFrame(graph, targetOf(graph, id, "ObjectPlacement"))?.origin[2] ?? 0);
  // Some exporters place every storey at the building's origin, and give its height only as Elevation.
  const stacked = storeys.length > 1 && new Set(placed).size === 1;
  const unit = lengthUnit(graph)?.metres ?? 1;
  return storeys
    .map((id, index) => {
      const elevation = stacked ? (numberIn(attributeValue(graph, id, "Elevation")) ?? 0) : 0;
      return { key: graph.keyOf(id), height: (placed[index] + elevation) * unit };
    })
    .sort((a, b) => a.height - b.height);
}
