import type { StoredIssue } from "#issues";
import type { RecordedClash } from "../projects/clash-record.ts";
import type { Clashes } from "../projects/clashes.ts";
import type { TieCause } from "./tie-acts.ts";

/** Undefined for one whose test was removed. */
export function recordedClashesOf(clashes: Clashes, issue: StoredIssue): (RecordedClash | undefined)[] {
  const tests = issue.clashes.length > 0 ? clashes.list() : [];
  return issue.clashes.map((id) => tests.find(({ byId }) => byId.has(id))?.byId.get(id));
}

/**
 * What ended each of the issue's clashes since it was raised, or brought it back. A clash also ends when its test is
 * narrowed or its model is put away, which fixes nothing. `models` are the ids of those that are still in use.
 */
export function clashCauses(clashes: Clashes, issue: StoredIssue, models: ReadonlySet<string>): TieCause[] {
  const wanted = issue.ties?.ended ? "found" : "ended";
  return recordedClashesOf(clashes, issue).flatMap((clash) => {
    const event = clash?.history.findLast(({ kind }) => kind === "found" || kind === "ended");
    if (event?.kind !== wanted || event.time < issue.created.time) return [];
    const { time, user, model, revision } = event;
    if (model !== undefined && revision !== undefined) return { time, user, commit: { model, revision } };
    return { time, user, fixesNothing: wanted === "ended" && !(model !== undefined && models.has(model)) };
  });
}
