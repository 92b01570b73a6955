import type { BranchRequest } from "#protocol";
import { createBranch } from "../branches/fork.ts";
import type { BranchEntry } from "../catalog/control-record.ts";
import type { LogTarget } from "./target.ts";

export function fork({ host, id }: LogTarget, request: BranchRequest, by: string): Promise<BranchEntry> {
  return createBranch(host, id, request, by);
}
