import type { z } from "zod";
import { say } from "#messages/branches";
import { say as sayModels } from "#messages/models";
import { type Author, policyOf } from "#model";
import { problemError, type Review, type ReviewRequest, type reviewQuery } from "#protocol";
import { sha256 } from "../chain/entry.ts";
import type { LiveModel } from "../models/live-model.ts";
import { approvalRefusals, approvalsAt, authorsOf, shownBranch } from "./approvals.ts";
import { branchEnded } from "./lookup.ts";
import { landedOutcomeOf, type Outcome, outcomeOf } from "./review-outcome.ts";
import type { Sides } from "./sides.ts";

/** For each model, and not each branch, so that many open branches keep no more than one does. */
const KEPT_OUTCOMES = 4;

const kept = new WeakMap<LiveModel, Map<string, Promise<Outcome>>>();

export type ReviewQuery = z.infer<typeof reviewQuery>;

/** What merging the branch with these choices would do, and what keeps `author` from it. */
export async function reviewOf(
  sides: Sides,
  request: ReviewRequest,
  query: ReviewQuery,
  author: Author,
): Promise<Review> {
  const { host, main, branch } = sides;
  const cursor = query.after === undefined ? undefined : readCursor(query.after);
  const outcome = await keptOutcome(sides, request, author, cursor?.revisions);
  // The branch may have been loaded anew since the outcome was kept.
  await authorsOf(sides);
  const { revisions, changes } = outcome;
  if (cursor && cursor.revisions !== `${revisions.main}-${revisions.branch}`) {
    throw problemError("conflict", say("changedWhilePaging"));
  }
  const start = cursor?.start ?? 0;
  const end = start + (query.limit ?? changes.length);
  const { entry } = sides;
  const approvalsNeeded = policyOf(main.state).approvals ?? 0;
  const barriers =
    entry.state === "open" ? approvalRefusals(sides, revisions.branch, approvalsNeeded) : [branchEnded(entry)];
  if (host.catalog.findModelById(main.id)?.archived) {
    barriers.push(problemError("archived", say("modelArchived")));
  }
  const refusals = [...barriers.map(({ problem }) => problem), ...outcome.refusals];
  return {
    branch: shownBranch(entry, branch.state.revision),
    ...outcome,
    changes: changes.slice(start, end),
    next: end < changes.length ? `${revisions.main}-${revisions.branch}-${end}` : undefined,
    approvals: approvalsAt(sides, revisions.branch),
    approvalsNeeded,
    refusals,
    mergeable: refusals.length === 0,
  };
}

/** A later page is of the revisions that the first had, for as long as that outcome is kept. */
async function keptOutcome(sides: Sides, request: ReviewRequest, author: Author, paged?: string): Promise<Outcome> {
  const { main, branch, entry } = sides;
  const outcomes = kept.get(main) ?? new Map<string, Promise<Outcome>>();
  kept.set(main, outcomes);
  const rights = main.rightsOf(author);
  const merged = entry.ended?.revision;
  // Who asks matters where they hold a lock, or have grants.
  const terms = sha256(JSON.stringify([entry.id, merged ?? [request, author.user, rights?.signature]]));
  const newest = `${terms} ${merged === undefined ? main.state.revision : merged - 1}-${branch.state.revision}`;
  const key = outcomes.has(`${terms} ${paged}`) ? `${terms} ${paged}` : newest;
  const outcome =
    outcomes.get(key) ??
    (merged === undefined ? outcomeOf(sides, request, author, rights) : landedOutcomeOf(sides, merged));
  const keep = (name: string): void => {
    outcomes.delete(name);
    outcomes.set(name, outcome);
    for (const oldest of outcomes.keys()) if (outcomes.size > KEPT_OUTCOMES) outcomes.delete(oldest);
  };
  keep(key);
  try {
    // Either side may have moved on before it was decided.
    const { revisions } = await outcome;
    outcomes.delete(key);
    keep(`${terms} ${revisions.main}-${revisions.branch}`);
    return outcome;
  } catch (error) {
    outcomes.delete(key);
    throw error;
  }
}

function readCursor(cursor: string): { revisions: string; start: number } {
  const [, revisions, start] = /^(\d+-\d+)-(\d+)$/.exec(cursor) ?? [];
  if (revisions) return { revisions, start: Number(start) };
  throw problemError("bad-request", sayModels("badCursor", { cursor }));
}
