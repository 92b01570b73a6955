import { z } from "zod";
import { type ModelOffset, modelOffset } from "#protocol";
import type { Projection, RecordOf } from "../chain/projection.ts";
import type { ProjectRecord } from "../projects/project-record.ts";

const KINDS = ["offset-set"] as const;
type OffsetAct = RecordOf<ProjectRecord, typeof KINDS>;

/** The corrections of where a project's models stand, by the models' ids. */
export class Offsets implements Projection<OffsetAct, Record<string, ModelOffset>> {
  readonly kinds = KINDS;
  readonly version = 1;
  readonly schema = z.record(z.string(), modelOffset);
  private readonly byModel = new Map<string, ModelOffset>();

  find(model: string): ModelOffset | undefined {
    return this.byModel.get(model);
  }

  apply({ model, offset }: OffsetAct): void {
    if (offset) this.byModel.set(model, offset);
    else this.byModel.delete(model);
  }

  snapshot(): Record<string, ModelOffset> {
    return Object.fromEntries(this.byModel);
  }

  restore(offsets: Record<string, ModelOffset>): void {
    for (const [model, offset] of Object.entries(offsets)) this.byModel.set(model, offset);
  }
}
