import { say } from "#messages/conflicts";
import { type ProblemError, problemError } from "#protocol";
import { attachmentWrites } from "../attachments/listing.ts";
import { revertAttachments } from "../attachments/reversal.ts";
import type { Context, Decision } from "../commit/conclude.ts";
import { isA, isEntity, resolveKey } from "../graphs/keyed-graph.ts";
import { isLockField } from "../locks/locking.ts";
import { type Merger, merge } from "../merge/merge.ts";
import { isRelationship } from "../merge/relationships.ts";
import { erase } from "../ops/deletion.ts";
import type { Draft } from "../ops/draft.ts";
import type { CommitResult } from "../record.ts";
import type { ModelState } from "../state.ts";
import { CommitReversal } from "./commit-reversal.ts";
import { checkRemovable, isObject, revertLooseEnds } from "./removal.ts";
import { Restorer } from "./restorer.ts";
import { newErrors } from "./returning-errors.ts";
import { TieReverter } from "./ties.ts";
import { ValueReverter } from "./values.ts";

export interface RevertRequest {
  readonly commit: CommitResult;
  /** The model at the revision before that commit. */
  readonly before: ModelState;
  readonly acceptErrors?: boolean;
}

const nothingToRevert = (detail: string): ProblemError => problemError("nothing-to-revert", detail);

/** Refuses what no state could make revertible. The import has no result. */
export function checkRevertible(commit: CommitResult | undefined): asserts commit is CommitResult {
  if (!commit) throw nothingToRevert(say("importNotReverted"));
  if (commit.note?.update) {
    const cause = say("broughtMain");
    throw nothingToRevert(say("notRevertible", { revision: commit.revision, Cause: cause }));
  }
  if (attachmentWrites(commit.settings).length > 0) return;
  const onlyStamps = commit.changes.every(
    ({ changeAction, fields }) => changeAction === "MODIFIED" && fields.every(isLockField),
  );
  if (commit.settings && onlyStamps && (commit.changes.length > 0 || commit.writes.length === 0)) {
    const advice = say("changeAgain");
    throw nothingToRevert(say("onlySettings", { revision: commit.revision, Advice: advice }));
  }
  if (commit.writes.length === 0) throw nothingToRevert(say("emptyRevision", { revision: commit.revision }));
}

/** Works out the revision that takes a commit back, or throws the problem that refuses it. */
export function decideRevert(state: ModelState, request: RevertRequest, context: Context): Decision {
  const { commit, before, acceptErrors } = request;
  checkRevertible(commit);
  const mergerOn = (draft: Draft): Merger => {
    const reversal = new CommitReversal(before.graph, commit, draft, state);
    const restorer = new Restorer(reversal);
    return {
      write: () => {
        takeBack(reversal, restorer, commit);
        return reversal.conflicts;
      },
      terms: () => {
        const settings = revertAttachments(state, request, draft, context);
        if (draft.graph.entries.size === 0 && Object.keys(settings).length === 0) {
          throw nothingToRevert(say("nothingLeft", { revision: commit.revision }));
        }
        return { acceptErrors, settings, past: before.graph, note: { reverts: commit.revision } };
      },
      blame: (errors) => newErrors(errors, reversal, restorer, context),
    };
  };
  return merge(state, mergerOn, "refuse", context);
}

function takeBack(reversal: CommitReversal, restorer: Restorer, commit: CommitResult): void {
  const { was, made, now, draft, changed } = reversal;
  const values = new ValueReverter(reversal, restorer);
  const ties = new TieReverter(reversal, restorer, values);

  // The commit's own order, so that the revert names the same entity first.
  for (const { key, changeAction, fields } of commit.changes) {
    const graph = changeAction === "DELETED" ? was : made;
    const id = resolveKey(graph, key);
    if (id === undefined || (isEntity(graph, id) && !isObject(graph, id))) continue;
    if (changeAction === "MODIFIED" && !now.has(id) && fields.length > 0) reversal.gone(id);
    else draft.named.add(id);
  }
  const created = reversal.entitiesThatWere("created").filter((id) => isObject(made, id) && now.has(id));
  for (const id of created) checkRemovable(reversal, id);
  for (const id of reversal.entitiesThatWere("deleted")) if (isObject(was, id)) restorer.instance(id);

  values.entities();
  ties.revertSets();
  for (const id of changed) {
    const stamp = isA(made, id, "IfcOwnerHistory");
    if (!stamp && now.has(id) && !values.visited.has(id) && draft.graph.has(id)) values.inPlace(id);
  }
  ties.revertOthers();
  erase(draft, created);
  values.keys();
  revertLooseEnds(reversal, restorer);
  for (const id of reversal.entitiesThatWere("created")) {
    if (isRelationship(now, id) && !draft.graph.has(id)) checkRemovable(reversal, id);
  }
}
