import { say as sayTitle } from "#messages/titles";
import { type Author, type CommitResult, checkRevertible, decideRevert, decideRunRevert } from "#model";
import { type Phrase, phraseOf, type RevertRequest } from "#protocol";
import { sha256 } from "../chain/entry.ts";
import { checkRevision, stateAt } from "../history/past.ts";
import { entityTerm } from "../history/terms.ts";
import type { LiveModel } from "../models/live-model.ts";
import type { CommitIntent } from "./batch.ts";
import type { StoredCommit } from "./model-record.ts";

/** Takes back the commit of `revision`, as a new commit. */
export async function revertCommit(
  model: LiveModel,
  revision: number,
  request: RevertRequest,
  author: Author,
): Promise<StoredCommit> {
  checkRevision(model, revision);
  const { id, message, acceptErrors, run } = request;
  const phrase = run ? phraseOf((await model.commitsAt([revision]))[0]) : undefined;
  if (phrase) return model.propose(await runIntent(model, phrase, request), author);
  const commit = await readRevertible(model, revision);
  const before = await stateAt(model, revision - 1);
  const intent: CommitIntent = {
    id,
    message: message ?? sayTitle("revert", { revision }),
    digest: sha256(`revert ${revision}`),
    decide: (state, context) => decideRevert(state, { commit, before, acceptErrors }, context),
  };
  return model.propose(intent, author);
}

async function runIntent(model: LiveModel, phrase: Phrase, request: RevertRequest): Promise<CommitIntent> {
  const { id, message, acceptErrors } = request;
  const commits = await model.commitsAt(model.index.postings.of(entityTerm("MODIFIED", phrase.key)));
  return {
    id,
    message: message ?? sayTitle("revertTyping", { attribute: phrase.attribute }),
    digest: sha256(`revert ${phrase.run}`),
    decide: (state, context) => decideRunRevert(state, { phrase, commits, acceptErrors }, context),
  };
}

/** Without the fields of what it added and deleted, which can take a hundred megabytes and which no revert reads. */
async function readRevertible(model: LiveModel, revision: number): Promise<CommitResult> {
  const [{ result }] = await model.read(revision - 1, 1);
  checkRevertible(result);
  const changes = result.changes.map((each) => (each.changeAction === "MODIFIED" ? each : { ...each, fields: [] }));
  return { ...result, changes };
}
