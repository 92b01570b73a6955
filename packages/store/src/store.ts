import { randomBytes } from "node:crypto";
import { type Log, NoStreamError } from "#log";
import { nextExpiry } from "#model";
import { problemError } from "#protocol";
import { AuditWriter } from "./audit/audit.ts";
import { checkNotRestoring } from "./backup/restore.ts";
import { Catalog } from "./catalog/catalog.ts";
import { CONTROL_STREAM, type ModelEntry } from "./catalog/control-record.ts";
import { isDamage, withWayBack } from "./chain/damage.ts";
import { revisionOf, streamOf } from "./commits/model-record.ts";
import { Deliveries } from "./deliveries/deliveries.ts";
import type { Environment } from "./environment.ts";
import { checkOrphans, type ImportRequest, runImport, sweep } from "./exchange/imports.ts";
import { Listeners } from "./listeners.ts";
import { type Checkpoint, loadCheckpoint, readEntry } from "./models/checkpoint.ts";
import { LiveModel, logMissing, modelDeleted, shuttingDown } from "./models/live-model.ts";
import { ModelCache } from "./models/model-cache.ts";

const UNLOAD_CHECK_MS = 10_000;

export interface StoreOptions extends Partial<Omit<Environment, "log">> {
  /** How long a model stays in memory unused. For ever if absent or 0. */
  readonly idleMs?: number;
  /** The bytes that the models in memory may take together. No limit if absent. */
  readonly memoryBudget?: number;
}

/** The models and tokens in a log. Any number of stores may share one log, which stays its opener's to close. */
export class Store {
  readonly catalog: Catalog;
  /** `audit.record(act)` puts a refusal or an administrative act on record. */
  readonly audit: AuditWriter;
  /** The positions and attempts of webhooks, and the requests to their service. */
  readonly deliveries: Deliveries;
  private readonly models: ModelCache;
  private readonly imports = new Set<Promise<unknown>>();
  private readonly loads: Listeners<string>;
  private unloadCheck?: NodeJS.Timeout;
  private closed = false;

  private constructor(
    readonly environment: Environment,
    memoryBudget = Number.POSITIVE_INFINITY,
  ) {
    this.models = new ModelCache(memoryBudget);
    this.catalog = new Catalog(environment);
    this.audit = new AuditWriter(environment);
    this.deliveries = new Deliveries(environment.log);
    this.loads = new Listeners(environment.logger);
    this.catalog.subscribe((event) => {
      if (event.kind === "model-deleted") this.models.forget(event.model.id);
    });
  }

  static async open(log: Log, options: StoreOptions = {}): Promise<Store> {
    const { clock = () => new Date(), random = randomBytes, logger } = options;
    await checkNotRestoring(log);
    await log.create(CONTROL_STREAM);
    const store = new Store({ log, clock, random, logger }, options.memoryBudget);
    try {
      await store.catalog.refresh();
      await checkOrphans(store.environment, store.catalog);
    } catch (error) {
      await store.close();
      if (!isDamage(error)) throw error;
      throw withWayBack(error, "The list of models and tokens is damaged.");
    }
    // A full disk must not keep the models from being read.
    await sweep(store.environment, store.catalog).catch((err: unknown) => logger?.warn({ err }, "cannot sweep"));
    if (options.idleMs || options.memoryBudget) store.keepUnloading(options.idleMs || Number.POSITIVE_INFINITY);
    return store;
  }

  get loadedModels(): number {
    return this.models.loaded.length;
  }

  /** An estimate of the memory that the loaded models take, in bytes. */
  get loadedBytes(): number {
    return this.models.weight;
  }

  /** The log entries that the loaded models have heard of and not applied. */
  get lag(): number {
    return this.models.loaded.reduce((sum, model) => sum + model.lag, 0);
  }

  /** For when the log was out of reach, and may have lost entries: what is in memory is checked before its next use. */
  doubt(): void {
    this.catalog.doubt();
    for (const model of this.models.all) model.doubt();
  }

  async importModel(request: ImportRequest): Promise<ModelEntry> {
    const [model] = await this.importModels([request]);
    return model;
  }

  /** All of them, or none. */
  async importModels(requests: readonly ImportRequest[]): Promise<ModelEntry[]> {
    if (this.closed) throw shuttingDown();
    this.models.checkRoom();
    const adopted: string[] = [];
    const running = runImport(this.environment, this.catalog, requests, (id, checkpoint) => {
      adopted.push(id);
      this.start(id, checkpoint);
    });
    this.imports.add(running);
    try {
      return await running;
    } catch (error) {
      for (const id of adopted) this.models.forget(id);
      throw error;
    } finally {
      this.imports.delete(running);
    }
  }

  /** Only an archived model. `by` is the user who acts, for the record. */
  async deleteModel(name: string, by?: string): Promise<void> {
    const { id } = await this.catalog.record(by, () => {
      const model = this.catalog.requireModel(name);
      if (model.archived) return { kind: "model-deleted", id: model.id };
      throw problemError("not-archived", `Archive the model ${JSON.stringify(name)} before deleting it.`);
    });
    await this.environment.log.remove(streamOf(id)).catch((err: unknown) => {
      this.environment.logger?.warn({ err, model: id }, "a deleted model is left for the next start to sweep");
    });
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
    const model = await this.models.find(id, () => this.load(id, quiet));
    await model.catchUp();
    return model;
  }

  /** Drops a model from memory, or the damage that is remembered of it. Its sockets close, and their clients return. */
  unload(id: string): void {
    this.models.forget(id, problemError("unavailable", "The model is being loaded anew.", { retryAfter: 1 }));
  }

  /** The file of revision 1, without loading the model. */
  async importedFile(id: string): Promise<{ hash: string; source: string | null } | undefined> {
    const [{ record }] = await readEntry(this.environment.log, id, 1);
    return record.kind === "import" ? record.file : undefined;
  }

  /** A model's newest revision, without loading it. */
  async revisionOf(id: string): Promise<number> {
    const { log } = this.environment;
    try {
      const links = await readEntry(log, id, await log.last(streamOf(id)));
      return revisionOf(links[links.length - 1].record);
    } catch (error) {
      throw await this.explain(id, error);
    }
  }

  /** When the first of a model's locks runs out, in milliseconds since 1970, or Infinity. It loads no model. */
  async nextExpiry(id: string): Promise<number> {
    const { log } = this.environment;
    const model = this.models.loaded.find((each) => each.id === id);
    try {
      if (model) return await model.catchUp().then(() => nextExpiry(model.state));
      const links = await readEntry(log, id, await log.last(streamOf(id)));
      const { record } = links[links.length - 1];
      return record.kind === "commit" && record.nextExpiry ? Date.parse(record.nextExpiry) : Number.POSITIVE_INFINITY;
    } catch (error) {
      throw await this.explain(id, error);
    }
  }

  /**
   * Tells the id of each model whose log may be ahead of its snapshot: those that are now, and later each that is
   * loaded or that any node commits to. Loads none of them.
   */
  async watchTails(listener: (id: string) => void): Promise<() => void> {
    const { log, logger } = this.environment;
    const following = new Map<string, () => void>();
    const follow = async (id: string): Promise<void> => {
      const stream = streamOf(id);
      following.set(
        id,
        log.follow(stream, () => listener(id)),
      );
      try {
        const [last, covered] = await Promise.all([log.last(stream), log.snapshotPosition(stream)]);
        if (last > Math.max(covered, 1) && following.has(id)) listener(id);
      } catch (err) {
        logger?.warn({ err, model: id }, "cannot tell how far the snapshot is behind");
      }
    };
    const stopLoads = this.loads.add(listener);
    const unsubscribe = this.catalog.subscribe((event) => {
      if (event.kind === "model-created") void follow(event.model.id);
      if (event.kind !== "model-deleted") return;
      following.get(event.model.id)?.();
      following.delete(event.model.id);
    });
    await Promise.all(this.catalog.listModels().map(({ id }) => follow(id)));
    return () => {
      for (const stop of [stopLoads, unsubscribe, ...following.values()]) stop();
      following.clear();
    };
  }

  /** Lets the imports and commits under way land, and refuses new ones. */
  async close(): Promise<void> {
    this.closed = true;
    clearInterval(this.unloadCheck);
    await Promise.allSettled(this.imports);
    await this.models.close();
    await this.audit.close();
    await this.catalog.close();
  }

  private start(id: string, checkpoint: Checkpoint): LiveModel {
    const model = new LiveModel(this.environment, this.catalog, id, checkpoint, (woken) => this.models.hold(woken));
    this.models.hold(model);
    return model;
  }

  /** Damage is remembered, so that a large file is not read again for every request. Other failures are not. */
  private async load(id: string, quiet: boolean): Promise<LiveModel> {
    const { logger } = this.environment;
    const checkpoint = await loadCheckpoint(this.environment, id).catch(async (cause: unknown) => {
      const error = await this.explain(id, cause).catch(() => cause);
      if (isDamage(error)) logger?.error({ model: id, reason: error.message }, "not serving a damaged model");
      else this.models.forget(id);
      throw error;
    });
    if (!this.catalog.findModelById(id)) throw modelDeleted();
    const model = this.start(id, checkpoint);
    if (!quiet) this.loads.tell(id);
    return model;
  }

  /** What is missing of a model was deleted with it, or else is damage. */
  private async explain(id: string, error: unknown): Promise<unknown> {
    if (!(error instanceof NoStreamError || isDamage(error))) return error;
    await this.catalog.refresh();
    if (!this.catalog.findModelById(id)) return modelDeleted();
    return withWayBack(isDamage(error) ? error : logMissing());
  }

  private keepUnloading(idleMs: number): void {
    const { logger } = this.environment;
    const check = (): void => {
      for (const model of this.models.releaseIdle(idleMs)) logger?.info({ model }, "unloaded an idle model");
      // Commits and findings make a loaded model grow.
      this.models.trim();
    };
    this.unloadCheck = setInterval(check, Math.min(idleMs / 2, UNLOAD_CHECK_MS)).unref();
  }
}
