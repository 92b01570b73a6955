import { Ref, refsIn } from "#formats";
import { isEntity } from "../graphs/keyed-graph.ts";
import { isRelationship, memberListOf } from "../merge/relationships.ts";
import { NONE } from "../merge/three-way.ts";
import { isSet } from "../merge/traits.ts";
import { nameOf, ownersOfSet, ownSetsOf } from "../reading/properties.ts";
import { containerOf, membersOf, referredBy, VOIDING } from "../reading/relations.ts";
import { mix } from "./hashing.ts";
import type { Side } from "./side.ts";
import { type FileMerge, refTo } from "./values.ts";

/** Where a relationship has its members, or NONE where the file has no list there. */
export function membersIndex({ graph }: Side, id: number): number {
  const index = memberListOf(graph, id)?.index ?? NONE;
  return graph.memberCount(id, index) === undefined ? NONE : index;
}

/** The entities that a relationship names singly. */
export function endsOf({ graph }: Side, id: number): number[] {
  return graph.args(id).flatMap((value) => (value instanceof Ref && isEntity(graph, value.id) ? [value.id] : []));
}

/** Finds what one side deleted and the other went on working on. Where the work stands, the deletion is forgotten. */
export function settleDeletions(merge: FileMerge): void {
  const { base, file, head } = merge.sides;
  for (const old of merge.sides.missing) {
    const [filed, current] = [file.twin(base, old), head.twin(base, old)];
    if ((filed === NONE) === (current === NONE)) continue;
    const [keeper, id, deleter] = filed === NONE ? [head, current, file] : [file, filed, head];
    if (keeper === base || !isWorkedOn(base, old, keeper, id, deleter)) continue;
    const oursWins = merge.conflict({ subject: [keeper, id], path: [] }, [refTo(old), refTo(filed), refTo(current)]);
    if (oursWins !== (keeper === file)) continue;
    const kept = new Set([id]);
    for (const each of kept) {
      const was = base.twin(keeper, each);
      if (was !== NONE && deleter.twin(keeper, each) !== NONE) continue;
      if (was !== NONE) merge.forgotten.add(was);
      const { graph } = keeper;
      const needs = [
        ownSetsOf(graph, each),
        referredBy(graph, each, "HasPropertySets"),
        membersOf(graph, each, VOIDING),
      ];
      for (const part of [...needs.flat(), containerOf(graph, each)?.target ?? each]) kept.add(part);
    }
  }
}

function isWorkedOn(base: Side, old: number, side: Side, id: number, deleter: Side): boolean {
  const edited = base.content(old) !== side.content(id);
  if (isRelationship(side.graph, id)) {
    const stands = endsOf(side, id).every((end) => deleter.twin(side, end) !== NONE);
    return edited && stands && membersIndex(side, id) === NONE;
  }
  if (isSet(side.graph, id)) {
    // An owner that is gone has a conflict of its own, and one with another set of that name merges by property.
    const name = nameOf(side.graph, id);
    const lacks = (owner: number): boolean =>
      owner !== NONE && !ownSetsOf(deleter.graph, owner).some((set) => nameOf(deleter.graph, set) === name);
    const owners = ownersOfSet(side.graph, id).map((owner) => deleter.twin(side, owner));
    return edited && (owners.length === 0 || owners.some(lacks));
  }
  if (edited) return true;
  const known = new Set(ties(base, old));
  return ties(side, id).some((tie) => !known.has(tie));
}

/** A hash for each thing that an object is related to. A property set counts by its content. */
function ties(side: Side, id: number): number[] {
  const { graph } = side;
  const hashOf = (other: number): number => (isSet(graph, other) ? side.content(other) : side.hash(other));
  const related = [...graph.referrers(id)].flatMap(({ source, attribute }) => {
    if (!isRelationship(graph, source)) return [];
    const others = graph
      .args(source)
      .flatMap((value, index) => (index === attribute || index < 2 ? [] : refsIn(value)));
    return others.map((other) => mix(graph.classOf(source)?.index ?? 0, hashOf(other)));
  });
  return related.concat(referredBy(graph, id, "HasPropertySets").map(hashOf));
}
