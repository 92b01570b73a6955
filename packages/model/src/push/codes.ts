import { isA, textOf } from "../graphs/keyed-graph.ts";
import { NONE } from "../merge/three-way.ts";
import { classify } from "../ops/classification.ts";
import { detach } from "../ops/relating.ts";
import { sameJson } from "../reading/json.ts";
import { CLASSIFYING, referredBy } from "../reading/relations.ts";
import { CLASSIFICATIONS, type Classification, codesOf, ownClassificationsOf } from "../reading/ties.ts";
import type { Side } from "./side.ts";
import type { FileMerge } from "./values.ts";

/** Merging relationships member by member would leave an element with both sides' codes in one system. */
export function settleCodes(merge: FileMerge, changed: readonly number[]): void {
  const { base, file, head } = merge.sides;
  if (head === base) return;
  const members = new Set<number>();
  const addMembers = (side: Side, relationship: number): void => {
    if (!isA(side.graph, relationship, CLASSIFYING.type)) return;
    for (const member of referredBy(side.graph, relationship, CLASSIFYING.members))
      members.add(head.twin(side, member));
  };
  for (const id of changed) {
    if (!isA(file.graph, id, CLASSIFYING.type)) continue;
    addMembers(file, id);
    addMembers(base, base.twin(file, id));
  }
  for (const id of merge.sides.missing) addMembers(base, id);
  for (const member of members) {
    const [old, filed] = [base.twin(head, member), file.twin(head, member)];
    if (member === NONE || old === NONE || filed === NONE || !merge.draft.graph.has(member)) continue;
    const was = ownClassificationsOf(base.graph, old);
    const wanted = ownClassificationsOf(file.graph, filed);
    const is = ownClassificationsOf(head.graph, member);
    for (const system of new Set([...wanted.keys(), ...is.keys()])) {
      const [before, yours, theirs] = [was, wanted, is].map((codes) => codesOf(codes.get(system)));
      if (sameJson(before, yours) || sameJson(before, theirs)) continue;
      const fileStands =
        !sameJson(yours, theirs) &&
        merge.conflict({ subject: [head, member], path: [CLASSIFICATIONS, system] }, [before, yours, theirs]);
      keepOnly(merge, member, system, fileStands ? file : head, (fileStands ? wanted : is).get(system) ?? []);
    }
  }
}

function keepOnly({ draft }: FileMerge, member: number, system: string, side: Side, kept: Classification[]): void {
  if (kept.length === 1) {
    const [{ code, target }] = kept;
    classify(draft, member, { system, code, name: textOf(side.graph, target, "Name") });
    return;
  }
  const codes = new Set(kept.map(({ code }) => code));
  for (const { code, via } of ownClassificationsOf(draft.graph, member).get(system) ?? []) {
    if (!codes.delete(code)) detach(draft, CLASSIFYING, member, via);
  }
}
