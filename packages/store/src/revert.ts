import { type Author, checkRevertible, decideRevert } from "#model";
import type { RevertRequest } from "#protocol";
import type { Motion } from "./batch.ts";
import { sha256 } from "./entry.ts";
import type { LiveModel } from "./live-model.ts";
import type { Landed } from "./model-record.ts";
import { checkRevision, stateAt } from "./past.ts";

/** Takes back the commit of `revision`, as a new commit. */
export async function revertCommit(
  model: LiveModel,
  revision: number,
  { id, message, acceptErrors }: RevertRequest,
  author: Author,
): Promise<Landed> {
  checkRevision(model, revision);
  const [{ result: commit }] = await model.read(revision - 1, 1);
  checkRevertible(commit);
  const before = await stateAt(model, revision - 1);
  const motion: Motion = {
    id,
    message: message ?? `Revert revision ${revision}`,
    digest: sha256(`revert ${revision}`),
    decide: (state, context) => decideRevert(state, { commit, before, acceptErrors }, context),
  };
  return model.propose(motion, author);
}
