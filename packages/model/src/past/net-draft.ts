import { eachInSteps, filterInSteps, Ref, refsIn, type Steps, sameValue, type Value } from "#formats";
import { isReferenceSet } from "../documents/layout.ts";
import { isEntity } from "../graphs/keyed-graph.ts";
import { memberDelta } from "../graphs/writes.ts";
import { Draft } from "../ops/draft.ts";
import type { ModelState } from "../state.ts";

/** A side of a comparison. `edited` may give any numbers that include those on which the two sides differ. */
export type Compared = Pick<ModelState, "graph" | "edited">;

/** A draft that makes no entity, and so needs no randomness. */
export function draftOn({ graph }: Compared): Draft {
  return new Draft(graph, () => {
    throw new Error("This draft cannot make a GlobalId");
  });
}

/**
 * The one commit that would lead from one revision of a model to another, but for the order within sets. It leaves
 * deleted resources lying: they are most of what a deletion writes, and nothing that stays reaches them.
 */
export function* netDraft(from: Compared, to: Compared): Steps<Draft> {
  const draft = draftOn(from);
  const [before, after, { graph }] = [from.graph, to.graph, draft];
  const ids = new Set<number>();
  for (const state of [from, to]) {
    for (const id of yield* filterInSteps(state.edited(), (id) => after.has(id) || isEntity(before, id))) ids.add(id);
  }
  yield* eachInSteps(Float64Array.from(ids).sort(), (id) => {
    const keyword = after.keywordOf(id);
    if (keyword === undefined) graph.delete(id);
    else if (keyword !== before.keywordOf(id) || after.keyOf(id) !== before.keyOf(id)) {
      graph.put(id, keyword, after.args(id), isEntity(after, id) ? after.keyOf(id) : undefined);
    } else {
      for (let index = 0; index < Math.max(before.argCount(id), after.argCount(id)); index++) {
        write(draft, id, index, after.attribute(id, index));
      }
    }
  });
  return draft;
}

function write({ before, graph }: Draft, id: number, index: number, now: Value): void {
  const old = before.attribute(id, index);
  if (sameValue(old, now)) return;
  const type = before.classOf(id)?.attributes[index]?.type;
  const listsReferences = (value: Value): boolean => Array.isArray(value) && value.every((item) => item instanceof Ref);
  if (type && isReferenceSet(type) && listsReferences(old) && listsReferences(now)) {
    const { added, removed } = memberDelta(refsIn(old), refsIn(now));
    for (const member of removed) graph.removeMember(id, index, member);
    for (const member of added) graph.addMember(id, index, member);
  } else graph.set(id, index, now);
}
