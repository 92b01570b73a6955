import { eachInSteps, mapRefs, Ref, refsIn, type Steps, type Value } from "#formats";
import { isA, isEntity, type KeyedGraph, resolveKey } from "../graphs/keyed-graph.ts";
import type { Draft } from "../ops/draft.ts";
import { historyIdOf } from "../reading/owner-history.ts";
import { GROUPING, PROPERTIES, referredBy, relationshipsTo, TYPING } from "../reading/relations.ts";

const OWNER_HISTORY = 1;
/** In some schema a type, a property set or a group has at most one of these. */
const ONE_PER_TARGET = [TYPING, PROPERTIES, GROUPING];

/**
 * Puts deleted entities back beside the living, with the resources and relationships that the schema wants them to
 * have. Numbers are never used twice in a model, so each takes its own. Returns those that it put back.
 */
export function* restoreDeleted(draft: Draft, baseline: KeyedGraph, deleted: readonly number[]): Steps<number[]> {
  const { graph } = draft;
  const gone = new Set(deleted);
  const objects = new Set(deleted.filter((id) => !isA(baseline, id, "IfcRelationship")));
  const wanted = new Map<number, Value[]>([...objects].map((id) => [id, [...baseline.args(id)]]));
  const heirs = new Map<number, number>();
  for (const id of gone) {
    const args = objects.has(id) ? undefined : amongDeleted(baseline, id, objects);
    if (!args) continue;
    const heir = heirOf(graph, baseline, id);
    if (heir === undefined) wanted.set(id, args);
    else heirs.set(id, heir);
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
  yield* eachInSteps(wanted, ([id, args]) => {
    const rooted = isEntity(baseline, id);
    const values = args.map((value, at) => (rooted && at === OWNER_HISTORY ? historyOf(id) : mapRefs(value, current)));
    graph.put(id, baseline.keywordOf(id) ?? "", values, rooted ? baseline.keyOf(id) : undefined);
  });
  yield* eachInSteps(objects, (id) => {
    for (const { source, attribute } of [...baseline.referrers(id)].sort((a, b) => a.source - b.source)) {
      const listing = baseline.classOf(source)?.attributes[attribute];
      const holder = heirs.get(source) ?? (gone.has(source) ? undefined : source);
      if (holder === undefined || !listing || !isA(graph, holder, "IfcRelationship")) continue;
      if (graph.memberCount(holder, attribute) !== undefined) draft.addMember(holder, listing, id);
    }
  });
  return entities;
}

/** The relationship that now stands where a deleted one did, for a target that may have only one. */
function heirOf(graph: KeyedGraph, baseline: KeyedGraph, relationship: number): number | undefined {
  const kind = ONE_PER_TARGET.find(({ type }) => isA(baseline, relationship, type));
  const targets = kind ? referredBy(baseline, relationship, kind.target) : [];
  return kind && targets.length === 1 ? relationshipsTo(graph, targets[0], kind).at(0) : undefined;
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
