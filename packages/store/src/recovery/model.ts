import type { Log } from "#log";
import { say } from "#messages/recovery";
import type { ModelState } from "#model";
import { mergeNoteOf, updateNoteOf } from "../branches/landed-merge.ts";
import type { Catalog } from "../catalog/catalog.ts";
import type { BranchEntry, ModelEntry } from "../catalog/control-record.ts";
import { filesOf } from "../catalog/kept-files.ts";
import type { SealedRecord } from "../chain/entry.ts";
import { type ForkRecord, type ModelRecord, revisionOf, streamOf } from "../commits/model-record.ts";
import type { Environment } from "../environment.ts";
import { applyEntry, loadImport } from "../models/checkpoint.ts";
import { decodeSnapshot, type Snapshot } from "../models/snapshot.ts";
import { giveUpBranch, mendListing, type SoundHistory } from "./branch.ts";
import { rewindWebhooks } from "./deliveries.ts";
import { continueWith, ignoreDamage, type Remains, remainsOf, repairOf } from "./remains.ts";
import type { RecoveryStep } from "./step.ts";

type Step = Omit<RecoveryStep, "model">;
type Link = SealedRecord<ModelRecord | ForkRecord>;

export interface ModelRecovery {
  readonly acceptLoss: boolean;
  /** A copy of the stored file with this hash, if the user gave one. */
  fileWith(hash: string): Uint8Array | undefined;
}

/** The model, and once that is sound its branches, which can keep only what rests on the revisions that it kept. */
export async function recoverModel(
  environment: Environment,
  catalog: Catalog,
  { id }: ModelEntry,
  options: ModelRecovery,
): Promise<Step[]> {
  const sound: SoundHistory = { hashes: [], merged: new Map() };
  const { hashes } = sound;
  const steps = await recoverStream(environment, catalog, { model: id, sound }, options);
  if (hashes.length === 0 || steps.some(({ outcome }) => outcome === "refused")) return steps;
  for (const branch of catalog.branches.of(id)) {
    const own =
      (await giveUpBranch(environment, catalog, branch, sound, options.acceptLoss)) ??
      (await recoverStream(environment, catalog, { model: id, sound, branch }, options));
    if (!own.some(({ outcome }) => outcome === "refused"))
      own.push(...(await mendListing(environment, catalog, branch.id, hashes.length)));
    const lead = say("onItsBranch", { name: JSON.stringify(branch.name) });
    steps.push(...own.map((step) => ({ ...step, detail: `${lead} ${step.detail}` })));
  }
  return steps;
}

/** Without `branch`, it fills in `sound`. */
async function recoverStream(
  environment: Environment,
  catalog: Catalog,
  { model, sound: { hashes, merged }, branch }: { model: string; sound: SoundHistory; branch?: BranchEntry },
  options: ModelRecovery,
): Promise<Step[]> {
  const { log } = environment;
  const id = branch?.id ?? model;
  const stream = streamOf(id);
  const beyondRepair = say("beyondRepair");
  if (!(await log.streams()).includes(stream)) {
    return [{ outcome: "damaged", detail: say("logMissing") }];
  }
  const stored = await log.getSnapshot(stream);
  const snapshot = stored && soundSnapshot(stored, id);
  const files = new Set(catalog.keptFiles.hashes(id));
  let revision = 0;
  let isSnapshotMet = !snapshot;
  const visit = (links: Link[]): void => {
    for (const { record, hash } of links) {
      for (const file of record.kind === "fork" ? [] : filesOf(record)) files.add(file);
      if (!branch) hashes.push(hash);
      const merge = record.kind === "commit" && mergeNoteOf(record.result);
      if (merge) merged.set(merge.id, merge.revision);
      revision = revisionOf(record);
      isSnapshotMet ||= hash === snapshot?.head.hash;
    }
  };
  const tookInLostRevisions = ({ record }: Link): boolean =>
    record.kind === "commit" && (updateNoteOf(record.result)?.revision ?? 0) > hashes.length;
  const remains = await remainsOf(log, stream, visit, (links) => !branch || !links.some(tookInLostRevisions));
  if (revision === 0) return [{ outcome: "damaged", detail: say("firstRevisionLost", { Advice: beyondRepair }) }];

  const steps = await recoverFiles(log, streamOf(model), files, options);
  if (remains.whole && isSnapshotMet) {
    if (remains.refused) {
      await continueWith(log, stream, remains, []);
      steps.push({ outcome: "mended", detail: say("wholeAt", { revision }) });
    }
    if (stored && log.repair && snapshot?.head.position !== (await log.snapshotPosition(stream))) {
      await setSnapshotAside(log, stream, stored);
      steps.push({ outcome: "mended", detail: say("snapshotRemade") });
    }
    return steps;
  }

  const detail = say("unbrokenUpTo", { revision });
  const repair = repairOf(log);
  if (!options.acceptLoss) return [...steps, { outcome: "refused", detail }];
  const newer = snapshot && !isSnapshotMet ? await newestState(log, model, snapshot, remains) : undefined;
  const path = newer && (await repair.setAside(`${stream}-revision-${newer.revision}.ifc`, newer.export()));
  await rewindWebhooks(environment, catalog, id, revision);
  if (stored && !isSnapshotMet) await setSnapshotAside(log, stream, stored);
  await continueWith(log, stream, remains, []);
  const rescue = newer ? say("rescued", { revision: newer.revision, path, base: revision }) : "";
  return [...steps, { outcome: "cut", detail: say("goesOn", { Detail: detail, revision, Rescue: rescue }) }];
}

async function recoverFiles(log: Log, stream: string, hashes: Set<string>, options: ModelRecovery): Promise<Step[]> {
  const steps: Step[] = [];
  for (const hash of hashes) {
    if (await log.getBlob(stream, hash).catch(ignoreDamage)) continue;
    const copy = options.fileWith(hash);
    if (copy) await log.putBlob(stream, copy);
    const detail = copy ? say("putBack") : say("stillLost");
    steps.push({ outcome: copy ? "mended" : "damaged", detail: say("storedFile", { hash, Fate: detail }) });
  }
  return steps;
}

function soundSnapshot(bytes: Uint8Array, id: string): Snapshot | undefined {
  try {
    const snapshot = decodeSnapshot(bytes);
    return snapshot.model === id ? snapshot : undefined;
  } catch {
    return undefined;
  }
}

async function setSnapshotAside(log: Log, stream: string, bytes: Uint8Array): Promise<void> {
  await repairOf(log).setAside(`${stream}.snapshot`, [bytes]);
  await repairOf(log).dropSnapshot(stream);
}

/** The snapshot, with the entries that follow from it. */
async function newestState(
  log: Log,
  id: string,
  snapshot: Snapshot,
  { later }: Remains<ModelRecord | ForkRecord>,
): Promise<ModelState | undefined> {
  const state = (await loadImport(log, id).catch(ignoreDamage))?.imported.sibling(snapshot.rows);
  let { hash } = snapshot.head;
  for (const { links, position } of later) {
    if (!state || links[0]?.previous !== hash) continue;
    applyEntry(
      state,
      snapshot.index,
      links.filter((link): link is SealedRecord<ModelRecord> => link.record.kind !== "fork"),
      position,
    );
    hash = links[links.length - 1].hash;
  }
  return state;
}
