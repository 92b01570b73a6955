import { join } from "node:path";
import { z } from "zod";
import { problemError } from "#protocol";
import { readIfPresent, writeDurably } from "./disk.ts";

const VERSION = 1;
const FILE = "format.json";
const marker = z.object({ format: z.literal("ifcsync"), version: z.int().positive() });

/** Whether the folder is marked as ours. Throws if it is marked as something that this release must not touch. */
export async function checkFormat(folder: string): Promise<boolean> {
  const path = join(folder, FILE);
  const bytes = await readIfPresent(path);
  if (!bytes) return false;
  let version: number;
  try {
    version = marker.parse(JSON.parse(bytes.toString())).version;
  } catch {
    const wayBack = "If the folder is one, the file is damaged: remove it, and the next start writes it anew.";
    throw problemError("damaged", `${path} does not describe an ifcsync data folder. ${wayBack}`);
  }
  if (version > VERSION) {
    throw problemError(
      "unavailable",
      `The data folder ${folder} has format ${version}, and this ifcsync reads up to ${VERSION}. Use a newer ifcsync. ` +
        `If none has used the folder, ${FILE} is damaged: remove it, and the next start writes it anew.`,
    );
  }
  return true;
}

export function writeFormat(folder: string, scratch: string): Promise<void> {
  const text = `${JSON.stringify({ format: "ifcsync", version: VERSION })}\n`;
  return writeDurably(join(folder, FILE), [Buffer.from(text)], scratch);
}
