import { Binary, Enum, Int, LongInt, Typed, type Value } from "#formats";
import { say } from "#messages/ids";
import { type Schema, type Type, underlying } from "#schema";
import { show } from "../wording.ts";
import type { Scale } from "./units.ts";

/** One value of a model, as IDS compares it. */
export interface Datum {
  /** A measure is in SI units. Undefined for what equals nothing, such as a reference or a list. */
  readonly value: string | number | boolean | undefined;
  readonly integer?: boolean;
  /** Of an integer that is too long for `value` to hold exactly. */
  readonly digits?: string;
  /** The name of its type. */
  readonly type?: string;
  readonly converted?: boolean;
}

/** Undefined for what IDS takes as no value: empty text, an empty list, UNKNOWN. */
export function toDatum(
  schema: Schema,
  value: Value,
  declared: Type | undefined,
  scaleOf: (measure: string) => Scale | undefined,
): Datum | undefined {
  if (value instanceof Typed) return toDatum(schema, value.value, schema.findType(value.keyword), scaleOf);
  if (value === null || value === "" || (Array.isArray(value) && value.length === 0)) return undefined;
  const type = declared && "name" in declared ? declared.name : undefined;
  const kind = declared && underlying(declared).kind;
  if (typeof value === "string") return { value, type };
  if (value instanceof Binary) return { value: value.digits, type };
  if (value instanceof Enum) {
    if (kind !== "boolean" && kind !== "logical") return { value: value.name, type };
    return value.name === "U" ? undefined : { value: value.name === "T", type };
  }
  const number = value instanceof Int ? value.value : value;
  if (typeof number !== "number") return { value: undefined, type };
  const { factor, offset } = (type && scaleOf(type)) || { factor: 1, offset: 0 };
  const converted = factor !== 1 || offset !== 0;
  const digits = value instanceof LongInt && !converted ? value.digits : undefined;
  return { value: number * factor + offset, type, integer: kind === "integer" && !converted, converted, digits };
}

export function showDatum({ value, converted, digits }: Datum): string {
  if (digits) return digits;
  if (value === undefined) return say("notSimple");
  if (typeof value === "string") return show(value);
  return converted ? say("inSiUnits", { value: Number(Number(value).toPrecision(12)) }) : String(value);
}
