import { z } from "zod";
import { nameKey } from "../catalog/names.ts";
import type { Projection, RecordOf } from "../chain/projection.ts";
import { type SavedMilestone, savedMilestone } from "./milestone-record.ts";
import type { ProjectRecord } from "./project-record.ts";

const KINDS = ["milestone-created", "milestone-reviewed"] as const;

export class Milestones implements Projection<RecordOf<ProjectRecord, typeof KINDS>, SavedMilestone[]> {
  readonly kinds = KINDS;
  readonly version = 1;
  readonly schema = z.array(savedMilestone);
  /** An entry is replaced and never changed, so that an export under way keeps the one that it began with. */
  private readonly byName = new Map<string, SavedMilestone>();
  private readonly newest = new Map<SavedMilestone["state"], string>();

  find(name: string): SavedMilestone | undefined {
    return this.byName.get(nameKey(name));
  }

  /** Newest first. */
  list(): SavedMilestone[] {
    return this.snapshot().reverse();
  }

  apply(record: RecordOf<ProjectRecord, typeof KINDS>): void {
    if (record.kind === "milestone-reviewed") {
      const reviewed = this.find(record.name);
      if (reviewed) this.put({ ...reviewed, approvals: [...reviewed.approvals, record.approval] });
      return;
    }
    const { milestone, by, time } = record;
    const earlier = this.find(this.newest.get(milestone.state) ?? "");
    if (earlier) this.put({ ...earlier, supersededBy: milestone.name });
    this.restore([{ ...milestone, by, time, supersededBy: null, approvals: [] }]);
  }

  snapshot(): SavedMilestone[] {
    return [...this.byName.values()];
  }

  restore(milestones: SavedMilestone[]): void {
    for (const milestone of milestones) {
      this.put(milestone);
      this.newest.set(milestone.state, milestone.name);
    }
  }

  private put(milestone: SavedMilestone): void {
    this.byName.set(nameKey(milestone.name), milestone);
  }
}
