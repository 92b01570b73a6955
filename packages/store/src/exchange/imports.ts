import { inPackage } from "#formats";
import { NoStreamError } from "#log";
import { say } from "#messages/exchange";
import { say as sayStorage } from "#messages/storage";
import type { Author, ModelState } from "#model";
import { type ProblemError, problemError } from "#protocol";
import type { Catalog } from "../catalog/catalog.ts";
import type { Act, ModelEntry } from "../catalog/control-record.ts";
import { streamOfMeshes } from "../catalog/mesh-stream.ts";
import { checkName, nameKey } from "../catalog/names.ts";
import { Chain, START } from "../chain/chain.ts";
import { NO_HASH, seal } from "../chain/entry.ts";
import { decideBatch, proposalOf } from "../commits/batch.ts";
import { type ImportRecord, MODEL_KINDS, type ModelRecord, streamOf } from "../commits/model-record.ts";
import { type Environment, newId } from "../environment.ts";
import { type Checkpoint, checkpointOfImport } from "../models/checkpoint.ts";
import { openFile } from "../models/open-file.ts";
import { attachIntent, type NewAttachment } from "./attachments.ts";
import { forkOf, modelIdsOf, orphanOf, type Standing } from "./orphans.ts";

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
  /** They make revision 2. */
  readonly attachments?: readonly NewAttachment[];
  readonly package?: ImportRecord["package"];
}

const swept = (): ProblemError => problemError("unavailable", say("importCleared"));

/**
 * Stores each model's files and revisions, then lists all the models in one entry of the catalog, so none is listed
 * until all are whole. The intent is recorded first, so that a sweep knows what it may remove. `adopt` gets each model
 * just before it is listed, which spares reading the file again.
 */
export async function runImport(
  environment: Environment,
  catalog: Catalog,
  requests: readonly ImportRequest[],
  adopt: (id: string, checkpoint: Checkpoint) => void,
): Promise<ModelEntry[]> {
  const { log, logger } = environment;
  const { user } = requests[0].author;
  checkNames(requests);
  await catalog.refresh();
  for (const { name } of requests) catalog.checkFree(name);
  const states: ModelState[] = [];
  for (const request of requests) states.push(await open(request));

  const ids: string[] = [];
  let listing = false;
  try {
    const checkpoints: Checkpoint[] = [];
    const models: ModelEntry[] = [];
    for (const [at, request] of requests.entries()) {
      const id = await begin(environment, catalog, user);
      ids.push(id);
      const checkpoint = await fillStream(environment, id, states[at], request);
      const { name, project = null } = request;
      checkpoints.push(checkpoint);
      models.push({ id, name, project, archived: false, schema: states[at].schema.name, created: checkpoint.time });
    }
    for (const [at, id] of ids.entries()) adopt(id, checkpoints[at]);
    listing = true;
    await catalog.recordAll(user, () =>
      models.map((model): Act => {
        if (!catalog.unfinishedImports.has(model.id)) throw swept();
        catalog.checkFree(model.name);
        return { kind: "model-created", model };
      }),
    );
    return models;
  } catch (error) {
    const wasSwept = error instanceof NoStreamError || ids.some((id) => catalog.discarded.has(id));
    try {
      // On a full disk, only removing the files makes room for the record. Once the listing was sent it may have landed.
      if (!listing) for (const id of ids) await log.remove(streamOf(id));
      for (const id of ids) {
        await abandon(catalog, id);
        if (listing && catalog.discarded.has(id)) await log.remove(streamOf(id));
      }
    } catch (err) {
      logger?.warn({ err, models: ids }, "a failed import is left for the next start to sweep");
    }
    throw wasSwept ? swept() : error;
  }
}

function checkNames(requests: readonly ImportRequest[]): void {
  const seen = new Set<string>();
  for (const { name, project, source } of requests) {
    checkName("model", name);
    if (project !== undefined) checkName("project", project);
    if (source !== undefined) checkName("source", source);
    if (seen.has(nameKey(name))) throw problemError("bad-request", say("twoModels", { name: JSON.stringify(name) }));
    seen.add(nameKey(name));
  }
}

async function open({ bytes, encoding, package: packaged }: ImportRequest): Promise<ModelState> {
  try {
    return await openFile(bytes, encoding);
  } catch (error) {
    throw packaged ? inPackage(packaged.path, error) : error;
  }
}

async function begin(environment: Environment, catalog: Catalog, user: string): Promise<string> {
  const { id } = await catalog.record(user, () => {
    // A seeded `random` gives the same ids after a restart.
    let id = newId(environment);
    while (catalog.findModelById(id) || catalog.unfinishedImports.has(id) || catalog.discarded.has(id)) {
      id = newId(environment);
    }
    return { kind: "import-begun", id };
  });
  return id;
}

/** Resolves with revision 1. The attachments' commit is in the log, to be caught up with like any other. */
async function fillStream(
  environment: Environment,
  id: string,
  state: ModelState,
  { bytes, source, author, attachments = [], package: packaged }: ImportRequest,
): Promise<Checkpoint> {
  const { log, clock } = environment;
  const stream = streamOf(id);
  await log.create(stream);
  const hash = await log.putBlob(stream, bytes);
  const file = { hash, size: bytes.length, encoding: state.file.encoding, source: source ?? null };
  const time = clock().toISOString();
  const record: ImportRecord = {
    kind: "import",
    id: newId(environment),
    model: id,
    author,
    time,
    file,
    package: packaged,
  };
  const link = seal(record, NO_HASH);
  const chain = new Chain<ModelRecord>(log, stream, MODEL_KINDS, START, () => undefined);
  if (!(await chain.append([link]))) throw swept();
  if (attachments.length > 0) {
    const proposal = proposalOf(attachIntent(attachments), newId(environment), author);
    const {
      outcomes: [outcome],
      links,
    } = decideBatch([proposal], { state, hash: link.hash, time, landed: new Map() }, environment);
    if ("error" in outcome) throw outcome.error;
    for (const attachment of attachments) await log.putBlob(stream, attachment.bytes);
    if (!(await chain.append(links))) throw swept();
  }
  return checkpointOfImport(state, record, link.hash);
}

const standingIn = (catalog: Catalog, id: string): Standing =>
  catalog.branches.findById(id) ? "listed" : catalog.standingOf(id);

/** Throws if a model's or a branch's stream shows that the control stream has lost records, which may have revoked a token. */
export async function checkOrphans({ log }: Environment, catalog: Catalog): Promise<void> {
  for (const id of modelIdsOf(await log.streams())) {
    const standing = standingIn(catalog, id);
    const orphan = await orphanOf(log, id, (each) => (each === id ? standing : catalog.standingOf(each)));
    if (!orphan?.provesLoss) continue;
    // On a shared log, another node may have gone on with its import meanwhile.
    await catalog.refresh();
    if (standingIn(catalog, id) !== standing || catalog.discarded.has(orphan.fork?.model ?? id)) continue;
    const kind = orphan.fork ? "branch" : "model";
    throw problemError("damaged", sayStorage("unlisted", { kind, id }));
  }
}

/**
 * Removes what deletions and unfinished forks left, and imports that stored nothing. An import that stored its file looks just like an
 * acknowledged one whose listing was lost, and so it stays, unlisted.
 */
export async function sweep(environment: Environment, catalog: Catalog): Promise<void> {
  const { log, clock, logger } = environment;
  for (const [id, begun] of [...catalog.unfinishedImports]) {
    if (!log.exclusive && clock().getTime() - begun.getTime() <= IMPORT_GRACE_MS) continue;
    if (await orphanOf(log, id, () => "begun")) {
      logger?.warn({ model: id }, "an unfinished import is set aside: `ifcsync recover` lists it as a model");
    } else await abandon(catalog, id);
  }
  const streams = new Set(await log.streams());
  for (const id of catalog.discarded) {
    if (streams.has(streamOfMeshes(id))) await log.remove(streamOfMeshes(id));
    if (!streams.has(streamOf(id))) continue;
    await log.remove(streamOf(id));
    logger?.info({ model: id }, "swept what an unfinished import or deletion left");
  }
  await sweepBranches(environment, catalog, modelIdsOf([...streams]));
}

async function sweepBranches({ log, clock, logger }: Environment, catalog: Catalog, ids: string[]): Promise<void> {
  for (const id of ids.filter((each) => standingIn(catalog, each) === "unknown")) {
    const fork = await forkOf(log, id);
    if (!fork) continue;
    const isAbandoned = log.exclusive || clock().getTime() - Date.parse(fork.time) > IMPORT_GRACE_MS;
    if (!catalog.discarded.has(fork.model) && !(isAbandoned && (await log.last(streamOf(id))) === 1)) continue;
    await log.remove(streamOf(id));
    logger?.info({ model: fork.model, branch: id }, "swept what an unfinished fork or deletion left");
  }
}

/** The control stream decides between this and the import's completion: only one of them lands. */
async function abandon(catalog: Catalog, id: string): Promise<void> {
  await catalog.record(undefined, () =>
    catalog.unfinishedImports.has(id) ? { kind: "import-abandoned", id } : undefined,
  );
}
