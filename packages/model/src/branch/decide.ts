import type { Context } from "../commit/conclude.ts";
import { SettingKind } from "../settings.ts";
import type { ModelState } from "../state.ts";
import type { BranchDecision, BranchMergeTerms, UpdateTerms } from "./request.ts";

const BRANCH = new SettingKind<number>("content/branch/");

/** The revision of main that a branch's newest update took in. Undefined before the first. */
export const updatedTo = (branch: ModelState): number | undefined => BRANCH.get(branch.settings, "base");

/** Works out the revision that merges a branch into `main`, or throws the problem that refuses it. */
export function decideBranchMerge(_main: ModelState, _terms: BranchMergeTerms, _context: Context): BranchDecision {
  throw new Error("Branches cannot be merged yet");
}

/** Works out the revision that brings main's changes into `branch`, or throws the problem that refuses it. */
export function decideUpdate(_branch: ModelState, _terms: UpdateTerms, _context: Context): BranchDecision {
  throw new Error("Branches cannot be updated yet");
}
