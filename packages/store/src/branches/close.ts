import type { Catalog } from "../catalog/catalog.ts";
import { modelDeleted } from "../models/live-model.ts";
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
