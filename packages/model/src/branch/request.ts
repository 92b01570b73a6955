import type { BranchConflict, ChangeRef, Review, Side } from "#protocol";
import type { Decision, Terms } from "../commit/conclude.ts";
import type { ModelState } from "../state.ts";

/** For an update, which lands on the branch: `ours` is main. */
export interface UpdateTerms extends Pick<Terms, "acceptErrors" | "note"> {
  /** Main at the last revision that the branch took in. */
  readonly base: ModelState;
  readonly ours: ModelState;
  /** Undefined leaves a conflict open. It may be asked about one conflict several times. */
  readonly settle?: (conflict: BranchConflict) => Side | undefined;
  /** Open conflicts go to the branch, and do not refuse with `conflict`. */
  readonly preview?: boolean;
}

/** For a merge, which lands on main: `ours` is the branch. */
export interface BranchMergeTerms extends UpdateTerms {
  readonly leaveOut?: readonly ChangeRef[];
}

/** A merge that changes nothing has no `result.writes`. */
export interface BranchDecision extends Decision {
  /** All of them. Those that are open have no `take`. */
  readonly conflicts: readonly BranchConflict[];
  readonly leftOut: Review["leftOut"];
}
