import type { Log } from "#log";
import { say } from "#messages/storage";
import type { CommitResult, ModelState } from "#model";
import { type Finding, ProblemError, problemError } from "#protocol";
import type { Head } from "../chain/chain.ts";
import { damagedEntry, NO_HASH, type SealedRecord, unseal } from "../chain/entry.ts";
import { type ImportRecord, MODEL_KINDS, type ModelRecord, streamOf } from "../commits/model-record.ts";
import type { Environment } from "../environment.ts";
import { RevisionIndex } from "../history/revision-index.ts";
import { termsOf } from "../history/terms.ts";
import { openFile } from "./open-file.ts";
import { decodeSnapshot, type SegmentRef } from "./snapshot.ts";

/** Where the replay of a model's tail starts. */
export interface Checkpoint {
  readonly state: ModelState;
  readonly index: RevisionIndex;
  readonly head: Head;
  /** Of the last commit. */
  readonly time: string;
  /** 0 when it comes from the imported file alone. */
  readonly snapshotBytes: number;
  /** Of a stored snapshot that is ahead of `state`. */
  readonly snapshotRevision?: number;
  readonly segments?: readonly SegmentRef[];
  /** About the package that the model came in. */
  readonly packageFindings?: readonly Finding[];
}

export function checkpointOfImport(state: ModelState, record: ImportRecord, hash: string): Checkpoint {
  const index = new RevisionIndex();
  index.add(record.id, 1, Date.parse(record.time), termsOf(record));
  const packageFindings = record.package?.findings;
  return { state, index, head: { position: 1, hash }, time: record.time, snapshotBytes: 0, packageFindings };
}

/** The latest snapshot if it is sound, else revision 1. */
export async function loadCheckpoint(environment: Environment, id: string): Promise<Checkpoint> {
  const { log } = environment;
  // A log that is known to have lost entries says so here, before a large file is read.
  await log.last(streamOf(id));
  const { record, hash, imported } = await loadImport(log, id);
  const restored = await checkpointOfSnapshot(environment, id, imported);
  return restored
    ? { ...restored, packageFindings: record.package?.findings }
    : checkpointOfImport(imported, record, hash);
}

/** Of a model or a branch, if it has a sound snapshot. `imported` is any state of the same file. */
export async function checkpointOfSnapshot(
  { log, logger }: Environment,
  id: string,
  imported: ModelState,
): Promise<Checkpoint | undefined> {
  const restored = await restore(log, id, imported).catch((err: unknown) => {
    if (err instanceof ProblemError && err.problem.code === "unavailable") throw err;
    logger?.warn({ err, model: id }, "ignoring an unusable snapshot, and replaying the whole log");
  });
  // A branch's first entry is no commit, and is read as quickly without a snapshot.
  if (!restored || (restored.index.from > 0 && restored.head.position === 1)) return undefined;

  const { position } = restored.head;
  const last = await log.last(streamOf(id));
  if (last < position) {
    throw problemError("damaged", say("endsBeforeSnapshot", { last, position }));
  }
  const [link] = (await readEntry(log, id, position)).slice(-1);
  if (link.hash !== restored.head.hash) throw damagedEntry(position, say("notOfSnapshot"));
  const time = link.record.kind === "commit" ? link.record.result.time : link.record.time;
  return { ...restored, time };
}

export async function loadImport(
  log: Log,
  id: string,
): Promise<{ record: ImportRecord; hash: string; imported: ModelState }> {
  const [{ record, hash, previous }, ...others] = await readEntry(log, id, 1);
  if (record.kind !== "import" || record.model !== id || previous !== NO_HASH || others.length > 0) {
    throw damagedEntry(1, say("notImport"));
  }
  const imported = await openFile(await log.getBlob(streamOf(id), record.file.hash), record.file.encoding);
  return { record, hash, imported };
}

/** Takes the commits of the next entry, and returns the time of the last. */
export function applyEntry(
  state: ModelState,
  index: RevisionIndex,
  links: readonly SealedRecord<ModelRecord>[],
  position: number,
  beforeEach?: (result: CommitResult) => void,
): string {
  let time = "";
  for (const { record } of links) {
    const revision = state.revision + 1;
    if (record.kind !== "commit" || record.result?.revision !== revision) {
      throw damagedEntry(position, say("lacksRevision", { revision }));
    }
    beforeEach?.(record.result);
    try {
      state.apply(record.result);
    } catch (error) {
      throw damagedEntry(position, say("cannotApply", { revision, error: String(error) }));
    }
    index.add(record.id, position, Date.parse(record.result.time), termsOf(record));
    time = record.result.time;
  }
  return time;
}

async function restore(log: Log, id: string, imported: ModelState): Promise<Omit<Checkpoint, "time"> | undefined> {
  const bytes = await log.getSnapshot(streamOf(id));
  if (!bytes) return undefined;
  const { model, head, index, rows, segments } = decodeSnapshot(bytes);
  if (model !== id) throw new Error(say("otherModel"));
  const state = imported.sibling(rows);
  if (state.revision !== index.revision) throw new Error(say("otherRevision"));
  return { state, index, head, segments, snapshotBytes: bytes.length };
}

export async function readEntry(log: Log, id: string, position: number): Promise<SealedRecord<ModelRecord>[]> {
  for await (const entry of log.read(streamOf(id), position, position)) return unseal<ModelRecord>(entry, MODEL_KINDS);
  throw damagedEntry(position, say("isMissing"));
}
