import { mapRefs } from "#formats";
import { ownKey } from "../global-id.ts";
import { isA, isEntity, type KeyedGraph } from "../graphs/keyed-graph.ts";
import type { Overlay } from "../graphs/overlay.ts";
import type { Three } from "../merge/three-way.ts";
import { traitsOf } from "../merge/traits.ts";
import { edgesIn } from "../ops/ownership.ts";
import { numbersBetween } from "./differences.ts";
import { Digests } from "./digest.ts";

/** Gives instances other numbers, which must be free, and makes all references follow. */
export function renumber(graph: Overlay, numbers: ReadonlyMap<number, number>): void {
  const next = (id: number): number => numbers.get(id) ?? id;
  const holders = new Map<number, Set<number>>();
  for (const id of numbers.keys()) {
    for (const { source, attribute } of graph.referrers(id)) {
      if (!numbers.has(source)) holders.set(source, (holders.get(source) ?? new Set<number>()).add(attribute));
    }
  }
  for (const [source, attributes] of holders) {
    for (const index of attributes) graph.set(source, index, mapRefs(graph.attribute(source, index), next));
  }
  for (const [id, number] of numbers) {
    const keyword = graph.keywordOf(id);
    if (keyword === undefined) continue;
    const key = !isEntity(graph, id) ? undefined : graph.keyOf(id) === ownKey(id) ? ownKey(number) : graph.keyOf(id);
    const args = graph.args(id).map((value) => mapRefs(value, next));
    const formerKeys = graph.formerKeys(id);
    graph.delete(id);
    graph.put(number, keyword, args, key, undefined, formerKeys);
  }
}

export const createdIn = (graph: KeyedGraph, base: KeyedGraph): number[] =>
  [...numbersBetween(base, graph)].filter((id) => graph.has(id) && !base.has(id));

/**
 * For what ours created, the instance of theirs that is the same thing: an entity with its key, or a material, a
 * classification or the like that both sides made alike.
 */
export function findTwins([base, ours, theirs]: Three<KeyedGraph>, created: readonly number[]): Map<number, number> {
  const digests = new Digests();
  const printOf = (graph: KeyedGraph, id: number): string | undefined => {
    if (!isShared(graph, id)) return undefined;
    const looks = edgesIn(graph, id, "describes").map(({ source }) => digests.ofInstance(graph, source));
    return `${digests.ofInstance(graph, id)} ${looks.sort()}`;
  };
  const waiting = new Map<string, number[]>();
  for (const id of created.some((each) => isShared(ours, each)) ? createdIn(theirs, base) : []) {
    const print = ours.has(id) ? undefined : printOf(theirs, id);
    if (print !== undefined) waiting.get(print)?.push(id) ?? waiting.set(print, [id]);
  }
  const holderIn = (graph: KeyedGraph, key: string): number | undefined =>
    graph.withGlobalId(key).find((id) => graph.keyOf(id) === key && !ours.has(id));
  const twins = new Map<number, number>();
  for (const id of created) {
    if (theirs.has(id)) continue;
    const twin = isEntity(ours, id)
      ? (holderIn(theirs, ours.keyOf(id)) ?? holderIn(base, ours.keyOf(id)))
      : waiting.size > 0
        ? waiting.get(printOf(ours, id) ?? "")?.shift()
        : undefined;
    if (twin !== undefined) twins.set(id, twin);
  }
  return twins;
}

/** One thing that many refer to, or what describes such a thing. A type's shape is its own, however alike. */
function isShared(graph: KeyedGraph, id: number): boolean {
  const ifcClass = graph.classOf(id);
  if (!ifcClass || isA(graph, id, "IfcOwnerHistory") || isA(graph, id, "IfcRepresentationMap")) return false;
  const describers = ["IfcMaterialDefinitionRepresentation", "IfcMaterialProperties"];
  return traitsOf(ifcClass).lasting || describers.some((name) => ifcClass.isA(name));
}
