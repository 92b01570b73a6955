import { z } from "zod";
import type { Projection, RecordOf } from "../chain/projection.ts";
import { type BranchEntry, branchEntry, type ControlRecord } from "./control-record.ts";
import { nameKey } from "./names.ts";

const KINDS = ["branch-created", "branch-reviewed", "branch-merged", "branch-closed", "model-deleted"] as const;
type BranchAct = RecordOf<ControlRecord, typeof KINDS>;

const state = z.array(branchEntry);

export interface BranchEvent {
  readonly kind: Exclude<BranchAct["kind"], "model-deleted">;
  readonly branch: BranchEntry;
}

/** The branches of every model, open and ended. */
export class Branches implements Projection<BranchAct, BranchEntry[]> {
  readonly kinds = KINDS;
  readonly version = 1;
  readonly schema = state;
  private readonly entries = new Map<string, BranchEntry>();
  private readonly idsByModel = new Map<string, string[]>();

  constructor(private readonly tell: (event: BranchEvent) => void) {}

  findById(id: string): BranchEntry | undefined {
    return this.entries.get(id);
  }

  /** The newest of that name, which is the open one if there is one. */
  find(model: string, name: string): BranchEntry | undefined {
    return this.of(model).findLast((branch) => nameKey(branch.name) === nameKey(name));
  }

  /** Oldest first. */
  of(model: string): BranchEntry[] {
    return (this.idsByModel.get(model) ?? []).flatMap((id) => this.entries.get(id) ?? []);
  }

  /** Oldest first. */
  openOf(model: string): BranchEntry[] {
    return this.of(model).filter(({ state }) => state === "open");
  }

  apply(record: BranchAct): void {
    if (record.kind === "model-deleted") {
      for (const { id } of this.of(record.id)) this.entries.delete(id);
      this.idsByModel.delete(record.id);
      return;
    }
    // Recovery unlists a branch whose fork or stream is gone.
    if (record.kind === "branch-closed" && "lost" in record) {
      this.entries.delete(record.id);
      return;
    }
    const branch = this.after(record);
    if (!branch) return;
    this.keep(branch);
    this.tell({ kind: record.kind, branch });
  }

  snapshot(): BranchEntry[] {
    return [...this.entries.values()];
  }

  restore(branches: BranchEntry[]): void {
    for (const branch of branches) this.keep(branch);
  }

  private after(record: Exclude<BranchAct, { kind: "model-deleted" }>): BranchEntry | undefined {
    if (record.kind === "branch-created") return { ...record.branch, state: "open", approvals: [] };
    const old = this.entries.get(record.id);
    if (!old) return undefined;
    if (record.kind === "branch-reviewed") return { ...old, approvals: [...old.approvals, record.approval] };
    const ended = { by: record.by ?? "", time: record.time };
    return record.kind === "branch-merged"
      ? { ...old, state: "merged", ended: { ...ended, revision: record.revision } }
      : { ...old, state: "closed", ended };
  }

  private keep(branch: BranchEntry): void {
    const ids = this.idsByModel.get(branch.model) ?? [];
    if (!this.entries.has(branch.id) && !ids.includes(branch.id)) ids.push(branch.id);
    this.idsByModel.set(branch.model, ids);
    this.entries.set(branch.id, branch);
  }
}
