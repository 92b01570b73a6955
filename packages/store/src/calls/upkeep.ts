import type { Rebuilt, Verification } from "#protocol";
import { verifyModel } from "../audit/verify.ts";
import { rebuildModel } from "../backup/rebuild.ts";
import type { ModelEntry } from "../catalog/control-record.ts";
import type { LogTarget } from "./target.ts";

/** A snapshot costs its size, so a larger one waits for more commits. */
const SNAPSHOT_BYTES_PER_COMMIT = 1024;

export function verify({ host }: LogTarget, entry: ModelEntry, head?: string): Promise<Verification> {
  return verifyModel(host, entry, head);
}

export function rebuild({ host, id }: LogTarget): Promise<Omit<Rebuilt, "model">> {
  return rebuildModel(host, id);
}

export interface SnapshotStatus {
  readonly written: boolean;
  readonly revision: number;
  readonly bytes: number;
  /** The commits that it does not cover. */
  readonly tail: number;
}

/** Writes a snapshot if enough commits follow the last one: at least `commits`, or without that any at all. */
export async function snapshot({ host, id, branch }: LogTarget, commits?: number): Promise<SnapshotStatus> {
  // If the materializer heard of its own loads, two models that do not fit in memory together would take turns for ever.
  const model = await (branch ? host.branchById(branch, { quiet: true }) : host.modelById(id, { quiet: true }));
  const tail = model.state.revision - model.snapshot.revision;
  const written =
    tail >= (commits === undefined ? 1 : Math.max(commits, model.snapshot.bytes / SNAPSHOT_BYTES_PER_COMMIT));
  if (written) await model.writeSnapshot();
  return { written, tail: written ? 0 : tail, ...model.snapshot };
}
