import { isA } from "../graphs/keyed-graph.ts";
import { erase } from "../ops/deletion.ts";
import { AGGREGATION, CONTAINMENT, MATERIAL, NESTING, referredBy, TYPING, tiesOf } from "../reading/relations.ts";
import { NONE } from "./side.ts";
import { refTo, type ValueMerge } from "./values.ts";

const SINGLE = [
  ["container", CONTAINMENT],
  ["container", AGGREGATION],
  ["container", NESTING],
  ["definedBy", TYPING],
  ["material", MATERIAL],
] as const;

/** An element has one container, one type and one material. Where each side gave it another, one has to go. */
export function settleSingleTies(merge: ValueMerge, changed: readonly number[]): void {
  const { draft } = merge;
  const { base, file, head } = merge.sides;
  if (head === base) return;
  for (const [field, kind] of SINGLE) {
    for (const relationship of changed.filter((id) => isA(file.graph, id, kind.type))) {
      for (const member of referredBy(file.graph, relationship, kind.members)) {
        const current = head.twin(file, member);
        const now = tiesOf(draft.graph, current, kind);
        if (now.length < 2) continue;
        const [was, wanted, is] = [base, file, head].map((side) => tiesOf(side.graph, side.twin(file, member), kind));
        if (wanted.length !== 1 || is.length !== 1) continue;
        const values = [refTo(was[0]?.target ?? NONE), refTo(wanted[0].target), refTo(is[0].target)] as const;
        const agreed = file.hash(wanted[0].target) === head.hash(is[0].target);
        const fileStands = !agreed && merge.clash({ subject: [head, current], path: [field] }, values);
        for (const { via } of now.filter((tie) => (tie.via === is[0].via) === fileStands)) {
          draft.removeMember(via, draft.attributeOf(via, kind.members), current);
          if (referredBy(draft.graph, via, kind.members).length === 0) erase(draft, [via]);
        }
      }
    }
  }
}
