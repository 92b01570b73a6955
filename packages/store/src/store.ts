import { randomBytes } from "node:crypto";
import type { Log } from "#log";
import { say as sayModels } from "#messages/models";
import { say } from "#messages/storage";
import { problemError } from "#protocol";
import { AuditWriter } from "./audit/audit.ts";
import { checkNotRestoring } from "./backup/restore.ts";
import { CONTROL_STREAM } from "./catalog/control-record.ts";
import { streamOfMeshes } from "./catalog/mesh-stream.ts";
import { isDamage, withWayBack } from "./chain/damage.ts";
import { type LastCommit, readLastCommit } from "./commits/last-commit.ts";
import { streamOf } from "./commits/model-record.ts";
import { Deliveries } from "./deliveries/deliveries.ts";
import type { Environment } from "./environment.ts";
import { checkOrphans, sweep } from "./exchange/imports.ts";
import { Geometry } from "./geometry/geometry.ts";
import { hostingInThread } from "./handle/host-service.ts";
import { Models } from "./handle/models.ts";
import { weigh } from "./models/model-cache.ts";
import { ModelHost } from "./models/model-host.ts";
import { type PoolOptions, WorkerPool } from "./workers/worker-pool.ts";

/** Without `workers`, models are held in the caller's thread. Workers use the system's clock and randomness. */
export type StoreOptions = Partial<Omit<Environment, "log"> & PoolOptions>;

/** A store as the services get it: they reach a model only by a handle from `models`. */
export type ServiceStore = Omit<
  Store,
  Exclude<keyof ModelHost, "catalog" | "projects" | "environment" | "importedFile">
>;

/** The models and tokens in a log. Any number of stores may share one log, which stays its opener's to close. */
export class Store extends ModelHost {
  /** `audit.record(act)` puts a refusal or an administrative act on record. */
  readonly audit: AuditWriter;
  /** The positions and attempts of webhooks, and the requests to their service. */
  readonly deliveries: Deliveries;
  readonly models: Models;
  readonly geometry = new Geometry();

  private constructor(environment: Environment, options: StoreOptions) {
    super(environment, options);
    this.audit = new AuditWriter(environment);
    this.deliveries = new Deliveries(environment.log);
    const { workers, memoryBudget } = options;
    const hosting = workers
      ? new WorkerPool(environment, { ...options, workers }, (id) => this.loads.tell(id))
      : hostingInThread(this);
    this.models = new Models(this.catalog, hosting, memoryBudget);
  }

  static async open(log: Log, options: StoreOptions = {}): Promise<Store> {
    const { clock = () => new Date(), random = randomBytes, logger } = options;
    await checkNotRestoring(log);
    await log.create(CONTROL_STREAM);
    const store = new Store({ log, clock, random, logger }, options);
    try {
      await store.catalog.refresh();
      await checkOrphans(store.environment, store.catalog);
    } catch (error) {
      await store.close();
      if (!isDamage(error)) throw error;
      throw withWayBack(error, say("catalogDamaged"));
    }
    // A full disk must not keep the models from being read.
    await sweep(store.environment, store.catalog).catch((err: unknown) => logger?.warn({ err }, "cannot sweep"));
    return store;
  }

  get loadedModels(): number {
    return this.models.held.length;
  }

  /** An estimate of the memory that the loaded models take, in bytes. */
  get loadedBytes(): number {
    return weigh(this.models.held);
  }

  /** The log entries that the loaded models have heard of and not applied. */
  get lag(): number {
    return this.models.held.reduce((sum, model) => sum + model.lag, 0);
  }

  override doubt(): void {
    super.doubt();
    this.models.doubt();
  }

  /** Only an archived model. `by` is the user who acts, for the record. */
  async deleteModel(name: string, by?: string): Promise<void> {
    let branches: string[] = [];
    const { id } = await this.catalog.record(by, () => {
      const model = this.catalog.requireModel(name);
      branches = this.catalog.branches.of(model.id).map((branch) => branch.id);
      if (model.archived) return { kind: "model-deleted", id: model.id };
      throw problemError("not-archived", sayModels("archiveFirst", { name: JSON.stringify(name) }));
    });
    for (const stream of [...[...branches, id].map(streamOf), streamOfMeshes(id)])
      await this.environment.log.remove(stream).catch((err: unknown) => {
        this.environment.logger?.warn({ err, model: id }, "a deleted model is left for the next start to sweep");
      });
  }

  /** A model's or a branch's newest revision, without loading it. */
  async revisionOf(id: string): Promise<number> {
    return (await this.lastCommit(id)).revision;
  }

  /** When the first of a model's locks runs out, in milliseconds since 1970, or Infinity. It loads no model. */
  async nextExpiry(id: string): Promise<number> {
    const { nextExpiry } = await this.lastCommit(id);
    return nextExpiry ? Date.parse(nextExpiry) : Number.POSITIVE_INFINITY;
  }

  /**
   * Tells the id of each model or open branch whose log may be ahead of its snapshot: those that are now, and later each that is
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
    const unfollow = (id: string): void => {
      following.get(id)?.();
      following.delete(id);
    };
    const { branches } = this.catalog;
    const stopLoads = this.loads.add(listener);
    const unsubscribe = this.catalog.subscribe((event) => {
      if (event.kind === "model-created") void follow(event.model.id);
      if (event.kind === "branch-created") void follow(event.branch.id);
      if (event.kind === "branch-merged" || event.kind === "branch-closed") unfollow(event.branch.id);
      if (event.kind !== "model-deleted") return;
      for (const id of following.keys())
        if (!this.catalog.findModelById(branches.findById(id)?.model ?? id)) unfollow(id);
    });
    const models = this.catalog.listModels();
    const open = models.flatMap(({ id }) => branches.openOf(id));
    await Promise.all([...models, ...open].map(({ id }) => follow(id)));
    return () => {
      for (const stop of [stopLoads, unsubscribe, ...following.values()]) stop();
      following.clear();
    };
  }

  override async close(): Promise<void> {
    await this.models.close();
    await super.close();
    await this.audit.close();
  }

  private lastCommit(id: string): Promise<LastCommit> {
    return readLastCommit(this.environment.log, id).catch(async (error: unknown) => {
      throw await this.explain(id, error);
    });
  }
}
