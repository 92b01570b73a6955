import { type ModelState, updatedTo } from "#model";
import type { BranchEntry } from "../catalog/control-record.ts";
import { stateAt } from "../history/past.ts";
import type { LiveModel } from "../models/live-model.ts";
import type { ModelHost } from "../models/model-host.ts";
import { recordLandedMerge } from "./landed-merge.ts";
import { requireBranch } from "./lookup.ts";

/** A branch and its model, both in memory. */
export class Sides {
  private constructor(
    readonly host: ModelHost,
    readonly main: LiveModel,
    readonly branch: LiveModel,
    private readonly found: BranchEntry,
  ) {}

  /** The newest branch of that name, open or ended. */
  static async of(host: ModelHost, main: LiveModel, name: string): Promise<Sides> {
    await host.catalog.refresh();
    const entry = requireBranch(host.catalog, main.id, name);
    await recordLandedMerge(host.catalog, main, entry.id);
    return new Sides(host, main, await host.branchById(entry.id), entry);
  }

  /** As the catalog has it now. */
  get entry(): BranchEntry {
    return this.host.catalog.branches.findById(this.found.id) ?? this.found;
  }

  /** Main's last revision that the branch has. */
  get baseRevision(): number {
    return updatedTo(this.branch.state) ?? this.found.from;
  }

  base(): Promise<ModelState> {
    return stateAt(this.main, this.baseRevision);
  }
}
