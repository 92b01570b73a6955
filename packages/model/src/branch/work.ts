import { Ref } from "#formats";
import type { Conflict, JsonValue, Path } from "#protocol";
import { isA, isEntity, type KeyedGraph, textOf, typeName } from "../graphs/keyed-graph.ts";
import { isRelationship, targetsOf } from "../merge/relationships.ts";
import { movementOf } from "../past/movement.ts";
import { describe } from "../reading/json.ts";
import { isPropertySet, nameOf, ownSetsOf, propertyIdsOf, readProperty } from "../reading/properties.ts";
import { CLASSIFYING } from "../reading/relations.ts";
import { codeOf, titleOf } from "../reading/ties.ts";
import { type Content, slotsOf } from "../revert/content.ts";
import { relatedBy, tiePath } from "../revert/tie-paths.ts";

export type Work = NonNullable<Conflict["lost"]>;

/** The values of a field by what tells them apart. Most fields have one. */
type Fields = Map<string, { readonly path: Path; readonly values: Map<string, () => JsonValue> }>;

/** What a side gave an instance since the base, all of which a deletion would lose. What it only took away is no loss. */
export function workOn(id: number, base: KeyedGraph, side: KeyedGraph, content: Content): Work {
  const [was, is] = [fieldsOf(base, id, content), fieldsOf(side, id, content)];
  const show = (values: (() => JsonValue)[]): JsonValue =>
    values.length > 1 ? values.map((value) => value()) : (values.at(0)?.() ?? null);
  return [...is].flatMap(([name, { path, values }]) => {
    const old = was.get(name)?.values ?? new Map<string, () => JsonValue>();
    const gained = [...values].filter(([print]) => !old.has(print)).map(([, value]) => value);
    if (gained.length === 0 || (path[0] === "ObjectPlacement" && isOnlyRehung(id, base, side))) return [];
    const dropped = [...old].filter(([print]) => !values.has(print)).map(([, value]) => value);
    return [{ path, before: show(dropped), after: show(gained) }];
  });
}

/** Deleting a wall hangs its door on something else, and leaves it where it is. */
export function isOnlyRehung(id: number, base: KeyedGraph, side: KeyedGraph): boolean {
  const movement = movementOf(base, id, side, id);
  return movement !== undefined && Object.keys(movement).length === 0;
}

function fieldsOf(graph: KeyedGraph, id: number, content: Content): Fields {
  const fields: Fields = new Map();
  const add = (path: Path, print: string | number, value: () => JsonValue): void => {
    const name = JSON.stringify(path);
    const field = fields.get(name) ?? { path, values: new Map() };
    fields.set(name, field);
    field.values.set(String(print), value);
  };
  const named = (other: number): JsonValue =>
    isEntity(graph, other) ? (textOf(graph, other, "Name") ?? graph.keyOf(other)) : titleOf(graph, other);
  add(["type"], graph.keywordOf(id) ?? "", () => typeName(graph, id));
  for (const [name, index] of slotsOf(graph, id)) {
    const value = graph.attribute(id, index);
    if (value === null || name === "HasPropertySets") continue;
    add([name], content.ofAttribute(graph, id, name, index), () => describe(graph, value));
  }
  if (!isEntity(graph, id)) return fields;
  for (const set of ownSetsOf(graph, id)) {
    for (const property of propertyIdsOf(graph, set)) {
      const path = [nameOf(graph, set), nameOf(graph, property)];
      add(path, content.ofInstance(graph, property), () => readProperty(graph, property).value);
    }
  }
  for (const { source, attribute } of graph.referrers(id)) {
    if (!isRelationship(graph, source)) {
      add(["usedBy"], source, () => describe(graph, new Ref(source)));
    } else if (graph.classOf(source)?.attributes[attribute]?.name.startsWith("Relating")) {
      for (const member of relatedBy(graph, source)) {
        add(["holds"], `${graph.keywordOf(source)} ${member}`, () => named(member));
      }
    } else {
      for (const target of targetsOf(graph, source).filter((each) => !isPropertySet(graph, each))) {
        const show = (): JsonValue => (isA(graph, source, CLASSIFYING.type) ? codeOf(graph, target) : named(target));
        add(tiePath(graph, source), content.ofInstance(graph, target), show);
      }
    }
  }
  return fields;
}
