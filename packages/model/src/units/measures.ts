import { Int, Typed, type Value } from "#formats";
import { type Attribute, type IfcClass, type Type, underlying } from "#schema";
import type { Graph } from "../graph.ts";
import { isA, targetOf } from "../graphs/keyed-graph.ts";
import { unitTypeOf } from "./units.ts";

/** An attribute that can hold numbers in a unit. */
export interface MeasureSlot {
  readonly attribute: Attribute;
  /** The kinds of unit that its type allows. */
  readonly kinds: ReadonlySet<string>;
}

const OWN_UNITS: Readonly<Record<string, string>> = {
  ValueComponent: "UnitComponent",
  DefiningValues: "DefiningUnit",
  DefinedValues: "DefinedUnit",
};

const slots = new Map<IfcClass, readonly MeasureSlot[]>();

function kindsOf(type: Type): string[] {
  if (type.kind === "select") return type.options.flatMap(kindsOf);
  if ("of" in type) return kindsOf(type.of);
  if (type.kind !== "defined") return [];
  const kind = unitTypeOf(type.name);
  return kind ? [kind] : kindsOf(type.underlying);
}

export function measureSlotsOf(ifcClass: IfcClass): readonly MeasureSlot[] {
  const found =
    slots.get(ifcClass) ??
    ifcClass.attributes
      .map((attribute) => ({ attribute, kinds: new Set(attribute.derived ? [] : kindsOf(attribute.type)) }))
      .filter(({ kinds }) => kinds.size > 0);
  slots.set(ifcClass, found);
  return found;
}

const UNIT_ATTRIBUTES = new Set(["Unit", "EnumerationReference", ...Object.values(OWN_UNITS)]);

export const mayHaveOwnUnit = (ifcClass: IfcClass): boolean =>
  ifcClass.attributes.some(({ name }) => UNIT_ATTRIBUTES.has(name));

/** The unit that a value names for itself, in place of the project's. */
export function ownUnitOf(graph: Graph, id: number, { name }: Attribute): number | undefined {
  const holder = isA(graph, id, "IfcPropertyEnumeratedValue") ? targetOf(graph, id, "EnumerationReference") : id;
  return holder === undefined ? undefined : targetOf(graph, holder, OWN_UNITS[name] ?? "Unit");
}

/** `kind` is undefined for a number that is no measure. `whole` says that its type takes no fraction. */
type MapNumber = (number: number, kind: string | undefined, whole: boolean) => number;

/** The same value with other numbers. It is the very same object if none of them changed. */
export function mapMeasures(graph: Graph, value: Value, type: Type | undefined, map: MapNumber): Value {
  if (!type) return value;
  if (value instanceof Typed) {
    const inner = mapMeasures(graph, value.value, graph.schema.findType(value.keyword), map);
    return inner === value.value ? value : new Typed(value.keyword, inner);
  }
  const plain = underlying(type);
  if (Array.isArray(value)) {
    const items = value.map((item) => mapMeasures(graph, item, "of" in plain ? plain.of : undefined, map));
    return items.every((item, at) => item === value[at]) ? value : items;
  }
  const number = value instanceof Int ? value.value : value;
  if (typeof number !== "number") return value;
  const mapped = map(number, type.kind === "defined" ? unitTypeOf(type.name) : undefined, plain.kind === "integer");
  return mapped === number ? value : mapped;
}
