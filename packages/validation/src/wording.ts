import { Binary, Enum, Int, Raw, Ref, Typed, type Value } from "#formats";
import type { Graph } from "#model";
import { type Type, underlying } from "#schema";

const MAX_SHOWN = 80;
const MAX_LISTED = 8;

/** A value much as a file has it, but with text unescaped. Different values are spelled differently. */
export function spell(value: Value): string {
  if (value === null) return "$";
  if (typeof value === "string") return `'${value.replaceAll("'", "''")}'`;
  if (typeof value === "number") return /^-?\d+$/.test(String(value)) ? `${value}.` : String(value);
  if (Array.isArray(value)) return `(${value.map(spell).join(",")})`;
  if (value instanceof Ref) return `#${value.id}`;
  if (value instanceof Int) return value.digits;
  if (value instanceof Enum) return `.${value.name}.`;
  if (value instanceof Typed) return `${value.keyword}(${spell(value.value)})`;
  if (value instanceof Binary) return `"${value.digits}"`;
  return value instanceof Raw ? value.text : "*";
}

export function show(value: Value): string {
  const text = spell(value);
  return text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN).replace(/[\ud800-\udbff]$/, "")}…` : text;
}

/** Such as `IfcWall #12 'North wall'`. */
export function nameInstance(graph: Graph, id: number): string {
  const ifcClass = graph.classOf(id);
  const attribute = ifcClass?.attribute("Name");
  const name = attribute ? graph.attribute(id, attribute.index) : null;
  const keyword = graph.keywordOf(id) ?? "";
  const type = (ifcClass?.keyword === keyword ? ifcClass : graph.schema.findClass(keyword))?.name ?? keyword;
  const instance = type ? `${type} #${id}` : `#${id}`;
  return typeof name === "string" && name ? `${instance} ${show(name)}` : instance;
}

export function nameInstances(graph: Graph, ids: readonly number[]): string {
  const named = ids.slice(0, 3).map((id) => nameInstance(graph, id));
  return named.join(", ") + (ids.length > named.length ? ` and ${ids.length - named.length} more` : "");
}

export function listSome(names: readonly string[], limit: number = MAX_LISTED): string {
  return names.slice(0, limit).join(", ") + (names.length > limit ? ` or ${names.length - limit} others` : "");
}

export function nameBounds({ min, max }: { readonly min: number; readonly max: number }): string {
  if (min === max) return `exactly ${min}`;
  if (max === Infinity) return `at least ${min}`;
  return min === 0 ? `at most ${max}` : `${min} to ${max}`;
}

const SIMPLE_TYPES = {
  integer: "a whole number, without a point",
  real: "a real number, written with a point",
  number: "a number",
  string: "text",
  boolean: "true or false",
  logical: "true, false or unknown",
  binary: "binary data",
} as const;

/** What a type takes, to follow "must be". */
export function nameType(type: Type): string {
  if (type.kind === "defined") return `${nameType(underlying(type))} (${type.name})`;
  if (type.kind === "class") return `a reference to an ${type.name}`;
  if (type.kind === "enumeration") return `an ${type.name}: ${listSome(type.items, 24)}`;
  if (type.kind === "select") return `an ${type.name}: ${listSome(type.options.map((option) => option.name))}`;
  if ("of" in type) return `a list in which each member is ${nameType(type.of)}`;
  return SIMPLE_TYPES[type.kind];
}
