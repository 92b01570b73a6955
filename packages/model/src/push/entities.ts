import { DERIVED, Ref, refsIn, type Value } from "#formats";
import { attributeValue, isA, targetOf, typeName } from "../graphs/keyed-graph.ts";
import { isRelationship } from "../merge/relationships.ts";
import { NONE, outcomeOf, type Three } from "../merge/three-way.ts";
import { traitsOf } from "../merge/traits.ts";
import { edgesIn } from "../ops/ownership.ts";
import { isPropertySet, listingOf, ownersOfSet } from "../reading/properties.ts";
import { endsOf, membersIndex } from "./deletions.ts";
import type { FileMerge, Place } from "./values.ts";

/** Adds and edits the entities that the file `changed`, and returns those of the model that are to be deleted. */
export function mergeEntities(merge: FileMerge, changed: readonly number[]): number[] {
  const { draft, transfer, forgotten } = merge;
  const { base, file, head } = merge.sides;
  const due = new Set(changed);
  for (const old of forgotten) {
    const revived = file.twin(base, old);
    if (revived === NONE) continue;
    due.add(revived);
    for (const { source } of file.graph.referrers(revived)) if (isA(file.graph, source, "IfcRoot")) due.add(source);
  }

  const added = new Map<number, number[] | undefined>();
  const edited: Three<number>[] = [];
  for (const filed of due) {
    const [old, current] = [base.twin(file, filed), head.twin(file, filed)];
    if (current !== NONE) edited.push([old, filed, current]);
    else if (old === NONE || forgotten.has(old) || endsOf(base, old).some((end) => forgotten.has(end))) {
      added.set(filed, undefined);
    } else {
      const members = newMembers(merge, old, "file", filed);
      if (members.length > 0) added.set(filed, members);
    }
  }
  for (const filed of added.keys()) draft.named.add(transfer.reserve(filed));

  const doomed: number[] = [];
  const relocated: [from: number, to: number][] = [];
  for (const ids of edited) {
    const [, filed, current] = ids;
    mergeEntity(merge, ids);
    const [from, to] = [head.graph, draft.graph].map((graph) => targetOf(graph, current, "ObjectPlacement"));
    if (from !== undefined && to !== undefined && from !== to && head.placed(from) === current)
      relocated.push([from, to]);
    const listing = listingOf(file.graph.classOf(filed))?.index ?? membersIndex(file, filed);
    if (draft.graph.memberCount(current, listing) === 0 && file.graph.memberCount(filed, listing)) doomed.push(current);
  }
  for (const [filed, members] of added) {
    const given = members && transfer.value(members.map((id) => new Ref(id)));
    transfer.fill(filed, new Map(given ? [[membersIndex(file, filed), given]] : []));
  }
  for (const [from, to] of relocated) {
    for (const { source, attribute } of edgesIn(draft.graph, from, "isPlacedBy")) {
      if (source !== to) draft.set(source, attribute, new Ref(to));
    }
  }

  for (const old of merge.sides.missing) {
    const current = file.twin(base, old) === NONE && !forgotten.has(old) ? head.twin(base, old) : NONE;
    if (current === NONE) continue;
    if (isRelationship(base.graph, old) && endsOf(base, old).some((end) => forgotten.has(end))) continue;
    const members = newMembers(merge, old, "head", current);
    if (members.length === 0) doomed.push(current);
    else
      merge.write(
        current,
        membersIndex(head, current),
        members.map((id) => new Ref(id)),
      );
  }
  return doomed;
}

/** A relationship that one side deleted lives on for the members that the other gave it. */
function newMembers({ sides, forgotten }: FileMerge, old: number, name: "file" | "head", id: number): number[] {
  const { base, [name]: side } = sides;
  const index = membersIndex(side, id);
  const remembered = refsIn(base.graph.attribute(old, index)).filter((member) => !forgotten.has(member));
  const known = new Set(remembered.map((member) => base.hash(member)));
  return refsIn(side.graph.attribute(id, index)).filter((member) => !known.has(side.hash(member)));
}

function mergeEntity(merge: FileMerge, ids: Three<number>): void {
  const { base, file, head } = merge.sides;
  const [old, filed, current] = ids;
  const place: Place = { subject: [head, current], path: [], exclusive: true };
  const [wanted, is] = [typeName(file.graph, filed), typeName(head.graph, current)];
  const was = old === NONE ? null : typeName(base.graph, old);
  if (wanted !== is || (was !== null && was !== is)) {
    const conflicts = outcomeOf([was, wanted, is]) === "conflicts";
    const fileStands = conflicts ? merge.conflict({ ...place, path: ["type"] }, [was, wanted, is]) : wanted !== was;
    mergeAcrossClasses(merge, ids, fileStands, place);
    return;
  }
  const first = merge.conflicts.length;
  for (const [index, value] of merge.attributes(ids, place)) merge.write(current, index, value);
  if (!isPropertySet(head.graph, current) || ownersOfSet(head.graph, current).length === 0) return;
  // A conflict of properties is reported on their owners.
  const listing = listingOf(head.graph.classOf(current))?.name;
  merge.conflicts.push(...merge.conflicts.splice(first).filter(({ path }) => path[0] !== listing));
}

/** Attributes go by name. */
function mergeAcrossClasses(
  merge: FileMerge,
  [old, filed, current]: Three<number>,
  fileStands: boolean,
  place: Place,
): void {
  const { base, file, head } = merge.sides;
  const ifcClass = fileStands ? file.graph.classOf(filed) : head.graph.classOf(current);
  if (!ifcClass) return;
  const args = ifcClass.attributes.map(({ name, index, derived, type }): Value => {
    const use = traitsOf(ifcClass).uses[index];
    if (use === "ignored") return derived ? DERIVED : head.graph.attribute(current, index);
    const [was, wanted, is] = (
      [
        [base, old],
        [file, filed],
        [head, current],
      ] as const
    ).map(([{ graph }, id]) =>
      graph.classOf(id)?.attribute(name)?.type === type ? attributeValue(graph, id, name) : undefined,
    );
    if (wanted === undefined) return is ?? null;
    if (is === undefined) return merge.transfer.value(wanted);
    return merge.value([was ?? null, wanted, is], use, { ...place, path: [name] });
  });
  if (ifcClass !== head.graph.classOf(current)) merge.draft.replace(current, ifcClass, args);
  else for (const [index, value] of args.entries()) merge.write(current, index, value);
}
