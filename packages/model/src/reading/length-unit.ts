import { Enum, Int, Typed, type Value } from "#formats";
import { prefixFactor } from "#measures";
import type { Graph } from "../graph.ts";
import { attributeValue, targetOf, textOf } from "../graphs/keyed-graph.ts";
import { referredBy } from "./relations.ts";

const MAX_CONVERSIONS = 8;

interface LengthUnit {
  /** In lower case, such as "millimetre" or "foot". */
  readonly name: string;
  readonly metres: number;
}

/** The project's, if it names one. */
export function lengthUnit(graph: Graph): LengthUnit | undefined {
  const project = graph.schema.findClass("IfcProject");
  const unit = [...(project ? graph.idsOf(project) : [])]
    .flatMap((id) => referredBy(graph, id, "UnitsInContext"))
    .flatMap((assignment) => referredBy(graph, assignment, "Units"))
    .find((id) => itemOf(graph, id, "UnitType") === "LENGTHUNIT");
  if (unit === undefined) return undefined;
  const name = textOf(graph, unit, "Name") ?? `${itemOf(graph, unit, "Prefix")}METRE`;
  return { name: name.toLowerCase(), metres: metresOf(graph, unit, 0) };
}

export function numberIn(value: Value): number | undefined {
  if (value instanceof Typed) return numberIn(value.value);
  if (value instanceof Int) return value.value;
  return typeof value === "number" ? value : undefined;
}

function itemOf(graph: Graph, id: number, attribute: string): string {
  const value = attributeValue(graph, id, attribute);
  return value instanceof Enum ? value.name : "";
}

export function metresOf(graph: Graph, unit: number, depth: number): number {
  const factor = targetOf(graph, unit, "ConversionFactor");
  if (factor === undefined || depth > MAX_CONVERSIONS) return prefixFactor(itemOf(graph, unit, "Prefix"));
  const base = targetOf(graph, factor, "UnitComponent");
  const size = numberIn(attributeValue(graph, factor, "ValueComponent")) || 1;
  return base === undefined ? size : size * metresOf(graph, base, depth + 1);
}
