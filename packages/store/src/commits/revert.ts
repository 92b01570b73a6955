import { type Author, type CommitResult, checkRevertible, decideRevert } from "#model";
import type { RevertRequest } from "#protocol";
import { sha256 } from "../chain/entry.ts";
import { checkRevision, stateAt } from "../history/past.ts";
import type { LiveModel } from "../models/live-model.ts";
import type { CommitIntent } from "./batch.ts";
import type { StoredCommit } from "./model-record.ts";

/** Takes back the commit of `revision`, as a new commit. */
export async function revertCommit(
  model: LiveModel,
  revision: number,
  { id, message, acceptErrors }: RevertRequest,
  author: Author,
): Promise<StoredCommit> {
  checkRevision(model, revision);
  const commit = await readRevertible(model, revision);
  const before = await stateAt(model, revision - 1);
  const intent: CommitIntent = {
    id,
    message: message ?? `Revert revision ${revision}`,
    digest: sha256(`revert ${revision}`),
    decide: (state, context) => decideRevert(state, { commit, before, acceptErrors }, context),
  };
  return model.propose(intent, author);
}

/** Without the fields of what it added and deleted, which can take a hundred megabytes and which no revert reads. */
async function readRevertible(model: LiveModel, revision: number): Promise<CommitResult> {
  const [{ result }] = await model.read(revision - 1, 1);
  checkRevertible(result);
  const changes = result.changes.map((each) => (each.changeAction === "MODIFIED" ? each : { ...each, fields: [] }));
  return { ...result, changes };
}
