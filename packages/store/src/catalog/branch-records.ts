import type { BranchEntry, ControlRecord } from "./control-record.ts";

const KINDS = ["branch-created", "branch-reviewed", "branch-merged", "branch-closed"] as const;
export type BranchStep = ControlRecord & { readonly kind: (typeof KINDS)[number] };

export type ListedBranch = Pick<BranchEntry, "id" | "name" | "model" | "from">;

export const isBranchStep = (record: ControlRecord): record is BranchStep => KINDS.some((kind) => kind === record.kind);

/** For a reader of the control stream: the branches that it lists, and those of deleted models. */
export class ListedBranches {
  private readonly byId = new Map<string, ListedBranch>();
  private readonly byModel = new Map<string, Map<string, ListedBranch>>();

  /** The branch that the record is about, unless its listing was lost. */
  take(record: BranchStep): ListedBranch | undefined {
    const branch = record.kind === "branch-created" ? record.branch : this.byId.get(record.id);
    if (!branch) return undefined;
    const siblings = this.byModel.get(branch.model) ?? new Map<string, ListedBranch>();
    this.byModel.set(branch.model, siblings);
    for (const list of [siblings, this.byId]) {
      if (record.kind === "branch-closed" && record.lost) list.delete(branch.id);
      else list.set(branch.id, branch);
    }
    return branch;
  }

  /** Oldest first. */
  of(model: string): ListedBranch[] {
    return [...(this.byModel.get(model)?.values() ?? [])];
  }
}
