import { Ref, type Value } from "#formats";
import type { Graph } from "../graph.ts";

/** A graph whose instances also go by the keys that users see. */
export interface KeyedGraph extends Graph {
  /** The lowest number that was never used or referred to. */
  readonly nextId: number;
  /** `#n` for a resource, and for a missing instance. */
  keyOf(id: number): string;
  /** Whether an entity of the imported file had this GlobalId as its key. */
  importedKey(globalId: string): boolean;
  /** The keys that an entity had before it took another GlobalId, the oldest first. */
  formerKeys(id: number): readonly string[];
  /** The entities that once had this key. */
  withFormerKey(key: string): readonly number[];
}

export const NO_KEYS: readonly string[] = [];

export function resolveKey(graph: KeyedGraph, key: string): number | undefined {
  if (/^[#~]\d+$/.test(key)) {
    const id = Number(key.slice(1));
    const isNamed = key[0] === "#" || graph.keyOf(id) === key || graph.formerKeys(id).includes(key);
    return graph.has(id) && isNamed ? id : undefined;
  }
  const holders = graph.withGlobalId(key);
  const keyed = holders.find((id) => graph.keyOf(id) === key);
  if (keyed !== undefined) return keyed;
  const former = graph.withFormerKey(key);
  if (former.length > 0) return Math.max(...former);
  // A malformed or repaired GlobalId finds its entity too, but a deleted entity's must not find its duplicate.
  return holders.length === 1 && !graph.importedKey(key) ? holders[0] : undefined;
}

/** Whether an entity that both graphs have took another GlobalId. */
export const isRekeyed = (before: KeyedGraph, after: KeyedGraph, id: number): boolean =>
  after.formerKeys(id).length > 0 && before.has(id) && before.keyOf(id) !== after.keyOf(id);

export const isEntity = (graph: Graph, id: number): boolean => graph.classOf(id)?.rooted === true;

export const isA = (graph: Graph, id: number, name: string): boolean => graph.classOf(id)?.isA(name) === true;

/** The schema's spelling of the class, or the file's where the schema lacks it. */
export function typeName(graph: Graph, id: number): string {
  const ifcClass = graph.classOf(id);
  const keyword = graph.keywordOf(id) ?? "";
  if (ifcClass?.keyword === keyword) return ifcClass.name;
  return graph.schema.findClass(keyword)?.name ?? keyword;
}

export function attributeValue(graph: Graph, id: number, name: string): Value {
  const attribute = graph.classOf(id)?.attribute(name);
  return attribute ? graph.attribute(id, attribute.index) : null;
}

export function textOf(graph: Graph, id: number, name: string): string | undefined {
  const value = attributeValue(graph, id, name);
  return typeof value === "string" ? value : undefined;
}

/** Undefined for a dangling reference too. */
export function targetOf(graph: Graph, id: number, name: string): number | undefined {
  const value = attributeValue(graph, id, name);
  return value instanceof Ref && graph.has(value.id) ? value.id : undefined;
}

export function globalIdOf(graph: Graph, id: number): string | null {
  return isEntity(graph, id) ? (textOf(graph, id, "GlobalId") ?? null) : null;
}

/** How a message names an instance. */
export function labelOf(graph: KeyedGraph, id: number): string {
  const name = textOf(graph, id, "Name");
  return `${typeName(graph, id)} ${name ? `'${name}' (${graph.keyOf(id)})` : graph.keyOf(id)}`;
}
