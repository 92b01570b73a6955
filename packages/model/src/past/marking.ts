import { Enum, Int, Ref } from "#formats";
import type { ChangeAction } from "#protocol";
import { Stamper } from "../commit/stamp.ts";
import type { Transition } from "../graph.ts";
import { attributeValue, isEntity } from "../graphs/keyed-graph.ts";
import { touchesOf, writesOf } from "../graphs/writes.ts";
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
  transition(): Transition;
}

/**
 * A revision's file, in which each entity's ChangeAction says how it differs from the baseline.
 * `time` is that of the revision, so the bytes do not depend on when they are asked for.
 */
export function markSince(baseline: ModelState, state: ModelState, options: { time: Date; deleted: boolean }): Marked {
  const draft = draftOn(state);
  const { graph } = draft;
  const changes = netChanges(baseline, state);
  const gone = changes.filter(({ changeAction }) => changeAction === "DELETED").map(({ id }) => id);
  const marks = new Map<number, Mark>();
  for (const id of Float64Array.from(graph.idsOf(draft.classNamed("IfcRoot"))).sort()) marks.set(id, "NOCHANGE");
  for (const { id, changeAction } of changes) {
    if (changeAction !== "DELETED" && isEntity(graph, id)) marks.set(id, changeAction);
  }
  if (options.deleted) for (const id of restoreDeleted(draft, baseline.graph, gone)) marks.set(id, "DELETED");
  writeMarks(draft, marks, options.time);
  const rows = state.snapshot().concat(writesOf(graph).map((write) => ["write", write] as const));
  return {
    pieces: state.sibling(rows).export(),
    transition: () => ({ before: draft.before, after: graph, touched: touchesOf(graph), origins: new Map() }),
  };
}

/** A history stays with the unchanged entities that share it, or else with the first. Each other mark gets a copy. */
function writeMarks(draft: Draft, marks: ReadonlyMap<number, Mark>, time: Date): void {
  const { graph } = draft;
  const stamper = new Stamper(draft, EXPORTER, time, new Map());
  const sharers = new Map<number, Map<Mark, number[]>>();
  for (const [id, mark] of marks) {
    if (historyIdOf(graph, id) === undefined) stamper.stamp(id, "ADDED");
    const history = historyIdOf(graph, id) ?? id;
    const groups = sharers.get(history) ?? new Map<Mark, number[]>();
    const group = groups.get(mark) ?? [];
    group.push(id);
    sharers.set(history, groups.set(mark, group));
  }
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
      for (const entity of ids) draft.set(entity, OWNER_HISTORY, new Ref(id));
    }
  }
}
