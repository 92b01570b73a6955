import { say } from "#messages/branches";
import type { Author } from "#model";
import { problemError } from "#protocol";
import type { Catalog } from "../catalog/catalog.ts";
import { isDamage } from "../chain/damage.ts";
import { type LiveModel, modelDeleted } from "../models/live-model.ts";
import type { ModelHost } from "../models/model-host.ts";
import { recordLandedMerge } from "./landed-merge.ts";
import { branchEnded } from "./lookup.ts";

/** Ends a branch without merging it. It stays readable. Closing it again changes nothing. */
export async function closeBranch(catalog: Catalog, branchId: string, by: string): Promise<void> {
  await catalog.record(by, () => {
    const branch = catalog.branches.findById(branchId);
    if (!branch) throw modelDeleted();
    if (branch.state === "merged") throw branchEnded(branch);
    return branch.state === "open" ? { kind: "branch-closed", id: branchId } : undefined;
  });
}

/** Waits for a commit or a merge that is under way. A member with narrow grants closes only their own branches. */
export async function closeBranchInTurn(
  host: ModelHost,
  main: LiveModel,
  branchId: string,
  author: Author,
): Promise<void> {
  const { catalog } = host;
  const entry = catalog.branches.findById(branchId);
  if (entry && entry.by !== author.user && main.rightsOf(author)?.isNarrow) {
    const detail = say("mayNotClose", { by: entry.by });
    throw problemError("forbidden", detail);
  }
  const close = async (): Promise<void> => {
    await recordLandedMerge(catalog, main, branchId);
    await closeBranch(catalog, branchId, author.user);
  };
  try {
    await (await host.branchById(branchId)).holdingCommits(close);
  } catch (error) {
    if (!isDamage(error)) throw error;
    await close();
  }
}
