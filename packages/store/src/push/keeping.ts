import type { ModelState } from "#model";
import { rightsOf } from "../commits/member-rights.ts";
import { streamOf } from "../commits/model-record.ts";
import { type LiveModel, modelDeleted } from "../models/live-model.ts";
import type { ModelHost } from "../models/model-host.ts";
import { openFile } from "../models/open-file.ts";
import { type Arrival, type Basis, type KeptFile, sourceLine } from "./base.ts";

/** What a base holds and the next file lacks is taken back. So a member with narrow grants moves no one else's base. */
export async function sourceToMove(
  store: ModelHost,
  model: LiveModel,
  { source, author }: Arrival,
  lines: readonly KeptFile[],
): Promise<string | undefined> {
  if (source === undefined || !rightsOf(store.catalog, model.id, author)?.isNarrow) return source;
  const last = lines.find(({ line }) => line === sourceLine(source));
  if (last) return last.user === author.user ? source : undefined;
  const imported = (await store.importedFile(model.id))?.source;
  return imported && sourceLine(imported) === sourceLine(source) ? undefined : source;
}

/** `source` is the one whose next base the file becomes. */
export function keptFileOf(arrival: Arrival, basis: Basis, source: string | undefined, revision: number): KeptFile {
  const { hash, file, author, exported = null, fork } = arrival;
  const unnamed = basis.line ?? (exported === null ? `user/${author.user}` : `export/${hash}`);
  const line = source === undefined ? unnamed : sourceLine(source);
  const { encoding } = file.file;
  return { line, hash, encoding, source: source ?? null, user: author.user, exported, revision, ...(fork && { fork }) };
}

export async function storeFile(
  { catalog, environment }: ModelHost,
  model: LiveModel,
  bytes: Uint8Array,
): Promise<void> {
  await environment.log.putBlob(streamOf(model.id), bytes).catch(async (error: unknown) => {
    await catalog.refresh();
    throw catalog.findModelById(model.id) ? error : modelDeleted();
  });
}

export async function openKeptFile(
  store: ModelHost,
  model: LiveModel,
  { hash, encoding }: KeptFile,
): Promise<ModelState> {
  return openFile(await store.environment.log.getBlob(streamOf(model.id), hash), encoding);
}
