import { readProperty, typeName, type Unit, unitTypeOf } from "#model";
import type { JsonValue } from "#protocol";
import type { ColumnPath } from "../syntax/parse-path.ts";
import { type Found, Instance, Scalar, textIn } from "./found.ts";
import type { Lookups } from "./lookups.ts";
import { findProperty } from "./properties.ts";
import { codeOf } from "./related.ts";
import { nameOf, walkPath } from "./walk-path.ts";

/** What a path gives for one entity. */
export interface Reading {
  /** An instance, such as a type, reads as its name. A list is an array. */
  readonly value: JsonValue;
  /** The defined type of the value or of a list's first member, such as IfcLengthMeasure or IfcLabel. */
  readonly measure?: string;
  /** For a number in a unit: its kind, such as LENGTHUNIT, and the value's own unit or else the project's. */
  readonly unitType?: string;
  readonly unit?: Unit;
  /** The instance that holds the value: the entity itself, a property, a type, a material, a reference. */
  readonly holder?: number;
  /** For a path whose target is a property that the entity has: the set's instance, and whether it is the type's. */
  readonly property?: { readonly set: number; readonly inherited: boolean };
}

const NOTHING: Reading = { value: null };
const unitTypes = new Map<string | undefined, string | undefined>();

export function unitTypeIn({ measure, value }: Scalar): string | undefined {
  if (measure === undefined || typeof value !== "number") return undefined;
  if (!unitTypes.has(measure)) unitTypes.set(measure, unitTypeOf(measure));
  return unitTypes.get(measure);
}

export function unitIn(lookups: Lookups, { holder, attribute }: Scalar, unitType: string): Unit {
  const own = holder === undefined || !attribute ? undefined : lookups.ownUnit(holder, attribute);
  return own === undefined ? lookups.units.ofKind(unitType) : lookups.units.of(own);
}

export function read(lookups: Lookups, id: number, path: ColumnPath): Reading {
  const { target } = path;
  const held = target.kind === "property" ? findProperty(lookups, id, target.set, target.name) : undefined;
  const found = held ? held.property.found : walkPath(lookups, id, path);
  if (found === null && !held) return NOTHING;
  const first = Array.isArray(found) ? found.find((each) => each !== null) : found;
  const scalar = first instanceof Scalar ? first : undefined;
  const unitType = scalar && unitTypeIn(scalar);
  const unit = scalar && unitType ? unitIn(lookups, scalar, unitType) : undefined;
  return {
    value: jsonOf(lookups, found, unitType, unit),
    measure: scalar?.measure,
    unitType,
    unit,
    holder: held?.property.id ?? (first instanceof Instance ? first.id : scalar?.holder),
    property: held && { set: held.set, inherited: held.inherited },
  };
}

/** The members of a list are all given in `unit`. */
function jsonOf(lookups: Lookups, found: Found, unitType?: string, unit?: Unit): JsonValue {
  if (found === null) return null;
  if (found instanceof Scalar) return found.value;
  if (found instanceof Map) {
    const attributes = Object.fromEntries([...found].map(([name, value]) => [name, jsonOf(lookups, value)]));
    return { type: "IfcPropertySet", attributes };
  }
  if (Array.isArray(found)) {
    return found.map((each) => {
      if (!unit || !unitType || !(each instanceof Scalar) || unitTypeIn(each) !== unitType)
        return jsonOf(lookups, each);
      const own = unitIn(lookups, each, unitType);
      return own === unit ? each.value : (Number(each.value) * own.factor + own.offset - unit.offset) / unit.factor;
    });
  }
  const { graph } = lookups;
  const { id } = found;
  if (lookups.isA(id, "IfcProperty") || lookups.isA(id, "IfcPhysicalQuantity")) return readProperty(graph, id).value;
  const name = codeOf(lookups, id) ?? nameOf(lookups, id) ?? lookups.attribute(id, "ProfileName");
  return textIn(name) ?? `${typeName(graph, id)} ${graph.keyOf(id)}`;
}
