import { randomUUID } from "node:crypto";
import { mkdir, mkdtemp, readFile, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { Level } from "level";
import { say } from "#messages/storage";
import { inspect, soundWrites } from "../leveldb/inspect.ts";
import { isOneWrite } from "../leveldb/journal.ts";
import type { LogLogger } from "../log.ts";
import { hasCode, namesIn, syncFolder, writeDurably } from "./disk.ts";
import { formatFor, writeFormat } from "./folder-format.ts";
import { entryKey, entryKeysIn, lossKey, streamKey } from "./level-keys.ts";
import { StreamEnds } from "./stream-ends.ts";

/** A whole database that is about to take the place of `log`. */
const SALVAGED = "log.salvaged";

/**
 * Runs before LevelDB opens the folder's log, which would drop what it cannot read and delete the files. A damaged
 * database is set aside as it is, and a new one is made of all its sound records.
 */
export async function salvageIfDamaged(folder: string, scratch: string, logger?: LogLogger): Promise<void> {
  const location = join(folder, "log");
  const names = await namesIn(folder);
  if (names.includes(SALVAGED) && !names.includes("log")) await rename(join(folder, SALVAGED), location);
  await checkUnlocked(location);
  const { faults, torn, unreadable } = await inspect(location);
  if (faults.length === 0 && torn.length === 0) return;
  // The files of a server that started meanwhile would look damaged.
  await checkUnlocked(location);
  await mkdir(scratch, { recursive: true });

  if (faults.length === 0) {
    const kept = await newSetAsideFolder(folder);
    for (const name of torn) await writeDurably(join(kept, name), [await readFile(join(location, name))], scratch);
    logger?.warn({ journals: torn, kept }, "a journal stops inside a write, and a copy of it is set aside");
    return;
  }
  const draft = join(scratch, randomUUID());
  await copySoundRecords(location, draft, unreadable, await new StreamEnds(join(folder, "ends")).read());
  // First, so that no crash leaves the new database unmarked. Opening it takes the mark away if nothing was lost.
  await writeFormat(folder, scratch, formatFor(true));
  await rm(join(folder, SALVAGED), { recursive: true, force: true });
  await rename(draft, join(folder, SALVAGED));
  await checkUnlocked(location);
  const kept = await newSetAsideFolder(folder);
  await rename(location, join(kept, "log"));
  await syncFolder(kept);
  await rename(join(folder, SALVAGED), location);
  await syncFolder(folder);
  logger?.error({ faults, kept }, "the log is damaged: its files are set aside, and their sound records are used");
}

/** For bytes that are no longer used, and that only a person may delete. */
export async function newSetAsideFolder(folder: string): Promise<string> {
  const parent = join(folder, "set-aside");
  await mkdir(parent, { recursive: true });
  const made = await mkdtemp(join(parent, `${new Date().toISOString().slice(0, 19).replaceAll(":", "")}-`));
  await syncFolder(parent);
  await syncFolder(dirname(parent));
  return made;
}

/** LevelDB takes its lock first. With these options it then always fails, before it reads a file. */
async function checkUnlocked(location: string): Promise<void> {
  await mkdir(location, { recursive: true });
  await new Level(location, { createIfMissing: false, errorIfExists: true }).open().catch((error: Error) => {
    if (hasCode(error.cause, "LEVEL_LOCKED")) throw error;
  });
}

async function copySoundRecords(
  from: string,
  to: string,
  unreadable: readonly Buffer[],
  ends: ReadonlyMap<string, number | undefined>,
): Promise<void> {
  const db = new Level<string, Uint8Array>(to, { valueEncoding: "view" });
  try {
    await db.open();
    const sequences = new Map<string, number>();
    for await (const writes of soundWrites(from)) {
      const batch = db.batch();
      for (const { key, sequence, value } of writes) {
        if (sequence <= (sequences.get(key) ?? -1)) continue;
        sequences.set(key, sequence);
        if (value) batch.put(key, value);
        else batch.del(key);
      }
      await batch.write({ sync: true });
    }
    const { lasts, losses } = await findGaps(db);
    // Without a record of where a stream ended, only a damaged write that plainly is another's clears it.
    const named = unreadable.map((bytes) => entryKeysIn(bytes.toString("latin1")));
    const isPlain = (keys: (typeof named)[number], at: number): boolean =>
      keys.length === 1 && isOneWrite(unreadable[at]) && fits(keys[0], lasts, sequences);
    const isAllPlain = named.every(isPlain);
    const batch = db.batch();
    for (const [stream, last] of lasts) {
      const isNamed = named.flat().some((key) => key.stream === stream && key.position > last);
      const isInDoubt = ends.get(stream) === undefined && (isNamed || !isAllPlain);
      const doubt = say("filesDamaged", { last });
      const loss = losses.get(stream) ?? (isInDoubt ? doubt : undefined);
      batch.put(streamKey(stream), new Uint8Array());
      if (loss) batch.put(lossKey(stream), Buffer.from(loss));
    }
    await batch.write({ sync: true });
  } finally {
    await db.close();
  }
}

/** Whether a key from damaged bytes names an entry that is missing, and that its stream could have had. */
function fits(
  { stream, position }: { stream: string; position: number },
  lasts: ReadonlyMap<string, number>,
  written: ReadonlyMap<string, number>,
): boolean {
  return position > 0 && position <= (lasts.get(stream) ?? -1) + 1 && !written.has(entryKey(stream, position));
}

async function findGaps(
  db: Level<string, Uint8Array>,
): Promise<{ lasts: Map<string, number>; losses: Map<string, string> }> {
  const lasts = new Map<string, number>();
  const losses = new Map<string, string>();
  for await (const key of db.keys()) {
    const [kind, stream, position] = key.split("/");
    const next = (lasts.get(stream) ?? 0) + 1;
    if (kind === "stream") lasts.set(stream, next - 1);
    if (kind !== "entry") continue;
    if (Number(position) > next && !losses.has(stream)) losses.set(stream, say("entryMissing", { position: next }));
    lasts.set(stream, Number(position));
  }
  return { lasts, losses };
}
