import { createHash } from "node:crypto";
import type { Log } from "#log";
import { say } from "#messages/recovery";
import type { ModelState, SnapshotRow } from "#model";
import { ProblemError, problemError, type Rebuilt } from "#protocol";
import { Chain } from "../chain/chain.ts";
import { isDamage } from "../chain/damage.ts";
import { MODEL_KINDS, type ModelRecord, streamOf } from "../commits/model-record.ts";
import { Periods } from "../history/periods.ts";
import { loadBranchCheckpoint } from "../models/branch-checkpoint.ts";
import { applyEntry, type Checkpoint, checkpointOfImport, loadImport } from "../models/checkpoint.ts";
import { rowsAtFork } from "../models/fork-state.ts";
import type { LiveModel } from "../models/live-model.ts";
import type { ModelHost } from "../models/model-host.ts";
import { decodeSnapshot, encodeSnapshot, type Snapshot } from "../models/snapshot.ts";

type Outcome = Omit<Rebuilt, "model">;

/** A model or a branch. */
interface Line {
  readonly id: string;
  served(): Promise<LiveModel>;
  /** Its import or its fork. */
  start(): Promise<Pick<Checkpoint, "state" | "index" | "head">>;
}

/** The model, and then each of its branches that is open or has a snapshot. */
export async function rebuildModel(store: ModelHost, id: string): Promise<Outcome> {
  const { environment, catalog } = store;
  const outcome = await rebuild(store, {
    id,
    served: () => store.modelById(id),
    async start() {
      const { record, hash, imported } = await loadImport(environment.log, id);
      return checkpointOfImport(imported, record, hash);
    },
  });
  for (const branch of catalog.branches.of(id)) {
    if (branch.state !== "open" && (await environment.log.snapshotPosition(streamOf(branch.id))) === 0) continue;
    const lead = say("onBranch", { name: JSON.stringify(branch.name) });
    const { differences } = await rebuild(store, {
      id: branch.id,
      served: () => store.branchById(branch.id),
      start: async () => loadBranchCheckpoint(environment, await store.modelById(id), branch.id, { snapshot: false }),
    }).catch((error: unknown) => {
      throw isDamage(error) ? problemError("damaged", `${lead} ${error.message}`) : error;
    });
    outcome.differences.push(...differences.map((difference) => `${lead} ${difference}`));
  }
  return { ...outcome, matched: outcome.differences.length === 0 };
}

/**
 * Replays it from its start, and holds the result against the stored snapshot and against what this node serves,
 * each at its own revision. If either differs, the replay's snapshot replaces the stored one.
 */
async function rebuild(store: ModelHost, line: Line): Promise<Outcome> {
  const { id } = line;
  const { log, logger } = store.environment;
  const differences: string[] = [];
  const stored = await storedSnapshot(log, id, differences);
  const served = await line.served().then(
    ({ state }) => ({ revision: state.revision, digest: digestOf(state) }),
    (error: unknown) => noteDamage(error, say("notServed"), differences),
  );

  let snapshotMet = false;
  const replayed = await replay(log, line, (state, snapshot) => {
    const { revision } = state;
    if (stored?.head.position === snapshot.head.position && stored.head.hash === snapshot.head.hash) {
      snapshotMet = true;
      const same = isSame(stored, { ...snapshot, rows: state.snapshot() });
      if (!same) differences.push(say("snapshotDiffers", { revision }));
    }
    if (served?.revision === revision && served.digest !== digestOf(state)) {
      differences.push(say("servedDiffers", { revision }));
    }
  });
  const { revision } = replayed.index;
  if (stored?.model === id && !snapshotMet) {
    // The snapshot is the only sign that history was lost, so it stays.
    const detail = say("cutSinceSnapshot", { revision, snapshot: stored.index.revision });
    throw problemError("damaged", detail);
  }
  if (stored && stored.model !== id) differences.push(say("foreignSnapshot"));
  if (differences.length === 0) differences.push(...(await rebuildPast(store, line, revision, stored)));

  const matched = differences.length === 0;
  if (!matched) {
    logger?.warn({ model: id, differences }, "replacing a snapshot after a rebuild");
    // Before, so that the state in memory writes no snapshot over the new one; after, for one that was loaded meanwhile.
    store.unload(id);
    await log.putSnapshot(streamOf(id), encodeSnapshot(replayed), replayed.head.position);
    store.unload(id);
  }
  const snapshotRevision = stored?.index.revision ?? null;
  return { revision, hash: replayed.head.hash, snapshotRevision, matched, differences };
}

/** Stores each segment afresh, and holds them against those that the snapshot lists. */
async function rebuildPast(store: ModelHost, line: Line, revision: number, stored?: Snapshot): Promise<string[]> {
  const model = await line.served();
  await model.catchUp();
  const { main, forkedAt } = model;
  const fork = { revision: forkedAt, periods: main.periods, rows: () => rowsAtFork(main, forkedAt) };
  const periods = new Periods(store.environment, model, [], model.branch ? fork : undefined);
  await periods.reach(revision);
  const wrong = stored?.segments?.find(([last, hash], at) => String(periods.segments[at]) !== String([last, hash]));
  return wrong ? [say("pastDiffers", { revision: wrong[0] })] : [];
}

/** Checks the file and every link of the chain. `visit` is called after each entry. */
async function replay(
  log: Log,
  { id, start }: Line,
  visit: (state: ModelState, at: Omit<Snapshot, "rows">) => void,
): Promise<Snapshot> {
  const { state, index, head } = await start();
  visit(state, { model: id, head, index });
  const chain = new Chain<ModelRecord>(log, streamOf(id), MODEL_KINDS, head, (links, position) => {
    applyEntry(state, index, links, position);
    visit(state, { model: id, head: { position, hash: links[links.length - 1].hash }, index });
  });
  await chain.catchUp();
  return { model: id, head: chain.head, index, rows: state.snapshot() };
}

async function storedSnapshot(log: Log, id: string, differences: string[]): Promise<Snapshot | undefined> {
  const covered = await log.snapshotPosition(streamOf(id));
  const bytes = await log.getSnapshot(streamOf(id));
  if (!bytes && covered === 0) return undefined;
  try {
    if (!bytes) throw new Error(say("partMissing"));
    return decodeSnapshot(bytes);
  } catch (error) {
    differences.push(say("snapshotUnreadable", { Cause: error instanceof Error ? error.message : String(error) }));
    return undefined;
  }
}

function noteDamage(error: unknown, what: string, differences: string[]): undefined {
  if (!(error instanceof ProblemError && error.problem.code === "damaged")) throw error;
  differences.push(`${what} ${error.message}`);
  return undefined;
}

function isSame(a: Snapshot, b: Snapshot): boolean {
  return Buffer.compare(a.index.toBytes(), b.index.toBytes()) === 0 && digestOfRows(a.rows) === digestOfRows(b.rows);
}

/** Of what a user can export, and of what decides later commits. */
function digestOf(state: ModelState): string {
  const hash = createHash("sha256").update(digestOfRows(state.snapshot()));
  for (const piece of state.export()) hash.update(piece);
  return hash.digest("hex");
}

function digestOfRows(rows: readonly SnapshotRow[]): string {
  const hash = createHash("sha256");
  for (const text of rows.map((row) => JSON.stringify(row)).sort()) hash.update(text);
  return hash.digest("hex");
}
