import { say } from "#messages/edits";
import { type JsonValue, type Op, problemError } from "#protocol";
import { type KeyedGraph, resolveKey } from "../graphs/keyed-graph.ts";
import { inheritedSetsOf, nameOf, ownSetsOf, valuesOf } from "../reading/properties.ts";

/** What an op allows for the name of a set or a property. */
const MAX_NAME_LENGTH = 255;

export type PropertyOp = Extract<Op, { op: "setProperty" | "removeProperty" }>;

interface FlatProperty {
  /** The set whose value shows: the entity's own before its type's, and the last of several with one name. */
  readonly set: number;
  readonly name: string;
  readonly value: JsonValue;
}

/** An entity's properties and quantities, its type's included, by `Set.Name` and in the order of those keys. */
export function flatProperties(graph: KeyedGraph, id: number): Map<string, JsonValue> {
  const entries = [...byFlatKey(graph, id)].sort(([a], [b]) => (a < b ? -1 : 1));
  return new Map(entries.map(([key, { value }]) => [key, value]));
}

/**
 * The op that writes a flat key, or removes it if `value` is undefined. A new key belongs to the entity's set with the
 * longest name that it starts with, or else is split at its first dot. A key that names nothing is a `bad-request`.
 */
export function propertyOp(graph: KeyedGraph, id: number, key: string, value: JsonValue | undefined): PropertyOp {
  const address = { id: graph.keyOf(id), ...(heldAddress(graph, id, key) ?? newAddress(graph, id, key)) };
  return value === undefined ? { op: "removeProperty", ...address } : { op: "setProperty", ...address, value };
}

const setsOf = (graph: KeyedGraph, id: number): number[] => [...inheritedSetsOf(graph, id), ...ownSetsOf(graph, id)];

/** Where `A` with `B.C` meets `A.B` with `C`, the set with the longer name is quoted: `"A.B".C`. */
function byFlatKey(graph: KeyedGraph, id: number): Map<string, FlatProperty> {
  const sets = setsOf(graph, id).map((set) => ({ set, setName: nameOf(graph, set) }));
  const found = new Map<string, FlatProperty & { setName: string }>();
  for (const { set, setName } of sets.sort((a, b) => a.setName.length - b.setName.length)) {
    for (const [name, value] of valuesOf(graph, [set])) {
      let prefix = setName;
      while ((found.get(`${prefix}.${name}`)?.setName ?? setName) !== setName) prefix = JSON.stringify(prefix);
      found.set(`${prefix}.${name}`, { set, setName, name, value });
    }
  }
  return found;
}

function heldAddress(graph: KeyedGraph, id: number, key: string): { pset: string; name: string } | undefined {
  const held = byFlatKey(graph, id).get(key);
  if (!held) return undefined;
  const setName = nameOf(graph, held.set);
  const namesakes = ownSetsOf(graph, id).filter((set) => nameOf(graph, set) === setName);
  const nameWillDo = namesakes.length < 2 && isName(setName) && resolveKey(graph, setName) === undefined;
  return { pset: nameWillDo ? setName : graph.keyOf(held.set), name: held.name };
}

function newAddress(graph: KeyedGraph, id: number, key: string): { pset: string; name: string } {
  const dot = setsOf(graph, id)
    .map((set) => nameOf(graph, set))
    .reduce((at, setName) => (key.startsWith(`${setName}.`) ? Math.max(at, setName.length) : at), key.indexOf("."));
  const [pset, name] = [key.slice(0, Math.max(dot, 0)), key.slice(dot + 1)];
  if (isName(pset) && isName(name)) return { pset, name };
  const rule = say("propertyKeyForm", { max: MAX_NAME_LENGTH });
  throw problemError("bad-request", say("badPropertyKey", { key: JSON.stringify(key.slice(0, 80)), Rule: rule }));
}

const isName = (text: string): boolean => text.length > 0 && text.length <= MAX_NAME_LENGTH;
