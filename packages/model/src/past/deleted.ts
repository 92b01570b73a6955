import { mapRefs, Ref, refsIn, type Value } from "#formats";
import { isA, isEntity, type KeyedGraph, resolveKey } from "../graphs/keyed-graph.ts";
import type { Draft } from "../ops/draft.ts";
import { historyIdOf } from "../reading/owner-history.ts";

const OWNER_HISTORY = 1;

/**
 * Puts deleted entities back beside the living, with the resources and relationships that the schema wants them to
 * have. Numbers are never used twice in a model, so each takes its own. Returns those that it put back.
 */
export function restoreDeleted(draft: Draft, baseline: KeyedGraph, deleted: readonly number[]): number[] {
  const { graph } = draft;
  const gone = new Set(deleted);
  const objects = new Set(deleted.filter((id) => !isA(baseline, id, "IfcRelationship")));
  const wanted = new Map<number, Value[]>([...objects].map((id) => [id, [...baseline.args(id)]]));
  for (const id of gone) {
    const args = objects.has(id) ? undefined : amongDeleted(baseline, id, objects);
    if (args) wanted.set(id, args);
  }
  const entities = [...wanted.keys()];
  const current = (id: number): number => {
    if (graph.has(id) || !baseline.has(id) || wanted.has(id)) return id;
    if (isEntity(baseline, id)) return resolveKey(graph, baseline.keyOf(id)) ?? id;
    wanted.set(id, [...baseline.args(id)]);
    return id;
  };
  const histories = new Map<number, number>();
  // The number of an old history may hold a newer stamp by now.
  const historyOf = (id: number): Value => {
    const old = historyIdOf(baseline, id);
    if (old === undefined) return null;
    const copy = histories.get(old) ?? graph.nextId;
    const args = baseline.args(old).map((value) => mapRefs(value, current));
    if (!histories.has(old)) graph.put(copy, "IFCOWNERHISTORY", args, undefined);
    histories.set(old, copy);
    return new Ref(copy);
  };
  for (const [id, args] of wanted) {
    const rooted = isEntity(baseline, id);
    const values = args.map((value, at) => (rooted && at === OWNER_HISTORY ? historyOf(id) : mapRefs(value, current)));
    graph.put(id, baseline.keywordOf(id) ?? "", values, rooted ? baseline.keyOf(id) : undefined);
  }
  for (const id of objects) {
    for (const { source, attribute } of [...baseline.referrers(id)].sort((a, b) => a.source - b.source)) {
      const listing = baseline.classOf(source)?.attributes[attribute];
      const survives = !gone.has(source) && isA(graph, source, "IfcRelationship");
      if (survives && listing && graph.memberCount(source, attribute) !== undefined)
        draft.addMember(source, listing, id);
    }
  }
  return entities;
}

/** A deleted relationship without its living members, whose place another one has taken. Undefined if none is left. */
function amongDeleted(baseline: KeyedGraph, relationship: number, objects: ReadonlySet<number>): Value[] | undefined {
  const args = [...baseline.args(relationship)];
  for (const { name, index } of baseline.classOf(relationship)?.attributes ?? []) {
    if (!name.startsWith("Related") || refsIn(args[index] ?? null).length === 0) continue;
    const members = refsIn(args[index]).filter((id) => objects.has(id));
    if (members.length === 0) return undefined;
    if (Array.isArray(args[index])) args[index] = members.map((id) => new Ref(id));
  }
  return args;
}
