import type { Rights } from "#access";
import { inSlices } from "#formats";
import { say } from "#messages/branches";
import { type Attempt, type Author, type BranchDecision, decideBranchMerge, LOCKS, type ModelState } from "#model";
import { type Problem, ProblemError, problemError, type Review, type ReviewRequest } from "#protocol";
import { contextOf } from "../commits/batch.ts";
import { stateAt } from "../history/past.ts";
import { proposalOf } from "../push/proposal-record.ts";
import { authorsOf } from "./approvals.ts";
import { Choices } from "./choices.ts";
import { lostValuesOf } from "./lost-values.ts";
import { reviewedChanges, summaryOf } from "./review-changes.ts";
import type { Sides } from "./sides.ts";

/** The part of a review that follows from the two revisions, the choices and the rights of who would merge. */
export type Outcome = Omit<Review, "branch" | "next" | "approvals" | "approvalsNeeded" | "mergeable">;

/** What a merge would do now. Neither side's commits wait for it, but while it is decided. */
export async function outcomeOf(
  sides: Sides,
  request: ReviewRequest,
  author: Author,
  rights?: Rights,
): Promise<Outcome> {
  const { main, branch } = sides;
  let base: ModelState;
  let before: ModelState;
  // An update may land on the branch while these are read.
  do {
    base = await sides.base();
    before = await stateAt(main, main.state.revision);
  } while (base.revision !== sides.baseRevision);
  const revisions = { main: before.revision, branch: branch.state.revision, base: base.revision };
  const matches = proposalOf(branch)?.matches ?? [];
  const choices = new Choices(request, before, branch.state);
  const { decision, refusals } = rehearse(sides, { base, before, choices, author, rights });
  const { conflicts = [], leftOut = [], findings = { added: [], fixed: [] } } = decision ?? {};
  const unsettled = choices.refusalOf(conflicts);
  // The review lists the conflicts already, and there may be thousands.
  if (unsettled) refusals.unshift({ ...unsettled.problem, conflicts: undefined });
  const lists = choices.sort(conflicts);

  const after = before.fork();
  if (decision) after.apply(decision.result);
  const changes = decision ? await inSlices(reviewedChanges(before.graph, after.graph, decision.result)) : [];
  const authors = await authorsOf(sides);
  const lost = await lostValuesOf(sides, before, after.graph, changes, authors);
  return {
    revisions,
    summary: summaryOf(changes),
    changes,
    ...lists,
    leftOut,
    lost,
    matches,
    findings,
    authors,
    refusals,
  };
}

/** What the merge of a branch did, which is `revision` of main. */
export async function landedOutcomeOf(sides: Sides, revision: number): Promise<Outcome> {
  const { main, branch } = sides;
  const [{ commit, result }] = await main.read(revision - 1, 1);
  const before = await stateAt(main, revision - 1);
  const after = before.fork();
  if (result) after.apply(result);
  const changes = result ? await inSlices(reviewedChanges(before.graph, after.graph, result)) : [];
  return {
    revisions: { main: before.revision, branch: branch.state.revision, base: sides.baseRevision },
    summary: summaryOf(changes),
    changes,
    conflicts: [],
    settled: [],
    leftOut: [],
    lost: [],
    matches: proposalOf(branch)?.matches ?? [],
    findings: commit.findings,
    authors: await authorsOf(sides),
    refusals: [],
  };
}

interface Rehearsal {
  readonly base: ModelState;
  readonly before: ModelState;
  readonly choices: Choices;
  readonly author: Author;
  readonly rights?: Rights;
}

/** Decides the merge, and goes on past whatever would refuse it, so that a reviewer sees both. */
function rehearse(
  { host: { environment }, branch }: Sides,
  { base, before, choices, author, rights }: Rehearsal,
): { decision?: BranchDecision; refusals: Problem[] } {
  const refusals = new Map<string, Problem>();
  function noting<Result>(check: () => Result): Result | undefined {
    try {
      return check();
    } catch (error) {
      if (!(error instanceof ProblemError) || error.problem.code === "bad-request") throw error;
      if (!refusals.has(error.problem.code)) refusals.set(error.problem.code, error.problem);
      return undefined;
    }
  }
  noting(() => rights?.checkWriter());
  const permit = rights?.isNarrow ? (attempt: Attempt) => noting(() => rights.checkChanges(attempt)) : undefined;
  const context = { ...contextOf(before, author, environment.clock(), environment), permit };
  const { settle, leaveOut } = choices;
  const terms = { base, ours: branch.state, settle, leaveOut, preview: true, acceptErrors: true };
  const trial = before.fork();
  let decision = noting(() => decideBranchMerge(trial, terms, context));
  if (refusals.has("locked")) {
    const lifted = LOCKS.writeAll([...LOCKS.list(trial.settings).keys()].map((key) => [key, null]));
    for (const key of Object.keys(lifted)) trial.settings.set(key, null);
    decision = noting(() => decideBranchMerge(trial, terms, context));
  }
  if (decision) {
    const { acceptedErrors: errors = [], ...result } = decision.result;
    noting(() => rights?.checkResult(before, result));
    const First = errors[0]?.message;
    const detail = errors.length > 1 ? say("firstOfMany", { First, n: errors.length - 1 }) : First;
    if (errors.length > 0) refusals.set("invalid", problemError("invalid", detail).problem);
  }
  return { decision, refusals: [...refusals.values()] };
}
