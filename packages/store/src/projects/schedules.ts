import { z } from "zod";
import { nameKey } from "../catalog/names.ts";
import type { Projection, RecordOf } from "../chain/projection.ts";
import { type ProjectRecord, storedSchedule } from "./project-record.ts";

const KINDS = ["schedule-saved", "schedule-deleted"] as const;
type ScheduleAct = RecordOf<ProjectRecord, typeof KINDS>;

const saved = storedSchedule.extend({ by: z.string(), time: z.string() });
export type SavedSchedule = z.infer<typeof saved>;

export class Schedules implements Projection<ScheduleAct, SavedSchedule[]> {
  readonly kinds = KINDS;
  readonly version = 1;
  readonly schema = z.array(saved);
  private readonly byName = new Map<string, SavedSchedule>();

  find(name: string): SavedSchedule | undefined {
    return this.byName.get(nameKey(name));
  }

  /** By name, in code unit order. */
  list(): SavedSchedule[] {
    return [...this.byName.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  apply(record: ScheduleAct): void {
    if (record.kind === "schedule-deleted") this.byName.delete(nameKey(record.name));
    else this.restore([{ ...record.schedule, by: record.by, time: record.time }]);
  }

  snapshot(): SavedSchedule[] {
    return this.list();
  }

  restore(schedules: SavedSchedule[]): void {
    for (const schedule of schedules) this.byName.set(nameKey(schedule.name), schedule);
  }
}
