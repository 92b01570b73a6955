import { NoStreamError } from "#log";
import { say } from "#messages/storage";
import { type ProblemError, problemError } from "#protocol";
import { recordLandedMerge } from "../branches/landed-merge.ts";
import { Catalog } from "../catalog/catalog.ts";
import type { ModelEntry } from "../catalog/control-record.ts";
import { isDamage, withWayBack } from "../chain/damage.ts";
import type { Environment } from "../environment.ts";
import { type ImportRequest, runImport } from "../exchange/imports.ts";
import { Listeners } from "../listeners.ts";
import { flushDocuments } from "../open-documents/held-documents.ts";
import { Projects } from "../projects/projects.ts";
import { loadBranchCheckpoint } from "./branch-checkpoint.ts";
import { type Checkpoint, loadCheckpoint, readEntry } from "./checkpoint.ts";
import { LiveModel, logMissing, modelDeleted, shuttingDown } from "./live-model.ts";
import { type HeldModel, ModelCache } from "./model-cache.ts";

const UNLOAD_CHECK_MS = 10_000;

const reloading = (): ProblemError => problemError("unavailable", say("reloading"), { retryAfter: 1 });

export interface HostOptions {
  /** How long a model stays in memory unused. For ever if absent or 0. */
  readonly idleMs?: number;
  /** The bytes that the models in memory may take together. No limit if absent. */
  readonly memoryBudget?: number;
}

/** The models that one thread holds, with that thread's view of the catalog. */
export class ModelHost {
  readonly catalog: Catalog;
  readonly projects: Projects;
  private readonly cache: ModelCache;
  private readonly imports = new Set<Promise<unknown>>();
  protected readonly loads: Listeners<string>;
  private readonly changes: Listeners<void>;
  private readonly unloadCheck: NodeJS.Timeout;
  private closed = false;

  constructor(
    readonly environment: Environment,
    { idleMs, memoryBudget = Number.POSITIVE_INFINITY }: HostOptions,
  ) {
    this.loads = new Listeners(environment.logger);
    this.changes = new Listeners(environment.logger);
    this.cache = new ModelCache(memoryBudget, () => this.tellHeld());
    this.catalog = new Catalog(environment);
    this.projects = new Projects(environment, this.catalog);
    this.catalog.subscribe((event) => {
      if (event.kind === "model-deleted") this.cache.forget(event.model.id);
    });
    this.unloadCheck = this.keepUnloading(idleMs || Number.POSITIVE_INFINITY);
  }

  get held(): HeldModel[] {
    return this.cache.held;
  }

  /** Tells when `held` has changed, and every few seconds, since models grow. */
  onHeld(listener: () => void): () => void {
    return this.changes.add(listener);
  }

  tellHeld(): void {
    this.changes.tell();
  }

  /** Tells the id of each model or branch that is loaded from the log. */
  onLoad(listener: (id: string) => void): () => void {
    return this.loads.add(listener);
  }

  /** For when the log was out of reach, and may have lost entries: what is in memory is checked before its next use. */
  doubt(): void {
    this.catalog.doubt();
    this.projects.doubt();
    for (const model of this.cache.all) model.doubt();
  }

  async importModel(request: ImportRequest): Promise<ModelEntry> {
    const [model] = await this.importModels([request]);
    return model;
  }

  /** All of them, or none. */
  async importModels(requests: readonly ImportRequest[]): Promise<ModelEntry[]> {
    if (this.closed) throw shuttingDown();
    this.cache.checkRoom();
    const adopted: string[] = [];
    const running = runImport(this.environment, this.catalog, requests, (id, checkpoint) => {
      adopted.push(id);
      this.start(id, checkpoint);
    });
    this.imports.add(running);
    try {
      return await running;
    } catch (error) {
      for (const id of adopted) this.cache.forget(id);
      throw error;
    } finally {
      this.imports.delete(running);
    }
  }

  /** Loaded from snapshot and tail on first use, and caught up with the log. */
  async model(name: string): Promise<LiveModel> {
    await this.catalog.refresh();
    return this.modelById(this.catalog.requireModel(name).id);
  }

  /** A `quiet` load is not told to those who watch tails. */
  async modelById(id: string, { quiet = false } = {}): Promise<LiveModel> {
    if (!this.catalog.findModelById(id)) await this.catalog.refresh();
    if (this.closed) throw shuttingDown();
    if (!this.catalog.findModelById(id)) throw modelDeleted();
    const model = await this.cache.find(id, () => this.load(id, quiet));
    await model.catchUp();
    return model;
  }

  /** Also one that has ended, which takes no commits. Its model is loaded with it. */
  async branchById(branchId: string, { quiet = false } = {}): Promise<LiveModel> {
    if (!this.catalog.branches.findById(branchId)) await this.catalog.refresh();
    const entry = this.catalog.branches.findById(branchId);
    if (!entry) throw modelDeleted();
    const main = await this.modelById(entry.model, { quiet });
    const branch = await this.cache.find(branchId, () => this.load(branchId, quiet, main));
    if (branch.main !== main) {
      // The model was loaded anew while the branch was loading.
      this.cache.forget(branchId, reloading());
      return this.branchById(branchId, { quiet });
    }
    await branch.catchUp();
    return branch;
  }

  /** Drops a model from memory, or the damage that is remembered of it. Its sockets close, and their clients return. */
  unload(id: string): void {
    for (const branch of this.catalog.branches.of(id)) this.cache.forget(branch.id, reloading());
    this.cache.forget(id, reloading());
  }

  /** Lets a model go, unless something is using it. */
  release(id: string): void {
    this.cache.releaseUnused(id);
  }

  /** The file of revision 1, without loading the model. */
  async importedFile(id: string): Promise<{ hash: string; source: string | null } | undefined> {
    const [{ record }] = await readEntry(this.environment.log, id, 1);
    return record.kind === "import" ? record.file : undefined;
  }

  /** Lets the imports and commits under way land, and refuses new ones. */
  async close(): Promise<void> {
    this.closed = true;
    clearInterval(this.unloadCheck);
    await Promise.allSettled(this.imports);
    await Promise.all(this.cache.all.map(flushDocuments));
    await this.cache.close();
    await this.projects.close();
    await this.catalog.close();
  }

  private start(id: string, checkpoint: Checkpoint, main?: LiveModel): LiveModel {
    const { environment, catalog, projects } = this;
    const hold = (woken: LiveModel): void => this.cache.hold(woken);
    const fork = main && { main, branch: id };
    const model = new LiveModel(environment, catalog, projects, main?.id ?? id, checkpoint, hold, fork);
    this.cache.hold(model);
    return model;
  }

  /** Damage is remembered, so that a large file is not read again for every request. Other failures are not. */
  private async load(id: string, quiet: boolean, main?: LiveModel): Promise<LiveModel> {
    const { logger } = this.environment;
    const loading = main ? loadBranchCheckpoint(this.environment, main, id) : loadCheckpoint(this.environment, id);
    const checkpoint = await loading.catch(async (cause: unknown) => {
      const error = await this.explain(id, cause).catch(() => cause);
      if (isDamage(error)) logger?.error({ model: id, reason: error.message }, "not serving a damaged model");
      else this.cache.forget(id);
      throw error;
    });
    if (!this.catalog.findModelById(main?.id ?? id)) throw modelDeleted();
    const model = this.start(id, checkpoint, main);
    if (!quiet) this.loads.tell(id);
    await this.recordLandedMerges(model);
    return model;
  }

  /** A log that takes no writes must not keep the model from being read. */
  private async recordLandedMerges(model: LiveModel): Promise<void> {
    const open = this.catalog.branches.openOf(model.streamId);
    if (open.length === 0) return;
    try {
      await model.catchUp();
      for (const { id } of open) await recordLandedMerge(this.catalog, model, id);
    } catch (err) {
      this.environment.logger?.warn({ err, model: model.id }, "cannot record which branches were merged");
    }
  }

  /** What is missing of a model was deleted with it, or else is damage. */
  protected async explain(id: string, error: unknown): Promise<unknown> {
    if (!(error instanceof NoStreamError || isDamage(error))) return error;
    await this.catalog.refresh();
    if (!this.catalog.findModelById(id) && !this.catalog.branches.findById(id)) return modelDeleted();
    return withWayBack(isDamage(error) ? error : logMissing());
  }

  private keepUnloading(idleMs: number): NodeJS.Timeout {
    const { logger } = this.environment;
    const check = (): void => {
      for (const model of this.cache.releaseIdle(idleMs)) logger?.info({ model }, "unloaded an idle model");
      // Commits and findings make a loaded model grow.
      this.cache.trim();
      this.tellHeld();
    };
    return setInterval(check, Math.min(idleMs / 2, UNLOAD_CHECK_MS)).unref();
  }
}
