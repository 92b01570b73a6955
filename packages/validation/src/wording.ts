import { Binary, Enum, Int, Raw, Ref, Typed, type Value } from "#formats";
import { say } from "#messages/findings";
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
  const names = named.join(", ");
  return ids.length > named.length ? say("namesAndMore", { names, n: ids.length - named.length }) : names;
}

export function listSome(names: readonly string[], limit: number = MAX_LISTED): string {
  const listed = names.slice(0, limit).join(", ");
  return names.length > limit ? say("orOthers", { names: listed, n: names.length - limit }) : listed;
}

export function nameBounds({ min, max }: { readonly min: number; readonly max: number }): string {
  if (min === max) return say("exactly", { min });
  if (max === Infinity) return say("atLeast", { min });
  return min === 0 ? say("atMost", { max }) : say("between", { min, max });
}

const SIMPLE_TYPES = {
  integer: say("integer"),
  real: say("real"),
  number: say("number"),
  string: say("text"),
  boolean: say("boolean"),
  logical: say("logical"),
  binary: say("binary"),
} as const;

/** What a type takes, to follow "must be". */
export function nameType(type: Type): string {
  if (type.kind === "defined") return say("definedType", { Type: nameType(underlying(type)), name: type.name });
  if (type.kind === "class") return say("reference", { name: type.name });
  if (type.kind === "enumeration") return say("choice", { name: type.name, Options: listSome(type.items, 24) });
  if (type.kind === "select")
    return say("choice", { name: type.name, Options: listSome(type.options.map((option) => option.name)) });
  if ("of" in type) return say("list", { Member: nameType(type.of) });
  return SIMPLE_TYPES[type.kind];
}
