import { Enum, Int, Typed } from "#formats";
import { problemError } from "#protocol";
import type { Graph } from "../graph.ts";
import { attributeValue, targetOf, textOf } from "../graphs/keyed-graph.ts";
import { referredBy } from "../reading/relations.ts";
import { NONE, type Sides } from "./side.ts";

const PREFIXES: Record<string, number> = {
  KILO: 1e3,
  HECTO: 100,
  DECA: 10,
  DECI: 0.1,
  CENTI: 0.01,
  MILLI: 1e-3,
  MICRO: 1e-6,
};
/** Tools round the length of a foot differently. */
const SAME_UNIT = 1e-5;
const MAX_CONVERSIONS = 8;

/** Refuses a file whose classes or numbers mean something else than the model's. */
export function requireCompatible(model: Graph, file: Graph): void {
  if (model.schema.name !== file.schema.name) {
    const detail = `The file is ${file.schema.name}, but the model is ${model.schema.name}. Export it as ${model.schema.name}`;
    throw problemError("incompatible-file", detail);
  }
  const [ours, theirs] = [lengthUnit(model), lengthUnit(file)];
  if (!ours || !theirs || Math.abs(ours.metres / theirs.metres - 1) < SAME_UNIT) return;
  const detail = `The file's length unit is ${theirs.name}, but the model's is ${ours.name}. Export it with the model's unit`;
  throw problemError("incompatible-file", detail);
}

function lengthUnit(graph: Graph): { name: string; metres: number } | undefined {
  const project = graph.schema.findClass("IfcProject");
  const [id = NONE] = project ? graph.idsOf(project) : [];
  const units = referredBy(graph, targetOf(graph, id, "UnitsInContext") ?? NONE, "Units");
  const unit = units.find((each) => itemOf(graph, each, "UnitType") === "LENGTHUNIT");
  if (unit === undefined) return undefined;
  const name = textOf(graph, unit, "Name") ?? `${itemOf(graph, unit, "Prefix")}METRE`;
  return { name: name.toLowerCase(), metres: metresOf(graph, unit, 0) };
}

function itemOf(graph: Graph, id: number, attribute: string): string {
  const value = attributeValue(graph, id, attribute);
  return value instanceof Enum ? value.name : "";
}

function metresOf(graph: Graph, unit: number, depth: number): number {
  const factor = targetOf(graph, unit, "ConversionFactor");
  if (factor === undefined || depth > MAX_CONVERSIONS) return PREFIXES[itemOf(graph, unit, "Prefix")] ?? 1;
  const measure = attributeValue(graph, factor, "ValueComponent");
  const value = measure instanceof Typed ? measure.value : measure;
  const size = value instanceof Int ? value.value : typeof value === "number" ? value : 1;
  return (size || 1) * metresOf(graph, targetOf(graph, factor, "UnitComponent") ?? NONE, depth + 1);
}

export function refuseMassDelete({ base, file, head }: Sides): void {
  const isDeleted = (id: number): boolean => base.twin(head, id) !== NONE && file.twin(head, id) === NONE;
  const products = head.all("IfcProduct");
  const elements = head.all("IfcElement");
  for (const [ids, noun] of [
    [elements, "elements"],
    [products, "products"],
  ] as const) {
    const deleted = ids.filter(isDeleted).length;
    if (deleted < 2 || deleted * 2 <= ids.length) continue;
    const cause = "It may be another model, a part of this one, or an export with new GlobalIds";
    const detail = `The file would delete ${deleted} of the model's ${ids.length} ${noun}. ${cause}. If that is meant, allow the mass delete`;
    throw problemError("mass-delete", detail);
  }
}
