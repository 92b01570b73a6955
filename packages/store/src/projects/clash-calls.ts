import type { BranchClashes, Clash, ClashesQuery, ClashList } from "#protocol";
import type { Json } from "../calls/results.ts";

export interface BranchQuestion {
  readonly project: string;
  /** Ids, of the model and of its branch. */
  readonly model: string;
  readonly branch: string;
  /** The branch's. */
  readonly revision: number;
  /** The model's last revision that the branch has. */
  readonly base: number;
  /** The keys whose changes are not to land. */
  readonly leftOut: readonly string[];
}

/** What the geometry service can be asked about clashes. */
export interface ClashCalls {
  clashes(request: { project: string; test: string; query: ClashesQuery }): Promise<Json<ClashList>>;
  clash(request: { project: string; id: string }): Promise<Clash>;
  /** Accepts it, or without a reason takes its acceptance back. */
  decideClash(request: { project: string; id: string; user: string; reason?: string }): Promise<Clash>;
  branchClashes(request: BranchQuestion): Promise<BranchClashes>;
}
