import { Enum, eachInSteps, Int, Ref, refsIn, type Steps } from "#formats";
import type { ChangeAction } from "#protocol";
import { Stamper } from "../commit/stamp.ts";
import type { Transition } from "../graph.ts";
import { attributeValue, isEntity } from "../graphs/keyed-graph.ts";
import { Overlay } from "../graphs/overlay.ts";
import { applyWrite, entryWrites, exportedText, touchesOf } from "../graphs/writes.ts";
import type { Draft } from "../ops/draft.ts";
import { historyIdOf } from "../reading/owner-history.ts";
import type { ModelState } from "../state.ts";
import { restoreDeleted } from "./deleted.ts";
import { netChanges } from "./differences.ts";
import { draftOn } from "./net-draft.ts";

const OWNER_HISTORY = 1;
/** Owns the histories that are made for entities which have none. */
const EXPORTER = { user: "ifcsync", application: "ifcsync" };

type Mark = ChangeAction | "NOCHANGE";

export interface Marked {
  readonly pieces: Uint8Array[];
  /** From the revision to the marked file, for a check. */
  transition(): Steps<Transition>;
}

/**
 * A revision's file, in which each entity's ChangeAction says how it differs from the baseline.
 * `time` is that of the revision, so the bytes do not depend on when they are asked for.
 */
export function* markSince(
  baseline: ModelState,
  state: ModelState,
  options: { time: Date; deleted: boolean },
): Steps<Marked> {
  const draft = draftOn(state);
  const { graph } = draft;
  const changes = yield* netChanges(baseline, state);
  const gone = changes.filter(({ changeAction }) => changeAction === "DELETED").map(({ id }) => id);
  const entities: number[] = [];
  yield* state.indexClasses();
  yield* eachInSteps(graph.idsOf(draft.classNamed("IfcRoot")), (id) => entities.push(id));
  const marks = new Map<number, Mark>();
  yield* eachInSteps(Float64Array.from(entities).sort(), (id) => marks.set(id, "NOCHANGE"));
  for (const { id, changeAction } of changes) {
    if (changeAction !== "DELETED" && isEntity(graph, id)) marks.set(id, changeAction);
  }
  if (options.deleted) for (const id of yield* restoreDeleted(draft, baseline.graph, gone)) marks.set(id, "DELETED");
  yield* writeMarks(draft, marks, options.time);
  return {
    pieces: yield* exportWith(state, graph),
    transition: () => transitionOf(draft),
  };
}

/** Leaves out the inside of a restored shape. That is as it was at the baseline, and most of what there is to check. */
function* transitionOf({ before, graph: after }: Draft): Steps<Transition> {
  const touched = touchesOf(after);
  const meetsPresent = (id: number): boolean => refsIn([...after.args(id)]).some((target) => before.has(target));
  yield* eachInSteps(touched.keys(), (id) => {
    if (!before.has(id) && !isEntity(after, id) && !meetsPresent(id)) touched.delete(id);
  });
  return { before, after, touched, origins: new Map() };
}

/** The export that the state would have with `marked` applied to it. */
function* exportWith(state: ModelState, marked: Overlay): Steps<Uint8Array[]> {
  const { file, edits } = state;
  const both = new Overlay(state.imported);
  const texts = new Map<number, Uint8Array | null>();
  yield* eachInSteps(edits.entries, ([id, entry]) => {
    if (marked.entries.has(id)) for (const write of entryWrites(id, entry)) applyWrite(both, write);
    else texts.set(id, exportedText(file, edits, id, entry));
  });
  yield* eachInSteps(marked.entries, ([id, entry]) => {
    for (const write of entryWrites(id, entry)) applyWrite(both, write);
  });
  yield* eachInSteps(both.entries, ([id, entry]) => texts.set(id, exportedText(file, both, id, entry)));
  return file.write(texts);
}

/** A history stays with the unchanged entities that share it, or else with the first. Each other mark gets a copy. */
function* writeMarks(draft: Draft, marks: ReadonlyMap<number, Mark>, time: Date): Steps {
  const { graph } = draft;
  const stamper = new Stamper(draft, EXPORTER, time, new Map());
  const sharers = new Map<number, Map<Mark, number[]>>();
  yield* eachInSteps(marks, ([id, mark]) => {
    if (historyIdOf(graph, id) === undefined) stamper.stamp(id, "ADDED");
    const history = historyIdOf(graph, id) ?? id;
    const groups = sharers.get(history) ?? new Map<Mark, number[]>();
    const group = groups.get(mark) ?? [];
    group.push(id);
    sharers.set(history, groups.set(mark, group));
  });
  for (const [shared, groups] of sharers) {
    const [first] = groups.has("NOCHANGE") ? ["NOCHANGE"] : groups.keys();
    const histories = [...groups].map(([mark, ids]) => ({
      mark,
      ids,
      id: mark === first ? shared : draft.copy(shared),
    }));
    for (const { mark, ids, id } of histories) {
      draft.set(id, draft.attributeOf(id, "ChangeAction").index, new Enum(mark));
      // IfcOwnerHistory.CorrectChangeAction allows only NOCHANGE and NOTDEFINED without a date.
      if (mark !== "NOCHANGE" && attributeValue(graph, id, "LastModifiedDate") === null) {
        draft.set(id, draft.attributeOf(id, "LastModifiedDate").index, new Int(Math.floor(time.getTime() / 1000)));
      }
      yield* eachInSteps(ids, (entity) => draft.set(entity, OWNER_HISTORY, new Ref(id)));
    }
    yield;
  }
}
