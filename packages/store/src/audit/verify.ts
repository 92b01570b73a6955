import { setImmediate } from "node:timers/promises";
import { type Log, NoStreamError } from "#log";
import { say } from "#messages/recovery";
import { say as sayStorage } from "#messages/storage";
import { ProblemError, type Verification } from "#protocol";
import type { ModelEntry } from "../catalog/control-record.ts";
import { entriesUpToLoss } from "../chain/damage.ts";
import { streamOf } from "../commits/model-record.ts";
import { modelDeleted } from "../models/live-model.ts";
import type { ModelHost } from "../models/model-host.ts";
import { ChainCheck, type FileFault } from "./chain-check.ts";

const ENTRIES_PER_TURN = 256;

/** Checks what is stored, its branches too, and not what is in memory. `head` is a commit's hash that the log must hold. */
export async function verifyModel(store: ModelHost, { id, name }: ModelEntry, head?: string): Promise<Verification> {
  const { catalog, environment } = store;
  const { log } = environment;
  const fileFault: FileFault = (model, hash) => log.getBlob(streamOf(model), hash).then(() => undefined, damageOf);
  await catalog.refresh();
  const branches = catalog.branches.of(id).map((branch) => ({ branch, own: new ChainCheck(branch.id, fileFault) }));
  // Branches first, since they name the model's revisions. One that is merged meanwhile is then read to its end.
  const reached = new Map<string, number>();
  for (const { branch, own } of branches) reached.set(branch.id, await walk(log, branch.id, own));
  const check = new ChainCheck(id, fileFault, head);
  await walk(log, id, check);
  for (const { branch, own } of branches) {
    if (check.hasMergedMoreOf(own)) await walk(log, branch.id, own, reached.get(branch.id));
  }
  await catalog.refresh();
  const verdict = await check.finish(name, catalog.keptFiles.hashes(id), branches);
  if (!catalog.findModelById(id)) throw modelDeleted();
  return verdict;
}

/** Gives the check the entries after a position, and resolves with the last. */
async function walk(log: Log, id: string, check: ChainCheck, after = 0): Promise<number> {
  const stream = streamOf(id);
  try {
    // In this order, so that a snapshot written meanwhile is not ahead.
    const covered = await log.snapshotPosition(stream);
    const { last, entries, loss } = await entriesUpToLoss(log, stream);
    for await (const entry of entries) {
      if (entry.position > after) await check.take(entry);
      if (check.fault) break;
      if (entry.position % ENTRIES_PER_TURN === 0) await setImmediate();
    }
    if (loss) check.failNext("cut", loss.message);
    if (last < covered) check.failNext("cut", say("snapshotAhead", { last, covered }));
    return last;
  } catch (error) {
    check.failNext("record", damageOf(error));
    return after;
  }
}

/** Any other failure, such as a log out of reach, says nothing about what is stored. */
function damageOf(error: unknown): string {
  if (error instanceof NoStreamError) return sayStorage("modelLogMissing");
  if (error instanceof ProblemError && error.problem.code === "damaged") return error.message;
  throw error;
}
