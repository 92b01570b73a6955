import { Enum, Int, Typed, type Value } from "#formats";
import type { StoreyLevel } from "#protocol";
import type { Graph } from "../graph.ts";
import { attributeValue, type KeyedGraph, targetOf } from "../graphs/keyed-graph.ts";
import { worldFrame } from "../ops/frames.ts";
import { referredBy } from "../reading/relations.ts";
import { instancesOf } from "./products.ts";

const PREFIXES: Record<string, number> = { KILO: 1e3, DECI: 0.1, CENTI: 0.01, MILLI: 1e-3, MICRO: 1e-6 };

export function storeyLevels(graph: KeyedGraph): StoreyLevel[] {
  const storeys = [...instancesOf(graph, "IfcBuildingStorey")];
  const placed = storeys.map((id) => worldFrame(graph, targetOf(graph, id, "ObjectPlacement"))?.origin[2] ?? 0);
  // Some exporters place every storey at the building's origin, and give its height only as Elevation.
  const stacked = storeys.length > 1 && new Set(placed).size === 1;
  const unit = lengthUnit(graph);
  return storeys
    .map((id, index) => {
      const elevation = stacked ? (numberIn(attributeValue(graph, id, "Elevation")) ?? 0) : 0;
      return { key: graph.keyOf(id), height: (placed[index] + elevation) * unit };
    })
    .sort((a, b) => a.height - b.height);
}

/** In metres. */
function lengthUnit(graph: Graph): number {
  const item = (id: number | undefined, name: string): string => {
    const value = id === undefined ? null : attributeValue(graph, id, name);
    return value instanceof Enum ? value.name : "";
  };
  const unit = [...instancesOf(graph, "IfcProject")]
    .flatMap((project) => referredBy(graph, project, "UnitsInContext"))
    .flatMap((assignment) => referredBy(graph, assignment, "Units"))
    .find((id) => item(id, "UnitType") === "LENGTHUNIT");
  const factor = unit === undefined ? undefined : targetOf(graph, unit, "ConversionFactor");
  if (factor === undefined) return PREFIXES[item(unit, "Prefix")] ?? 1;
  const base = PREFIXES[item(targetOf(graph, factor, "UnitComponent"), "Prefix")] ?? 1;
  return base * (numberIn(attributeValue(graph, factor, "ValueComponent")) ?? 1);
}

function numberIn(value: Value): number | undefined {
  if (value instanceof Typed) return numberIn(value.value);
  if (value instanceof Int) return value.value;
  return typeof value === "number" ? value : undefined;
}
