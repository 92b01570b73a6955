import { inSlices } from "#formats";
import type { Log } from "#log";
import { firstBranchNumber, LOCKS, type ModelState, type SnapshotRow } from "#model";
import { damagedEntry, NO_HASH, unseal } from "../chain/entry.ts";
import {
  BRANCH_KINDS,
  type BranchRecord,
  type ForkRecord,
  type StoredCommit,
  streamOf,
} from "../commits/model-record.ts";
import type { Environment } from "../environment.ts";
import type { Periods } from "../history/periods.ts";
import { RevisionIndex } from "../history/revision-index.ts";
import { type Checkpoint, checkpointOfSnapshot } from "./checkpoint.ts";

/** What a branch reads of its model. */
interface Main {
  readonly id: string;
  readonly state: ModelState;
  readonly periods: Periods;
  read(after: number, limit: number): Promise<StoredCommit[]>;
}

/** The first record of a branch's stream, and its own hash. */
export async function readFork(log: Log, branchId: string): Promise<{ record: ForkRecord; hash: string }> {
  for await (const entry of log.read(streamOf(branchId), 1, 1)) {
    const [{ record, hash, previous }, ...others] = unseal<BranchRecord>(entry, BRANCH_KINDS);
    if (record.kind === "fork" && record.id === branchId && previous === NO_HASH && others.length === 0) {
      return { record, hash };
    }
    throw damagedEntry(1, "is not this branch's fork");
  }
  throw damagedEntry(1, "is missing");
}

/**
 * What a branch starts with: the instances and settings of its model's revision. It has no locks, and its documents
 * start anew, so it is the same whether that revision is still the newest or is read from the past.
 */
export async function rowsAtFork(main: Main, revision: number): Promise<SnapshotRow[]> {
  const isNewest = revision === main.state.revision;
  const rows = isNewest ? main.state.snapshot() : (await main.periods.at(revision)).rowsAt(revision);
  return rows.flatMap((row): SnapshotRow[] => {
    if (row[0] === "head") return [["head", revision, firstBranchNumber(row[2])]];
    if (row[0] === "setting") return LOCKS.writtenBy({ [row[1]]: row[2] }).length > 0 ? [] : [row];
    return row[0] === "write" ? [row] : [];
  });
}

/** The branch's latest snapshot if it is sound, else its fork. Without `snapshot`, always its fork. */
export async function loadBranchCheckpoint(
  environment: Environment,
  main: Main,
  branchId: string,
  { snapshot = true } = {},
): Promise<Checkpoint> {
  await environment.log.last(streamOf(branchId));
  const { record, hash } = await readFork(environment.log, branchId);
  const { revision, time } = record;
  const [forked] = record.model === main.id ? await main.read(revision - 1, 1) : [];
  if (forked?.commit.hash !== record.hash) {
    throw damagedEntry(1, `forks from a revision ${revision} that its model does not have`);
  }
  const restored = snapshot ? await checkpointOfSnapshot(environment, branchId, main.state) : undefined;
  if (restored) return restored;
  const state = await inSlices(main.state.siblingInSteps(await rowsAtFork(main, revision)));
  return { state, index: new RevisionIndex(undefined, revision), head: { position: 1, hash }, time, snapshotBytes: 0 };
}
