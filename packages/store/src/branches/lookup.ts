import { say } from "#messages/branches";
import { didYouMean, type ProblemError, problemError } from "#protocol";
import type { Catalog } from "../catalog/catalog.ts";
import type { BranchEntry } from "../catalog/control-record.ts";

/** The newest branch of that name, open or ended. */
export function requireBranch(catalog: Catalog, modelId: string, name: string): BranchEntry {
  const branch = catalog.branches.find(modelId, name);
  if (branch) return branch;
  const open = catalog.branches.openOf(modelId).map((each) => each.name);
  throw problemError("not-found", say("noSuchBranch", { name: JSON.stringify(name), Hint: didYouMean(name, open) }));
}

export function branchEnded({ name, state }: BranchEntry): ProblemError {
  return problemError("branch-ended", say("ended", { name: JSON.stringify(name), state }));
}
