import { isA } from "../graphs/keyed-graph.ts";
import { SINGLE_TIES } from "../merge/relationships.ts";
import { NONE } from "../merge/three-way.ts";
import { detach } from "../ops/relating.ts";
import { referredBy, tiesOf } from "../reading/relations.ts";
import { type FileMerge, refTo } from "./values.ts";

/** An element has one container, one type and one material. Where each side gave it another, one has to go. */
export function settleSingleTies(merge: FileMerge, changed: readonly number[]): void {
  const { draft } = merge;
  const { base, file, head } = merge.sides;
  if (head === base) return;
  for (const [kind, field] of SINGLE_TIES) {
    for (const relationship of changed.filter((id) => isA(file.graph, id, kind.type))) {
      for (const member of referredBy(file.graph, relationship, kind.members)) {
        const current = head.twin(file, member);
        const now = tiesOf(draft.graph, current, kind);
        if (now.length < 2) continue;
        const [was, wanted, is] = [base, file, head].map((side) => tiesOf(side.graph, side.twin(file, member), kind));
        if (wanted.length !== 1 || is.length !== 1) continue;
        const values = [refTo(was[0]?.target ?? NONE), refTo(wanted[0].target), refTo(is[0].target)] as const;
        const agreed = file.hash(wanted[0].target) === head.hash(is[0].target);
        const fileStands = !agreed && merge.conflict({ subject: [head, current], path: [field] }, values);
        for (const { via } of now.filter((tie) => (tie.via === is[0].via) === fileStands)) {
          detach(draft, kind, current, via);
        }
      }
    }
  }
}
