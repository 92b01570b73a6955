import { Binary, Enum, Int, LongInt, Ref, Typed, type Value } from "#formats";
import { say } from "#messages/edits";
import type { JsonValue } from "#protocol";
import { type IfcClass, type NamedType, type SelectType, type Type, underlying } from "#schema";
import { attributeNamed, type Draft } from "./draft.ts";
import { OpRefusal } from "./refusal.ts";

const LABEL_WIDTH = 255;
/** IfcOpenShell holds an integer in 32 bits, and silently reads a larger one as another number. */
const LARGEST_INTEGER = 2 ** 31 - 1;

/**
 * The STEP value that JSON means for an attribute of some type. New resources are made on the way. A value of the
 * wrong kind is kept as it is, for validation to name. `preferred` is the type to pick from a select.
 */
export function fromJson(draft: Draft, json: JsonValue, type: Type | undefined, preferred?: string): Value {
  if (json === null) return null;
  const base = type && underlying(type);
  if (typeof json === "object" && !Array.isArray(json)) {
    if ("ref" in json) return new Ref(draft.find(json));
    if ("attributes" in json) return new Ref(createResource(draft, json.type, json.attributes));
    const named = draft.graph.schema.findType(json.type);
    if (!named || named.kind === "select") {
      throw new OpRefusal("UnknownType", say("noSuchType", { schema: draft.graph.schema.name, type: json.type }));
    }
    const redundant = base?.kind !== "select" && isDefinedAs(type, named);
    return redundant ? fromJson(draft, json.value, type) : typed(draft, json.value, named);
  }
  if (base?.kind === "select") {
    const option = pickOption(draft, json, base, preferred);
    if (option) return typed(draft, json, option);
  }
  if (Array.isArray(json)) {
    const memberType = preferred ?? commonType(json);
    return json.map((item) => fromJson(draft, item, base && "of" in base ? base.of : undefined, memberType));
  }
  if (typeof json === "boolean") return new Enum(json ? "T" : "F");
  if (typeof json === "number") return base?.kind === "integer" && Number.isInteger(json) ? exactInteger(json) : json;
  return fromText(json, base);
}

function exactInteger(number: number): Int {
  if (Number.isSafeInteger(number)) return new Int(number);
  throw new OpRefusal("InexactInteger", say("lostDigits", { number }));
}

const isLongInteger = (text: string): boolean => /^[+-]?\d+$/.test(text) && !Number.isSafeInteger(Number(text));

export function valuesFromJson(
  draft: Draft,
  ifcClass: IfcClass,
  json: Record<string, JsonValue>,
): Record<string, Value> {
  return Object.fromEntries(
    Object.entries(json).map(([name, value]) => [name, fromJson(draft, value, attributeNamed(ifcClass, name).type)]),
  );
}

/** The type that the value has now, which a plain JSON value keeps. */
export function typeIn(value: Value): string | undefined {
  const first = Array.isArray(value) ? value[0] : value;
  return first instanceof Typed ? first.keyword : undefined;
}

/** STEP can spell U+0000, but IfcOpenShell takes it for the end of the text, and XML has no form for it. */
export function checkedText(text: string): string {
  const hasNul = text.includes("\0");
  if (!hasNul && !/\p{Surrogate}/u.test(text)) return text;
  const fault = hasNul ? say("nul") : say("halfSurrogate");
  throw new OpRefusal("BrokenText", say("badText", { text: JSON.stringify(text.slice(0, 40)), Fault: fault }));
}

function fromText(text: string, base: Type | undefined): Value {
  if (base?.kind === "enumeration" && /^[A-Z_]\w*$/i.test(text)) return new Enum(text.toUpperCase());
  if (base?.kind === "logical" && text.toUpperCase() === "UNKNOWN") return new Enum("U");
  if (base?.kind === "binary" && /^[0-3][0-9A-F]*$/i.test(text)) return new Binary(text.toUpperCase());
  if ((base?.kind === "integer" || base?.kind === "number") && isLongInteger(text)) return new LongInt(text);
  return checkedText(text);
}

function typed(draft: Draft, json: JsonValue, type: NamedType): Value {
  return json === null ? null : new Typed(type.name.toUpperCase(), fromJson(draft, json, type));
}

function isDefinedAs(type: Type | undefined, named: NamedType): boolean {
  return type === named || (type?.kind === "defined" && isDefinedAs(type.underlying, named));
}

function createResource(draft: Draft, type: string, attributes: Record<string, JsonValue>): number {
  const ifcClass = draft.classNamed(type);
  if (ifcClass.rooted) {
    throw new OpRefusal("NotAResource", say("rooted", { name: ifcClass.name }));
  }
  return draft.create(ifcClass.name, valuesFromJson(draft, ifcClass, attributes));
}

function pickOption(draft: Draft, json: JsonValue, select: SelectType, preferred?: string): NamedType | undefined {
  const options = select.options.filter((option) => option.kind !== "class");
  for (const name of [preferred, naturalType(json)]) {
    const wanted = name === undefined ? undefined : draft.graph.schema.findType(name);
    const option = options.find((candidate) => candidate === wanted);
    if (option) return option;
  }
  const fitting = options.filter((option) => fits(json, underlying(option)));
  if (fitting.length < 2) return fitting[0];
  const names = fitting.map((option) => option.name);
  const message = say("ambiguousValue", { json: JSON.stringify(json), names: names.join(", ") });
  throw new OpRefusal("AmbiguousType", message, undefined, names);
}

function naturalType(json: JsonValue): string | undefined {
  if (typeof json === "string") return json.length > LABEL_WIDTH ? "IfcText" : "IfcLabel";
  if (typeof json === "number")
    return Number.isInteger(json) && Math.abs(json) <= LARGEST_INTEGER ? "IfcInteger" : "IfcReal";
  return typeof json === "boolean" ? "IfcBoolean" : undefined;
}

/** The members of a list must have one type, so in `[1, 2.5]` both are reals. */
function commonType(members: readonly JsonValue[]): string | undefined {
  const types = new Set(members.map(naturalType));
  if (types.size !== 2) return undefined;
  if (types.has("IfcInteger") && types.has("IfcReal")) return "IfcReal";
  return types.has("IfcLabel") && types.has("IfcText") ? "IfcText" : undefined;
}

function fits(json: JsonValue, { kind }: Type): boolean {
  if (Array.isArray(json)) return kind === "list" || kind === "set" || kind === "array";
  if (typeof json === "number") return kind === "real" || kind === "number" || kind === "integer";
  if (typeof json === "boolean") return kind === "boolean" || kind === "logical";
  return kind === "string" || kind === "enumeration";
}
