import { join } from "node:path";
import { z } from "zod";
import { say } from "#messages/storage";
import { problemError } from "#protocol";
import { readIfPresent, writeDurably } from "./disk.ts";

const WHOLE = 1;
/** A release that reads only format 1 knows of no losses, and would serve what is left of a stream as all of it. */
const WITH_LOSSES = 2;
const FILE = "format.json";
const marker = z.object({ format: z.literal("ifcsync"), version: z.int().positive() });

/** The folder's format, if it is marked. Throws if it is marked as something that this release must not touch. */
export async function checkFormat(folder: string): Promise<number | undefined> {
  const path = join(folder, FILE);
  const bytes = await readIfPresent(path);
  if (!bytes) return undefined;
  let version: number;
  try {
    version = marker.parse(JSON.parse(bytes.toString())).version;
  } catch {
    const wayBack = say("formatFileDamaged");
    throw problemError("damaged", say("notDataFolder", { path, WayBack: wayBack }));
  }
  if (version > WITH_LOSSES) {
    throw problemError("unavailable", say("newerFolder", { folder, version, newest: WITH_LOSSES, file: FILE }));
  }
  return version;
}

export const formatFor = (hasLosses: boolean): number => (hasLosses ? WITH_LOSSES : WHOLE);

export function writeFormat(folder: string, scratch: string, version: number): Promise<void> {
  const text = `${JSON.stringify({ format: "ifcsync", version })}\n`;
  return writeDurably(join(folder, FILE), [Buffer.from(text)], scratch);
}
