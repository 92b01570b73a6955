import type { Log } from "#log";
import { say } from "#messages/storage";
import { damagedEntry, NO_HASH, unseal } from "../chain/entry.ts";
import { BRANCH_KINDS, type BranchRecord, type ForkRecord, streamOf } from "../commits/model-record.ts";
import type { Environment } from "../environment.ts";
import { RevisionIndex } from "../history/revision-index.ts";
import { type Checkpoint, checkpointOfSnapshot } from "./checkpoint.ts";
import { FEWEST_SHARED, type Main, stateAtFork } from "./fork-state.ts";

/** A branch with no more commits than this replays them in place of its snapshot, and so shares its model's edits. */
const REPLAYED_COMMITS = 1000;

/** The first record of a branch's stream, and its own hash. */
export async function readFork(log: Log, branchId: string): Promise<{ record: ForkRecord; hash: string }> {
  for await (const entry of log.read(streamOf(branchId), 1, 1)) {
    const [{ record, hash, previous }, ...others] = unseal<BranchRecord>(entry, BRANCH_KINDS);
    if (record.kind === "fork" && record.id === branchId && previous === NO_HASH && others.length === 0) {
      return { record, hash };
    }
    throw damagedEntry(1, say("notFork"));
  }
  throw damagedEntry(1, say("isMissing"));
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
    throw damagedEntry(1, say("forksFromNothing", { revision }));
  }
  const restored = snapshot ? await checkpointOfSnapshot(environment, branchId, main.state) : undefined;
  const mayShare = main.state.heldInstances >= FEWEST_SHARED;
  if (restored && (!mayShare || restored.state.revision - revision > REPLAYED_COMMITS)) return restored;
  return {
    state: await stateAtFork(main, revision),
    index: new RevisionIndex(undefined, revision),
    head: { position: 1, hash },
    time,
    snapshotBytes: restored?.snapshotBytes ?? 0,
    snapshotRevision: restored?.state.revision,
  };
}
