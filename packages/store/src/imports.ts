import { readStep } from "#formats";
import { NoStreamError } from "#log";
import { type Author, ModelState } from "#model";
import { problemError } from "#protocol";
import type { Catalog } from "./catalog.ts";
import { Chain, START } from "./chain.ts";
import { type Checkpoint, checkpointOfImport } from "./checkpoint.ts";
import type { ModelEntry } from "./control-record.ts";
import { NO_HASH, seal } from "./entry.ts";
import { type Environment, newId } from "./environment.ts";
import { type ImportRecord, streamOf } from "./model-record.ts";
import { checkName } from "./names.ts";

/** On a shared log an unfinished import may be another node's, still under way. */
const IMPORT_GRACE_MS = 60 * 60 * 1000;

export interface ImportRequest {
  readonly name: string;
  readonly project?: string;
  readonly source?: string;
  /** Unpacked. The model keeps them: do not change them afterwards. */
  readonly bytes: Uint8Array;
  readonly encoding?: string;
  readonly author: Author;
}

/**
 * Stores the file, then revision 1, then the model's entry in the catalog, so a model is listed only once it is
 * whole. The intent is recorded first, so that a sweep knows what it may remove. `adopt` gets the model just before
 * it is listed, which spares reading the file again.
 */
export async function runImport(
  environment: Environment,
  catalog: Catalog,
  { name, project, source, bytes, encoding, author }: ImportRequest,
  adopt: (id: string, checkpoint: Checkpoint) => void,
): Promise<ModelEntry> {
  const { log, clock, logger } = environment;
  checkName("model", name);
  if (project !== undefined) checkName("project", project);
  if (source !== undefined) checkName("source", source);
  await catalog.refresh();
  catalog.checkFree(name);
  const state = ModelState.open(readStep(bytes, { encoding }));

  const { id } = await catalog.record(author.user, () => {
    // A seeded `random` gives the same ids after a restart.
    let id = newId(environment);
    while (catalog.findModelById(id) || catalog.unfinishedImports.has(id) || catalog.discarded.has(id)) {
      id = newId(environment);
    }
    return { kind: "import-begun", id };
  });
  const stream = streamOf(id);
  const swept = problemError("unavailable", "The import was cleared away as unfinished. Send the file again.");
  let listing = false;
  try {
    await log.create(stream);
    const hash = await log.putBlob(stream, bytes);
    const file = { hash, size: bytes.length, encoding: state.file.encoding, source: source ?? null };
    const time = clock().toISOString();
    const link = seal<ImportRecord>({ kind: "import", id: newId(environment), model: id, author, time, file }, NO_HASH);
    if (!(await new Chain<ImportRecord>(log, stream, ["import"], START, () => undefined).append([link]))) throw swept;
    adopt(id, checkpointOfImport(state, link.record, link.hash));
    listing = true;
    const { model } = await catalog.record(author.user, () => {
      if (!catalog.unfinishedImports.has(id)) throw swept;
      catalog.checkFree(name);
      const entry = { id, name, project: project ?? null, archived: false, schema: state.schema.name, created: time };
      return { kind: "model-created", model: entry };
    });
    return model;
  } catch (error) {
    const wasSwept = error instanceof NoStreamError || catalog.discarded.has(id);
    try {
      // On a full disk, only removing the file makes room for the record. Once the listing was sent it may have landed.
      if (!listing) await log.remove(stream);
      await abandon(catalog, id);
      if (listing && catalog.discarded.has(id)) await log.remove(stream);
    } catch (err) {
      logger?.warn({ err, model: id }, "a failed import is left for the next start to sweep");
    }
    throw wasSwept ? swept : error;
  }
}

/** Removes what unfinished imports and deletions left. A stream that the catalog never named is not touched. */
export async function sweep({ log, clock, logger }: Environment, catalog: Catalog): Promise<void> {
  for (const [id, begun] of [...catalog.unfinishedImports]) {
    if (log.exclusive || clock().getTime() - begun.getTime() > IMPORT_GRACE_MS) await abandon(catalog, id);
  }
  const streams = new Set(await log.streams());
  for (const id of catalog.discarded) {
    if (!streams.has(streamOf(id))) continue;
    await log.remove(streamOf(id));
    logger?.info({ model: id }, "swept what an unfinished import or deletion left");
  }
}

/** The control stream decides between this and the import's completion: only one of them lands. */
async function abandon(catalog: Catalog, id: string): Promise<void> {
  await catalog.record(undefined, () =>
    catalog.unfinishedImports.has(id) ? { kind: "import-abandoned", id } : undefined,
  );
}
