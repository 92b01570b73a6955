import { z } from "zod";
import type { Projection, RecordOf } from "../chain/projection.ts";
import type { ProjectRecord } from "../projects/project-record.ts";
import type { Revisions } from "./followed-record.ts";

const KINDS = ["issues-followed"] as const;
type FollowedRecord = RecordOf<ProjectRecord, typeof KINDS>;

/** Spares a start the loading of the models in which nothing has happened since. */
export class FollowedRevisions implements Projection<FollowedRecord, Revisions> {
  readonly kinds = KINDS;
  readonly version = 1;
  readonly schema = z.record(z.string(), z.int());
  revisions: Revisions = {};

  apply({ revisions }: FollowedRecord): void {
    this.revisions = revisions;
  }

  snapshot(): Revisions {
    return this.revisions;
  }

  restore(revisions: Revisions): void {
    this.revisions = revisions;
  }
}
