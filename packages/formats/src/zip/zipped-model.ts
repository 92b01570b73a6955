import { say } from "#messages/reading";
import { problemError } from "#protocol";
import { toEightBit } from "../charset.ts";
import type { ArchiveEntry } from "./archive.ts";

const NAMES_SHOWN = 5;
const MAX_LOOKED_INTO = 200;
/** An exchange package's header, which can be a STEP file too. */
const HEADER = /(^|\/)BIMHeader\.\w+$/i;
const MODEL_START = /^\s*(\/\*[^/]*\*\/\s*)?ISO-10303-21\s*;|<(\w+:)?(ifcXML|iso_10303_28)[\s>]/i;

/** The one model among an archive's files: by its extension, and failing that by its content. */
export async function chooseModel(entries: readonly ArchiveEntry[]): Promise<ArchiveEntry> {
  const files = entries.filter(({ name }) => !HEADER.test(name));
  const named = [/\.ifc$/i, /\.ifcxml$/i].map((extension) => files.filter(({ name }) => extension.test(name)));
  const models = named.find((found) => found.length > 0) ?? (await byContent(files));
  if (models.length === 1) return models[0];
  if (models.length > 1) {
    const detail = say("manyModels", { n: models.length, Models: listed(models) });
    throw problemError("unreadable-file", detail);
  }
  const nested = files.find(({ name }) => /\.(ifczip|zip|gz)$/i.test(name));
  const advice = nested ? say("takeOutFirst", { name: nested.name }) : "";
  throw problemError("unreadable-file", say("noModel", { Entries: listed(entries), Advice: advice }));
}

async function byContent(files: readonly ArchiveEntry[]): Promise<ArchiveEntry[]> {
  const models: ArchiveEntry[] = [];
  for (const file of files.slice(0, MAX_LOOKED_INTO)) {
    if (MODEL_START.test(toEightBit(await file.start()).bytes.toString("latin1"))) models.push(file);
  }
  return models;
}

function listed(files: readonly ArchiveEntry[]): string {
  const names = files.slice(0, NAMES_SHOWN).map(({ name }) => name);
  return names.join(", ") + (files.length > NAMES_SHOWN ? ", ..." : "") || say("emptyZip");
}
