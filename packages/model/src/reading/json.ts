import { Binary, Enum, Int, LongInt, Raw, Ref, Typed, type Value } from "#formats";
import type { JsonValue } from "#protocol";
import { type KeyedGraph, typeName } from "../graphs/keyed-graph.ts";

const TRUTH_VALUES = new Map<string, JsonValue>([
  ["T", true],
  ["F", false],
  ["U", "UNKNOWN"],
]);

/** A change spells out a resource made of at most this many instances. */
const SPELLED_OUT = 16;
/** These lead to what belongs to others. */
const ALWAYS_REFERENCES = new Set(["PlacementRelTo", "ContextOfItems"]);

type RefWriter = (id: number) => JsonValue;

export function toJson(graph: KeyedGraph, value: Value, writeRef?: RefWriter): JsonValue {
  if (typeof value === "number") return Number.isFinite(value) ? value + 0 : String(value);
  if (value === null || typeof value === "string") return value;
  if (value instanceof Ref) return writeRef ? writeRef(value.id) : { ref: graph.keyOf(value.id) };
  if (Array.isArray(value)) return value.map((item) => toJson(graph, item, writeRef));
  // Most readers of JSON would round it as a number.
  if (value instanceof LongInt) return value.digits;
  if (value instanceof Int) return value.value;
  if (value instanceof Enum) return TRUTH_VALUES.get(value.name) ?? value.name;
  if (value instanceof Binary) return value.digits;
  if (value instanceof Raw) return { type: "unreadable", value: value.text };
  if (!(value instanceof Typed)) return null;
  const type = graph.schema.findType(value.keyword)?.name ?? value.keyword;
  return { type, value: toJson(graph, value.value, writeRef) };
}

/** Those of an unknown class go by position. The owner history is left out, since it has a view of its own. */
export function attributesOf(graph: KeyedGraph, id: number, writeRef?: RefWriter): Record<string, JsonValue> {
  const ifcClass = graph.classOf(id);
  if (!ifcClass) return Object.fromEntries(graph.args(id).map((value, index) => [index, toJson(graph, value)]));
  const attributes: Record<string, JsonValue> = {};
  for (const { name, index, derived } of ifcClass.attributes) {
    if (derived || name === "OwnerHistory") continue;
    attributes[name] = toJson(graph, graph.attribute(id, index), ALWAYS_REFERENCES.has(name) ? undefined : writeRef);
  }
  return attributes;
}

/** A value for the record of a change, where a small resource must stay readable after it is gone. */
export function describe(graph: KeyedGraph, value: Value): JsonValue {
  let budget = SPELLED_OUT;
  const spellOut: RefWriter = (id) =>
    graph.classOf(id)?.rooted === false && budget-- > 0
      ? { type: typeName(graph, id), attributes: attributesOf(graph, id, spellOut) }
      : { ref: graph.keyOf(id) };
  const spelled = toJson(graph, value, spellOut);
  return budget >= 0 ? spelled : toJson(graph, value);
}

export const sameJson = (a: JsonValue, b: JsonValue): boolean =>
  a === b || (typeof a === "object" && typeof b === "object" && JSON.stringify(a) === JSON.stringify(b));
