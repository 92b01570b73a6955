import { join } from "node:path";
import { say } from "#messages/storage";
import { namesIn, readIfPresent } from "../level/disk.ts";
import type { Write } from "./encoding.ts";
import { readJournal, writesOfRecord } from "./journal.ts";
import { type Manifest, readManifest } from "./manifest.ts";
import { readTable } from "./table.ts";

export interface Inspection {
  /** Why LevelDB must not open these files: it would drop records, or delete files that it does not know. */
  readonly faults: string[];
  /** The journals that stop inside a record. */
  readonly torn: string[];
  /** For each stretch of writes that cannot be read, its bytes. They are none if they tell nothing of the keys. */
  readonly unreadable: Buffer[];
}

const NOTHING = Buffer.alloc(0);
const isJournal = (name: string): boolean => /^\d+\.log$/.test(name);
const isTable = (name: string): boolean => /^\d+\.ldb$/.test(name);
const numberOf = (name: string): number => Number.parseInt(name, 10);
const nameOf = (number: number, ending: string): string => `${String(number).padStart(6, "0")}.${ending}`;

/** Checks every checksum of a database that no process has open, and changes nothing. */
export async function inspect(location: string): Promise<Inspection> {
  const found: Inspection = { faults: [], torn: [], unreadable: [] };
  const names = await namesIn(location);
  if (!names.some((name) => isJournal(name) || isTable(name) || name === "CURRENT")) return found;
  const current = /^(MANIFEST-\d+)\n$/.exec((await contentOf(location, "CURRENT")).toString())?.[1] ?? "";
  const isNamed = names.includes(current);
  const newest = names.findLast((name) => /^MANIFEST-\d+$/.test(name));
  const manifest = await manifestIn(location, isNamed ? current : newest);
  if (!isNamed || !manifest) found.faults.push(say("manifestDamaged"));
  // Without a manifest, nothing says whether a file is missing.
  if (!manifest) found.unreadable.push(NOTHING);
  else {
    const needed = [...manifest.tables].map((number) => nameOf(number, "ldb"));
    if (manifest.journal > 0) needed.push(nameOf(manifest.journal, "log"));
    for (const name of needed.filter((each) => !names.includes(each))) {
      found.faults.push(say("fileMissing", { name }));
      found.unreadable.push(NOTHING);
    }
  }
  for (const name of names) {
    if (isJournal(name) && numberOf(name) >= (manifest?.journal ?? 0)) {
      const { damage, torn } = readJournal(await contentOf(location, name));
      if (torn) found.torn.push(name);
      if (damage.length > 0) found.faults.push(say("fileDamaged", { name }));
      found.unreadable.push(...damage);
    } else if (isTable(name) && (manifest?.tables.has(numberOf(name)) ?? true)) {
      const { sound, complete } = readTable(await contentOf(location, name));
      if (!sound) found.faults.push(say("fileDamaged", { name }));
      if (!complete) found.unreadable.push(NOTHING);
    }
  }
  return found;
}

/** File by file, every write whose checksum holds, whatever the manifest says. */
export async function* soundWrites(location: string): AsyncIterable<Write[]> {
  for (const name of await namesIn(location)) {
    if (isTable(name)) yield [...readTable(await contentOf(location, name)).writes()];
    else if (isJournal(name)) {
      yield readJournal(await contentOf(location, name)).records.flatMap((record) => [...writesOfRecord(record)]);
    }
  }
}

/** A torn end is an edit that never took effect. If it had, the files that it replaced are found missing. */
async function manifestIn(location: string, name?: string): Promise<Manifest | undefined> {
  if (!name) return undefined;
  const { records, damage } = readJournal(await contentOf(location, name));
  return damage.length > 0 ? undefined : readManifest(records);
}

async function contentOf(location: string, name: string): Promise<Buffer> {
  return (await readIfPresent(join(location, name))) ?? NOTHING;
}
