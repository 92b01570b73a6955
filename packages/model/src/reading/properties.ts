import { Typed, type Value } from "#formats";
import type { JsonValue, Property } from "#protocol";
import { type Attribute, type IfcClass, underlying } from "#schema";
import type { Graph } from "../graph.ts";
import { attributeValue, isA, type KeyedGraph, textOf, typeName } from "../graphs/keyed-graph.ts";
import { attributesOf, toJson } from "./json.ts";
import { membersOf, PROPERTIES, referredBy, referrersBy, tiesOf, typeOf } from "./relations.ts";

const MAX_COMPLEX_DEPTH = 4;
/** A property starts with its name and description. */
const FIRST_VALUE = 2;

/** The attribute that lists the properties of a set, or of a complex property. */
export function listingOf(ifcClass: IfcClass | undefined): Attribute | undefined {
  return (
    ifcClass?.attribute("HasProperties") ?? ifcClass?.attribute("Quantities") ?? ifcClass?.attribute("HasQuantities")
  );
}

/** The one attribute that is the value of a property or quantity, where there is just one. */
export function valueAttributeOf(ifcClass: IfcClass | undefined): Attribute | undefined {
  if (ifcClass?.isA("IfcPhysicalSimpleQuantity")) return ifcClass.attributes[FIRST_VALUE + 1];
  return (
    ifcClass?.attribute("NominalValue") ??
    ifcClass?.attribute("EnumerationValues") ??
    ifcClass?.attribute("ListValues") ??
    ifcClass?.attribute("PropertyReference")
  );
}

export const isPropertySet = (graph: Graph, id: number): boolean =>
  isA(graph, id, "IfcPropertySet") || isA(graph, id, "IfcElementQuantity");

export const nameOf = (graph: Graph, id: number): string => textOf(graph, id, "Name") ?? "";

export function ownSetsOf(graph: Graph, id: number): number[] {
  const sets = new Set(referredBy(graph, id, "HasPropertySets"));
  for (const { target } of tiesOf(graph, id, PROPERTIES)) sets.add(target);
  return [...sets].filter((set) => isPropertySet(graph, set));
}

export function inheritedSetsOf(graph: Graph, id: number): number[] {
  const type = typeOf(graph, id);
  return type ? ownSetsOf(graph, type.target) : [];
}

export const typesWithSet = (graph: Graph, set: number): number[] =>
  referrersBy(graph, set, "IfcTypeObject", "HasPropertySets");

export const ownersOfSet = (graph: Graph, set: number): number[] =>
  typesWithSet(graph, set).concat(membersOf(graph, set, PROPERTIES));

export function propertyIdsOf(graph: Graph, set: number): number[] {
  const listing = listingOf(graph.classOf(set));
  return listing ? referredBy(graph, set, listing.name) : [];
}

export function readProperty(graph: KeyedGraph, id: number): Property {
  return {
    name: nameOf(graph, id),
    type: typeName(graph, id),
    valueType: valueTypeOf(graph, id) ?? null,
    value: plainValueOf(graph, id, 0),
    ref: `#${id}`,
  };
}

/** By name. Where names repeat, the last one shows. */
export function valuesOf(graph: KeyedGraph, sets: readonly number[], depth = 0): Map<string, JsonValue> {
  const ids = sets.flatMap((set) => propertyIdsOf(graph, set));
  return new Map(ids.map((id) => [nameOf(graph, id), plainValueOf(graph, id, depth)]));
}

export function valueTypeOf(graph: Graph, id: number): string | undefined {
  const attribute = valueAttributeOf(graph.classOf(id));
  if (attribute?.type.kind === "defined" && underlying(attribute.type).kind !== "select") return attribute.type.name;
  const value = attribute ? graph.attribute(id, attribute.index) : attributeValue(graph, id, "UpperBoundValue");
  const first = Array.isArray(value) ? value[0] : value;
  return first instanceof Typed ? graph.schema.findType(first.keyword)?.name : undefined;
}

function plainValueOf(graph: KeyedGraph, id: number, depth: number): JsonValue {
  const ifcClass = graph.classOf(id);
  const attribute = valueAttributeOf(ifcClass);
  if (attribute) return toJson(graph, untyped(graph.attribute(id, attribute.index)));
  const attributes =
    listingOf(ifcClass) && depth < MAX_COMPLEX_DEPTH
      ? valuesOf(graph, [id], depth + 1)
      : Object.entries(attributesOf(graph, id)).slice(FIRST_VALUE);
  return { type: typeName(graph, id), attributes: Object.fromEntries(attributes) };
}

function untyped(value: Value): Value {
  if (Array.isArray(value)) return value.map(untyped);
  return value instanceof Typed ? value.value : value;
}
