import { Ref, type Value } from "#formats";
import type { Conflict, JsonValue, Path } from "#protocol";
import type { FieldLog, Mark } from "../field-log.ts";
import { globalIdOf, type KeyedGraph, typeName } from "../graphs/keyed-graph.ts";
import { describe } from "../reading/json.ts";
import { readProperty } from "../reading/properties.ts";
import { isProperty } from "./traits.ts";

/** No user has an empty name, so every change is someone else's, that of the merge's author too. */
export const NOBODY = { user: "", application: "" };

export const newest = (marks: readonly Mark[]): Mark | undefined =>
  marks.toSorted((a, b) => b.revision - a.revision).at(0);

/** Who deleted an entity, or last changed a field of it after revision `since`. */
export function lastChange(log: FieldLog, key: string, path: Path, since: number): Mark | undefined {
  const known = log.get(key);
  if (known && "deleted" in known) return known.deleted;
  return newest(log.changesSince(key, path, since, NOBODY).map(({ mark }) => mark));
}

/** How a conflict names its instance. */
export function subjectOf(graph: KeyedGraph, id: number): Pick<Conflict, "key" | "globalId" | "type"> {
  return { key: graph.keyOf(id), globalId: globalIdOf(graph, id), type: typeName(graph, id) };
}

/** How a conflict shows a value. People think of a property as its value. */
export function shown(graph: KeyedGraph, value: Value): JsonValue {
  return value instanceof Ref && isProperty(graph, value.id)
    ? readProperty(graph, value.id).value
    : describe(graph, value);
}
