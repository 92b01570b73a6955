import { say } from "#messages/edits";
import { didYouMean, type Entity, type JsonValue, type PropertySet, problemError } from "#protocol";
import { globalIdOf, isA, isEntity, type KeyedGraph, resolveKey, textOf, typeName } from "../graphs/keyed-graph.ts";
import { attributesOf } from "./json.ts";
import { historyIdOf, readHistory } from "./owner-history.ts";
import { inheritedSetsOf, nameOf, ownSetsOf, propertyIdsOf, readProperty } from "./properties.ts";
import { containerOf, GROUPING, materialOf, type Tie, tiesOf, typeOf } from "./relations.ts";
import { readClassifications } from "./ties.ts";

const SEARCHED = ["Name", "GlobalId", "Tag", "LongName", "ObjectType", "Description"];

export interface EntityQuery {
  /** A class, with its subtypes. */
  readonly type?: string;
  /** Text to look for, in any letter case. */
  readonly q?: string;
  /** The `next` of the page before, or a key. */
  readonly after?: string;
  readonly limit: number;
  /** Ascending: list only these, which a query selected. They may be resources. */
  readonly among?: readonly number[];
}

export interface EntityPage {
  entities: Entity[];
  next?: string;
}

export function readEntity(graph: KeyedGraph, id: number): Entity {
  const bare: Entity = {
    key: graph.keyOf(id),
    globalId: globalIdOf(graph, id),
    instance: id,
    type: typeName(graph, id),
    container: null,
    definedBy: null,
    material: null,
    groups: [],
    classifications: [],
    attributes: attributesOf(graph, id),
    properties: {},
    propertySets: [],
    ownerHistory: null,
  };
  if (!isEntity(graph, id)) return bare;
  const keyOf = (tie: Tie | undefined): string | null => (tie ? graph.keyOf(tie.target) : null);
  const history = historyIdOf(graph, id);
  const inherited = inheritedSetsOf(graph, id).map((set) => readSet(graph, set, "type"));
  const own = ownSetsOf(graph, id).map((set) => readSet(graph, set, "occurrence"));
  return {
    ...bare,
    container: keyOf(containerOf(graph, id)),
    definedBy: keyOf(typeOf(graph, id)),
    material: keyOf(materialOf(graph, id)),
    groups: tiesOf(graph, id, GROUPING).map((tie) => graph.keyOf(tie.target)),
    classifications: readClassifications(graph, id),
    properties: flatten([...inherited, ...own]),
    propertySets: [...own, ...inherited],
    ownerHistory: history === undefined ? null : readHistory(graph, history),
  };
}

function readSet(graph: KeyedGraph, set: number, origin: PropertySet["origin"]): PropertySet {
  return {
    key: graph.keyOf(set),
    globalId: globalIdOf(graph, set),
    name: nameOf(graph, set),
    type: typeName(graph, set),
    origin,
    properties: propertyIdsOf(graph, set).map((id) => readProperty(graph, id)),
  };
}

/** Built from entries, so that a name such as `__proto__` is a name like any other. */
function flatten(sets: readonly PropertySet[]): Entity["properties"] {
  const byName = new Map<string, [string, JsonValue][]>();
  for (const { name, properties } of sets) {
    const values = properties.map((property): [string, JsonValue] => [property.name, property.value]);
    byName.set(name, (byName.get(name) ?? []).concat(values));
  }
  return Object.fromEntries([...byName].map(([name, values]) => [name, Object.fromEntries(values)]));
}

/** In the order of their numbers, which edits do not disturb. */
export function listEntities(graph: KeyedGraph, query: EntityQuery): EntityPage {
  const { type = "IfcRoot", q, after, limit, among } = query;
  const ifcClass = graph.schema.findClass(type);
  if (!ifcClass) {
    const names = graph.schema.classes.map(({ name }) => name);
    throw problemError(
      "bad-request",
      say("noSuchTypeFilter", { schema: graph.schema.name, type, Near: didYouMean(type, names) }),
    );
  }
  const from = after === undefined ? -1 : /^\d+$/.test(after) ? Number(after) : resolveKey(graph, after);
  if (from === undefined) throw problemError("bad-request", say("badCursor", { after }));
  const needle = q?.toLowerCase();
  const matches = (id: number): boolean =>
    !needle || SEARCHED.some((name) => textOf(graph, id, name)?.toLowerCase().includes(needle));
  const entities: Entity[] = [];
  const ids =
    among?.filter((id) => query.type === undefined || isA(graph, id, ifcClass.name)) ??
    Float64Array.from(graph.idsOf(ifcClass)).sort();
  for (const id of ids) {
    if (id <= from || !matches(id)) continue;
    if (entities.length === limit) return { entities, next: String(entities.at(-1)?.instance ?? from) };
    entities.push(readEntity(graph, id));
  }
  return { entities };
}
