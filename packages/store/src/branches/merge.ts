import { say as sayTitle } from "#messages/titles";
import { type Author, type Context, type Decision, decideBranchMerge, type ModelState, policyOf } from "#model";
import { type BranchConflict, type Commit, type MergeRequest, ProblemError } from "#protocol";
import { sha256 } from "../chain/entry.ts";
import type { CommitIntent } from "../commits/batch.ts";
import { approvalRefusals, approvalsAt, approversIn, authorsOf, checkUnmoved } from "./approvals.ts";
import { Choices } from "./choices.ts";
import { type MergeNote, mergeIdOf, recordLandedMerge } from "./landed-merge.ts";
import { branchEnded } from "./lookup.ts";
import type { Sides } from "./sides.ts";

/** Lands a branch on main as one commit, and ends it. The branch's commits wait meanwhile, and are then refused. */
export function mergeIntoMain(sides: Sides, request: MergeRequest, author: Author): Promise<Commit> {
  const { host, main, branch } = sides;
  return branch.holdingCommits(async () => {
    const { id, name } = sides.entry;
    await Promise.all([host.catalog.refresh(), recordLandedMerge(host.catalog, main, id)]);
    if (sides.entry.state !== "open") throw branchEnded(sides.entry);
    checkUnmoved(sides, request.revision);
    const [base, authors] = await Promise.all([sides.base(), authorsOf(sides)]);
    const intent: CommitIntent = {
      id: mergeIdOf(id),
      kind: "merge",
      message: request.message ?? sayTitle("mergeBranch", { name: JSON.stringify(name) }),
      digest: sha256(`merge ${id}`),
      decide: (state, context) => decideMerge(state, { sides, base, authors, request }, context),
    };
    const { commit } = await main.propose(intent, author);
    await recordLandedMerge(host.catalog, main, id);
    return commit;
  });
}

interface Merging {
  readonly sides: Sides;
  readonly base: ModelState;
  readonly authors: string[];
  readonly request: MergeRequest;
}

function decideMerge(state: ModelState, { sides, base, authors, request }: Merging, context: Context): Decision {
  const { entry } = sides;
  const ours = sides.branch.state;
  if (entry.state !== "open") throw branchEnded(entry);
  const [unapproved] = approvalRefusals(sides, ours.revision, policyOf(state).approvals ?? 0);
  if (unapproved) throw unapproved;
  const merge: MergeNote = {
    id: entry.id,
    name: entry.name,
    revision: ours.revision,
    authors,
    approvers: approversIn(approvalsAt(sides, ours.revision)),
    ...(entry.source !== undefined && { source: entry.source }),
  };
  const choices = new Choices(request, state, ours);
  const own = new Map<string, BranchConflict>();
  const settle: Choices["settle"] = (conflict) => {
    const take = choices.settle(conflict);
    own.set(conflict.id, { ...conflict, take });
    return take;
  };
  const terms = { base, ours, settle, leaveOut: choices.leaveOut, acceptErrors: request.acceptErrors };
  let decision: ReturnType<typeof decideBranchMerge>;
  try {
    decision = decideBranchMerge(
      state,
      { ...terms, note: { merge: merge as Record<string, string | number | string[] | null> } },
      context,
    );
  } catch (error) {
    // Open conflicts come first, and all in one answer: settling them may take the other cause away.
    if (!(error instanceof ProblemError)) throw error;
    const told = error.problem.conflicts as BranchConflict[] | undefined;
    throw choices.refusalOf([...own.values()].filter(({ take }) => take || !told).concat(told ?? [])) ?? error;
  }
  const refusal = choices.refusalOf(decision.conflicts);
  if (refusal) throw refusal;
  const { result, findings } = decision;
  const conflicts = [...result.conflicts, ...choices.overwritten];
  const settings = result.settings && choices.landingOf(result.settings);
  return { result: { ...result, conflicts, settings }, findings };
}
