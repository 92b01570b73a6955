import { Binary, Enum, Int, LongInt, Raw, Ref, Typed, type Value } from "#formats";
import type { Attribute, Schema, Type } from "#schema";

/** A text, a number or a truth value, and where it is held. */
export class Scalar {
  constructor(
    readonly value: string | number | boolean,
    /** Such as IfcLengthMeasure. */
    readonly measure?: string,
    readonly holder?: number,
    readonly attribute?: Attribute,
  ) {}
}

export class Instance {
  constructor(readonly id: number) {}
}

export interface Property {
  readonly id: number;
  readonly name: string;
  readonly found: Found;
  readonly unit?: number;
}

/** The properties of a set, by name. */
export type Properties = Map<string, Found>;

/** What a step of a path leads to. */
export type Found = null | Scalar | Instance | Properties | Found[];

export const instance = (id: number | undefined): Instance | null => (id === undefined ? null : new Instance(id));

export const instances = (ids: readonly number[]): Instance[] => ids.map((id) => new Instance(id));

export const textIn = (found: Found): string | undefined =>
  found instanceof Scalar && typeof found.value === "string" ? found.value : undefined;

export const idsIn = (found: Found): number[] =>
  found instanceof Instance ? [found.id] : Array.isArray(found) ? found.flatMap(idsIn) : [];

export function foundIn(schema: Schema, value: Value, holder: number, attribute: Attribute, type?: Type): Found {
  if (value === null) return null;
  if (value instanceof Ref) return new Instance(value.id);
  if (value instanceof Typed) return foundIn(schema, value.value, holder, attribute, schema.findType(value.keyword));
  if (Array.isArray(value)) {
    return value.map((item) => foundIn(schema, item, holder, attribute, type && "of" in type ? type.of : undefined));
  }
  const plain = plainOf(value, type);
  const measure = type?.kind === "defined" ? type.name : undefined;
  return plain === undefined ? null : new Scalar(plain, measure, holder, attribute);
}

function plainOf(value: Value, type: Type | undefined): Scalar["value"] | undefined {
  if (typeof value === "string") return value;
  if (typeof value === "number") return Number.isFinite(value) ? value + 0 : String(value);
  if (value instanceof LongInt || value instanceof Binary) return value.digits;
  if (value instanceof Int) return value.value;
  if (value instanceof Raw) return value.text;
  if (!(value instanceof Enum)) return undefined;
  if (type?.kind === "enumeration") return value.name;
  return value.name === "T" ? true : value.name === "F" ? false : value.name === "U" ? "UNKNOWN" : value.name;
}
