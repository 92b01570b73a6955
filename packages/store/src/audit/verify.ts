import { setImmediate } from "node:timers/promises";
import { NoStreamError } from "#log";
import { ProblemError, type Verification } from "#protocol";
import type { ModelEntry } from "../catalog/control-record.ts";
import { entriesUpToLoss } from "../chain/damage.ts";
import { streamOf } from "../commits/model-record.ts";
import { modelDeleted } from "../models/live-model.ts";
import type { ModelHost } from "../models/model-host.ts";
import { ChainCheck } from "./chain-check.ts";

const ENTRIES_PER_TURN = 256;

/** Checks what is stored, and not what is in memory. `head` is a commit's hash that the log must hold. */
export async function verifyModel(store: ModelHost, { id, name }: ModelEntry, head?: string): Promise<Verification> {
  const { catalog, environment } = store;
  const { log } = environment;
  const stream = streamOf(id);
  const check = new ChainCheck(id, (hash) => log.getBlob(stream, hash).then(() => undefined, damageOf), head);
  try {
    // In this order, so that a snapshot written meanwhile is not ahead.
    const covered = await log.snapshotPosition(stream);
    const { last, entries, loss } = await entriesUpToLoss(log, stream);
    for await (const entry of entries) {
      await check.take(entry);
      if (check.fault) break;
      if (entry.position % ENTRIES_PER_TURN === 0) await setImmediate();
    }
    if (loss) check.failNext("cut", loss.message);
    if (last < covered)
      check.failNext("cut", `The log ends at entry ${last}, and its snapshot is of entry ${covered}.`);
  } catch (error) {
    check.failNext("record", damageOf(error));
  }
  await catalog.refresh();
  const verdict = await check.finish(name, catalog.keptFiles.hashes(id));
  if (!catalog.findModelById(id)) throw modelDeleted();
  return verdict;
}

/** Any other failure, such as a log out of reach, says nothing about what is stored. */
function damageOf(error: unknown): string {
  if (error instanceof NoStreamError) return "The model's log is missing.";
  if (error instanceof ProblemError && error.problem.code === "damaged") return error.message;
  throw error;
}
