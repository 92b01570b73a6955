import { say } from "#messages/recovery";
import type { Catalog } from "../catalog/catalog.ts";
import type { BranchEntry } from "../catalog/control-record.ts";
import { readLastCommit } from "../commits/last-commit.ts";
import { type BranchRecord, revisionOf, streamOf } from "../commits/model-record.ts";
import type { Environment } from "../environment.ts";
import { remainsOf, repairOf } from "./remains.ts";
import type { RecoveryStep } from "./step.ts";

/** What a model's sound revisions hold. */
export interface SoundHistory {
  readonly hashes: string[];
  /** By a branch's id: its revision that was merged. */
  readonly merged: Map<string, number>;
}

/** Undefined if the branch still has its fork and all that was merged of it, and the model the forked revision. */
export async function giveUpBranch(
  { log }: Environment,
  catalog: Catalog,
  { id, from }: BranchEntry,
  { hashes, merged }: SoundHistory,
  acceptLoss: boolean,
): Promise<RecoveryStep[] | undefined> {
  const stream = streamOf(id);
  const isThere = (await log.streams()).includes(stream);
  let forkedHash: string | undefined;
  let revision = 0;
  if (isThere) {
    await remainsOf<BranchRecord>(log, stream, (links) => {
      for (const { record } of links) {
        if (record.kind === "fork") forkedHash = record.hash;
        revision = revisionOf(record);
      }
    });
  }
  const detail =
    (!forkedHash && say("firstRecordLost")) ||
    (forkedHash !== hashes[from - 1] && say("forkLost", { from })) ||
    (revision < (merged.get(id) ?? 0) && say("commitsLost"));
  if (!detail) return undefined;
  if (!acceptLoss) return [{ outcome: "refused", detail: say("wouldGiveUp", { Detail: detail }) }];
  if (isThere) {
    const entries: Uint8Array[] = [];
    for await (const { data } of repairOf(log).survivors(stream)) entries.push(data);
    await repairOf(log).setAside(`${stream}.entries`, entries);
    // Before the record, since a stream that is not listed would keep the server from starting.
    await log.remove(stream);
  }
  await catalog.record(undefined, () => ({ kind: "branch-closed", id, lost: true }));
  return [{ outcome: "cut", detail: say("givenUp", { Detail: detail }) }];
}

/**
 * Opens a branch anew, which voids its approvals, if its listing names a revision that is lost. Later commits take the
 * lost numbers, and an approval must not count for one of those.
 */
export async function mendListing(
  { log }: Environment,
  catalog: Catalog,
  id: string,
  modelRevision: number,
): Promise<RecoveryStep[]> {
  const entry = catalog.branches.findById(id);
  if (!entry || entry.state === "closed") return [];
  const { state, ended, approvals, ...listed } = entry;
  const { revision } = await readLastCommit(log, id);
  const isMergeLost = (ended?.revision ?? 0) > modelRevision;
  if (!isMergeLost && (state !== "open" || approvals.every((each) => each.revision <= revision))) return [];
  const isLatest = catalog.branches.find(listed.model, listed.name)?.id === id;
  const name = isLatest ? listed.name : `recovered-${id}`;
  await catalog.record(undefined, () => ({ kind: "branch-created", branch: { ...listed, name } }));
  const detail = isMergeLost ? say("mergeLost", { name: JSON.stringify(name) }) : say("reviewedLost");
  return [{ outcome: "mended", detail }];
}
