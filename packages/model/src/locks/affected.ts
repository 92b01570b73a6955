import { Ref, refsIn } from "#formats";
import type { Graph, Touch } from "../graph.ts";
import { isA, isEntity } from "../graphs/keyed-graph.ts";
import { memberDelta, touchesOf } from "../graphs/writes.ts";
import type { Draft } from "../ops/draft.ts";
import { worldFrame } from "../ops/frames.ts";
import { roleOf } from "../ops/ownership.ts";
import { isPropertySet, ownersOfSet } from "../reading/properties.ts";
import { referredBy } from "../reading/relations.ts";
import type { Subject } from "../subject.ts";
import { HOLDING } from "./scope.ts";

/** Relative. Tying a placement to another parent leaves noise of about this size. */
const SAME_PLACE = 1e-9;

/**
 * The entities that a draft alters, as a lock sees it: those that show a change, those that it restyles or carries
 * along, and those whose property sets, associations or place in a whole it edits.
 */
export function affectedBy(draft: Draft, subjects: readonly Subject[]): Set<number> {
  const { before, graph: after } = draft;
  const touched = touchesOf(after);
  const users = usersOf(draft, alteredResources(draft, touched));
  const affected = new Set<number>();
  for (const id of new Set([...subjects.map((subject) => subject.id), ...users])) {
    affected.add(id);
    const owners = isPropertySet(before, id) ? ownersOfSet(before, id) : [];
    const members = membersAffected(draft, id, users.has(id) ? undefined : touched.get(id));
    for (const other of [...owners, ...members]) affected.add(other);
  }
  return affected;
}

/** A relationship that only gains or loses members leaves its other members alone. */
function membersAffected({ before, graph: after }: Draft, id: number, touch: Touch | undefined): number[] {
  const ifcClass = after.classOf(id) ?? before.classOf(id);
  const name = ifcClass?.isA("IfcRelAssociates")
    ? "RelatedObjects"
    : HOLDING.find(({ type }) => ifcClass?.isA(type))?.members;
  const index = name === undefined ? undefined : ifcClass?.attribute(name)?.index;
  if (name === undefined || index === undefined) return [];
  const onlyMembers = touch?.kind === "edited" && [...touch.attributes].every((changed) => changed === index);
  if (!onlyMembers) return [...referredBy(before, id, name), ...referredBy(after, id, name)];
  const delta = touch.attributes.has(index)
    ? memberDelta(refsIn(before.attribute(id, index)), refsIn(after.attribute(id, index)))
    : touch.members.get(index);
  return delta ? [...delta.added, ...delta.removed] : [];
}

/** Those that were edited in place, and those that gained or lost a description, such as a style. */
function alteredResources({ before, graph: after }: Draft, touched: ReadonlyMap<number, Touch>): Set<number> {
  const altered = new Set<number>();
  for (const id of touched.keys()) {
    if (isEntity(before, id) || isEntity(after, id)) continue;
    for (const each of [id, ...describedBy(before, id), ...describedBy(after, id)]) {
      if (before.has(each) && after.has(each)) altered.add(each);
    }
  }
  return altered;
}

/** What a resource describes alone. A layer, which lists many, belongs to none of them. */
function describedBy(graph: Graph, source: number): number[] {
  return (graph.classOf(source)?.attributes ?? []).flatMap(({ index: attribute }) => {
    if (roleOf(graph, { source, attribute }) !== "describes" || graph.memberCount(source, attribute)) return [];
    const value = graph.attribute(source, attribute);
    return value instanceof Ref ? [value.id] : [];
  });
}

function usersOf(draft: Draft, resources: Set<number>): Set<number> {
  const { graph } = draft;
  const users = new Set<number>();
  for (const id of resources) {
    if (isEntity(graph, id)) users.add(id);
    if (isEntity(graph, id) || isA(graph, id, "IfcOwnerHistory")) continue;
    for (const described of describedBy(graph, id)) resources.add(described);
    for (const edge of graph.referrers(id)) {
      const role = roleOf(graph, edge);
      if (role === "uses" || (role === "isPlacedBy" && hasMoved(draft, edge.source))) resources.add(edge.source);
    }
  }
  return users;
}

export function hasMoved({ before, graph: after }: Record<"before" | "graph", Graph>, placement: number): boolean {
  const [old, now] = [worldFrame(before, placement), worldFrame(after, placement)];
  if (!old || !now) return true;
  return (["origin", "x", "z"] as const).some((part) => {
    const noise = SAME_PLACE * Math.max(1, Math.hypot(...old[part]));
    return old[part].some((value, axis) => Math.abs(value - now[part][axis]) > noise);
  });
}
