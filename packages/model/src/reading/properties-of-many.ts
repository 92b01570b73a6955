import { eachInSteps, type Steps } from "#formats";
import type { HeldValue, PropertyNames, PropertyValues } from "#protocol";
import { isEntity, type KeyedGraph, resolveKey } from "../graphs/keyed-graph.ts";
import { inheritedSetsOf, nameOf, ownSetsOf, propertyIdsOf, readProperty } from "./properties.ts";

const ENTITIES_PER_STEP = 8;

/** Each entity is read within one step, so commits may land between the steps. Returns the keys that name nothing. */
function* eachEntity(
  graph: KeyedGraph,
  keys: readonly string[],
  visit: (id: number, key: string) => void,
): Steps<string[]> {
  const missing: string[] = [];
  const take = (key: string): void => {
    const id = resolveKey(graph, key);
    if (id === undefined) missing.push(key);
    else if (isEntity(graph, id)) visit(id, key);
  };
  yield* eachInSteps(new Set(keys), take, ENTITIES_PER_STEP);
  return missing;
}

/** The sets and properties that any of the entities has, itself or from its type. */
export function* readPropertyNames(graph: KeyedGraph, keys: readonly string[]): Steps<Omit<PropertyNames, "revision">> {
  const names = new Map<string, Set<string>>();
  const visited = new Set<number>();
  const missing = yield* eachEntity(graph, keys, (id) => {
    for (const set of [...ownSetsOf(graph, id), ...inheritedSetsOf(graph, id)]) {
      if (visited.has(set)) continue;
      visited.add(set);
      const setName = nameOf(graph, set);
      const properties = names.get(setName) ?? new Set();
      for (const property of propertyIdsOf(graph, set)) properties.add(nameOf(graph, property));
      names.set(setName, properties);
    }
  });
  const sets = [...names.keys()].sort().map((name) => ({ name, properties: [...(names.get(name) ?? [])].sort() }));
  return { missing, sets };
}

/** One property of many entities. As in an entity's `properties`, its own value hides its type's, and the last shows. */
export function* readPropertyValues(
  graph: KeyedGraph,
  { keys, pset, name }: { readonly keys: readonly string[]; readonly pset: string; readonly name: string },
  termsOf: (property: number) => Pick<HeldValue, "unit" | "items">,
): Steps<Omit<PropertyValues, "revision">> {
  const values: HeldValue[] = [];
  const isWanted = (set: number): boolean => nameOf(graph, set) === pset;
  const missing = yield* eachEntity(graph, keys, (id, key) => {
    const own = ownSetsOf(graph, id).filter(isWanted);
    for (const set of [...inheritedSetsOf(graph, id).filter(isWanted), ...own].reverse()) {
      const property = propertyIdsOf(graph, set).findLast((each) => nameOf(graph, each) === name);
      if (property === undefined) continue;
      const { type, valueType, value, ref } = readProperty(graph, property);
      const setKey = own.length > 1 ? graph.keyOf(own.includes(set) ? set : own[0]) : undefined;
      values.push({ key, type, valueType, value, ref, pset: setKey, ...termsOf(property) });
      return;
    }
  });
  return { missing, values };
}
