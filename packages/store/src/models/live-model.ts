import type { Rights } from "#access";
import { inSlices } from "#formats";
import { NoStreamError } from "#log";
import { say } from "#messages/models";
import { say as sayStorage } from "#messages/storage";
import { type Author, type CommitResult, decide, type ModelState, nextExpiry } from "#model";
import { type Commit, type Finding, type ProblemError, problemError } from "#protocol";
import { QueryIndex } from "#query";
import { CurrentFindings } from "#validation";
import { mergeIdRefusal, recordLandedMerge } from "../branches/landed-merge.ts";
import { branchEnded } from "../branches/lookup.ts";
import type { Catalog } from "../catalog/catalog.ts";
import { Chain } from "../chain/chain.ts";
import { isDamage, withWayBack } from "../chain/damage.ts";
import { damagedEntry, type SealedRecord, unseal } from "../chain/entry.ts";
import { type BatchBase, type CommitIntent, contextOf, decideWithin, proposalOf } from "../commits/batch.ts";
import { type CommitQueue, SkippedError } from "../commits/commit-queue.ts";
import { EXPIRY, SERVER_AUTHOR } from "../commits/lock-expiry.ts";
import { rightsOf } from "../commits/member-rights.ts";
import {
  hashOps,
  MODEL_KINDS,
  type ModelRecord,
  revisionOf,
  type StoredCommit,
  type Submission,
  storedCommitOf,
  streamOf,
} from "../commits/model-record.ts";
import { Pipeline } from "../commits/pipeline.ts";
import { type SettingsChange, settingsIntent } from "../commits/settings-change.ts";
import { type Environment, newId } from "../environment.ts";
import { branchIndex, type Revisions } from "../history/branch-index.ts";
import { readCommits } from "../history/commit-reading.ts";
import { Periods } from "../history/periods.ts";
import type { RevisionIndex } from "../history/revision-index.ts";
import { Listeners } from "../listeners.ts";
import type { SavedMilestone } from "../projects/milestone-record.ts";
import type { Projects } from "../projects/projects.ts";
import { applyEntry, type Checkpoint, readEntry } from "./checkpoint.ts";
import { rowsAtFork, sharedInstances } from "./fork-state.ts";
import { encodeSnapshotInSteps } from "./snapshot.ts";
import { weightOf, weightOfEdits } from "./weight.ts";

export const modelDeleted = (): ProblemError => problemError("not-found", say("deleted"));
export const logMissing = (): ProblemError => problemError("damaged", sayStorage("modelLogMissing"));
export const shuttingDown = (): ProblemError => problemError("unavailable", sayStorage("shuttingDown"));

/** A model or one of its branches in memory, kept in step with its log. */
export class LiveModel {
  /** Only what is in the log. */
  readonly state: ModelState;
  /** The latest that this node loaded or wrote; the import counts as one of no bytes. */
  snapshot: { readonly revision: number; readonly bytes: number };

  /** The id of the branch that this is. `id` is always the model's. */
  readonly branch: string | undefined;
  /** The model itself, which is this unless it is a branch. It may need a `catchUp`. */
  readonly main: LiveModel;
  readonly index: Revisions;
  readonly periods: Periods;
  /** Of the revisions in its own stream. */
  private readonly ownIndex: RevisionIndex;
  private readonly chain: Chain<ModelRecord>;
  private readonly pipeline: Pipeline;
  private readonly packageFindings: readonly Finding[];
  private readonly subscribers: Listeners<StoredCommit[]>;
  private readonly endListeners: Listeners<ProblemError>;
  /** Absent while it rests. */
  private unfollow?: () => void;
  private used = performance.now();
  private time: string;
  private current?: CurrentFindings;
  private queryIndex?: QueryIndex;
  private checking?: Promise<void>;
  private ended?: ProblemError;
  private closing = false;
  private expiring?: Promise<void>;

  constructor(
    private readonly environment: Environment,
    private readonly catalog: Catalog,
    private readonly projects: Projects,
    readonly id: string,
    checkpoint: Checkpoint,
    private readonly onWake: (model: LiveModel) => void,
    fork?: { readonly main: LiveModel; readonly branch: string },
  ) {
    const { log, logger } = environment;
    this.state = checkpoint.state;
    this.branch = fork?.branch;
    this.main = fork?.main ?? this;
    // Live documents would otherwise be most of what a branch adds to memory.
    this.state.caches.documentCache = this.main.state.caches.documentCache;
    this.ownIndex = checkpoint.index;
    this.index = fork ? branchIndex(fork.main.index, checkpoint.index) : checkpoint.index;
    this.packageFindings = fork?.main.packageFindings ?? checkpoint.packageFindings ?? [];
    const { main, forkedAt } = this;
    const start = fork && { revision: forkedAt, periods: main.periods, rows: () => rowsAtFork(main, forkedAt) };
    this.periods = new Periods(environment, this, checkpoint.segments, start);
    this.time = checkpoint.time;
    this.snapshot = { revision: checkpoint.snapshotRevision ?? this.state.revision, bytes: checkpoint.snapshotBytes };
    this.subscribers = new Listeners(logger);
    this.endListeners = new Listeners(logger);
    this.chain = new Chain<ModelRecord>(log, this.stream, MODEL_KINDS, checkpoint.head, (links, position) =>
      this.apply(links, position),
    );
    this.pipeline = new Pipeline(environment, {
      chain: this.chain,
      batchBase: (ids) => this.batchBase(ids),
      explain: (error) => this.explain(error),
    });
    this.follow();
  }

  /** The id in the name of its stream. */
  get streamId(): string {
    return this.branch ?? this.id;
  }

  /** It has the entries. Files that were pushed or attached are in the model's stream, also for a branch. */
  get stream(): string {
    return streamOf(this.streamId);
  }

  /** The last revision that a branch has from its model, and 0 for the model itself. */
  get forkedAt(): number {
    return this.ownIndex.from;
  }

  /** No commit lands through this copy until `action` ends, so it must not wait for one, nor for `catchUp`. */
  holdingCommits<T>(action: () => Promise<T>): Promise<T> {
    return this.guarded(() =>
      this.chain.inTurn(async () => {
        await this.chain.pull();
        return action();
      }),
    );
  }

  /** Resolves once the commit is in the log. Commits are decided and answered in the order of the calls. */
  async commit(
    submission: Submission,
    author: Author,
    options: { queue?: CommitQueue; admin?: boolean } = {},
  ): Promise<StoredCommit> {
    const { id, message, ops, base, overwrite, typing } = submission;
    const intent: CommitIntent = {
      id,
      message,
      digest: hashOps(ops),
      decide: (state, context) => {
        // A branch knows who changed what only from its fork on, and so could not tell the conflicts.
        if (this.branch && base !== undefined && base < this.forkedAt) {
          throw problemError("bad-request", say("baseBeforeFork", { base, forkedAt: this.forkedAt }));
        }
        return decide(state, { ops, base, overwrite, typing, admin: options.admin }, context);
      },
    };
    return this.propose(intent, author, options);
  }

  /** Takes its turn among the commits, and makes a revision like them. */
  changeSettings(change: SettingsChange, author: Author): Promise<StoredCommit> {
    return this.propose(settingsIntent(change), author);
  }

  /** Commits whatever the intent decides when its turn comes. */
  async propose(intent: CommitIntent, author: Author, options: { queue?: CommitQueue } = {}): Promise<StoredCommit> {
    if (this.closing) throw shuttingDown();
    this.use();
    // So the log shows an expiry before the edit that it lets through. If it fails, the next commit tries again.
    this.expireLocks()?.catch(() => undefined);
    const id = intent.id ?? newId(this.environment);
    const refusal = intent.kind === "merge" ? undefined : mergeIdRefusal(this.catalog, id);
    if (refusal) {
      options.queue?.halt();
      throw refusal;
    }
    return this.pipeline.submit(proposalOf(intent, id, author, options.queue));
  }

  /** Commits the expiry of the locks whose time has come. Undefined if there are none. */
  expireLocks(): Promise<void> | undefined {
    if (
      this.expiring ||
      this.closing ||
      this.branchRefusal ||
      nextExpiry(this.state) > this.environment.clock().getTime()
    ) {
      return this.expiring;
    }
    this.expiring = this.pipeline
      .submit(proposalOf(EXPIRY, newId(this.environment), SERVER_AUTHOR))
      .then(
        () => undefined,
        (error: unknown) => {
          if (!(error instanceof SkippedError)) throw error;
        },
      )
      .finally(() => {
        this.expiring = undefined;
      });
    return this.expiring;
  }

  /** What `propose` would answer now, but with an empty hash. Nothing is stored. */
  async dryRun(intent: CommitIntent, author: Author): Promise<StoredCommit> {
    await this.catchUp();
    const { refusal } = await this.batchBase([]);
    if (refusal) throw refusal;
    const { environment } = this;
    const { result, findings } = await this.chain.inTurn(async () => {
      await intent.prepare?.(this.state);
      const trial = this.state.fork();
      const rights = this.rightsOf(author);
      return decideWithin(rights, intent, trial, contextOf(trial, author, environment.clock(), environment, rights));
    });
    const { id = "", message = "", digest: opsHash } = intent;
    return storedCommitOf({ record: { kind: "commit", id, message, opsHash, result }, hash: "", aside: findings });
  }

  readonly rightsOf = (author: Author): Rights | undefined => rightsOf(this.catalog, this.id, author, this.branch);

  /** The commits after revision `after`, oldest first, and none newer than `state` was at the call. */
  async read(after: number, limit: number): Promise<StoredCommit[]> {
    const first = Math.max(after, 0) + 1;
    const last = Math.min(first + limit - 1, this.state.revision);
    const inherited = Math.min(last, this.forkedAt) - first + 1;
    return this.guarded(async () => {
      const earlier = inherited > 0 ? await this.main.read(first - 1, inherited) : [];
      return earlier.concat((await this.links(first + earlier.length, last)).map(storedCommitOf));
    });
  }

  async projectMilestone(name: string): Promise<SavedMilestone | undefined> {
    const project = this.catalog.findModelById(this.id)?.project;
    return project ? (await this.projects.read(project)).milestones.find(name) : undefined;
  }

  /** Commits of `state`, in the order given. Neighbours that share an entry share its reading. */
  commitsAt(revisions: readonly number[]): Promise<Commit[]> {
    return this.guarded(async () => {
      const inherited = revisions.filter((revision) => revision <= this.forkedAt);
      const own = revisions.filter((revision) => revision > this.forkedAt);
      const earlier = inherited.length > 0 ? await this.main.commitsAt(inherited) : [];
      const later = await readCommits(this.environment.log, this.streamId, this.ownIndex, own);
      let [early, late] = [0, 0];
      return revisions.map((revision) => (revision <= this.forkedAt ? earlier[early++] : later[late++]));
    });
  }

  /** The listener is called right after `state` took a batch, before any of it is acknowledged. */
  subscribe(listener: (batch: StoredCommit[]) => void): () => void {
    this.use();
    const unsubscribe = this.subscribers.add(listener);
    return () => {
      this.used = performance.now();
      unsubscribe();
    };
  }

  /** Tells once why the model is no longer served: not-found (deleted), damaged or unavailable (closed). */
  onEnd(listener: (reason: ProblemError) => void): () => void {
    return this.endListeners.add(listener);
  }

  /** Of a revision no older than the call: commits go on landing meanwhile. The array is shared: do not change it. */
  async findings(): Promise<Finding[]> {
    const listed = await inSlices((await this.checkedFindings()).listInSteps());
    return this.packageFindings.length > 0 ? this.packageFindings.concat(listed) : listed;
  }

  /** Resolves once the whole model has been checked. They then follow its commits. */
  async checkedFindings(): Promise<CurrentFindings> {
    while (!this.current?.prepared) {
      this.current ??= new CurrentFindings(this.state);
      this.checking ??= inSlices(this.current.prepare()).finally(() => {
        this.checking = undefined;
      });
      await this.checking;
    }
    return this.current;
  }

  /** It follows the commits from its first use on. */
  get queries(): QueryIndex {
    this.queryIndex ??= new QueryIndex(this.state);
    return this.queryIndex;
  }

  /** Resolves once `state` has every commit that any node acknowledged before the call. */
  catchUp(): Promise<void> {
    return this.guarded(() => this.chain.catchUp());
  }

  writeSnapshot(): Promise<void> {
    return this.guarded(async () => {
      // The wait also lets a subscriber finish, which runs before the head has moved.
      await this.periods.reach(this.state.revision);
      const { segments } = this.periods;
      const { head } = this.chain;
      const { revision } = this.state;
      const snapshot = { model: this.streamId, head, index: this.ownIndex, rows: this.state.snapshot(), segments };
      const bytes = await inSlices(encodeSnapshotInSteps(snapshot));
      await this.environment.log.putSnapshot(this.stream, bytes, head.position);
      this.snapshot = { revision, bytes: bytes.length };
    });
  }

  // The rest of the public members are for the cache and the host that hold it.

  /** The log entries that it has heard of and not applied. */
  get lag(): number {
    return this.ended ? 0 : this.chain.lag;
  }

  /** About how many bytes of memory it takes. */
  get weight(): number {
    return (
      weightOf(this.state, this.snapshot, this.current !== undefined, this.branch !== undefined) +
      weightOfEdits(sharedInstances(this)) +
      (this.queryIndex?.bytes ?? 0)
    );
  }

  /** By `performance.now`. */
  get lastUsed(): number {
    return this.used;
  }

  /** Whether a subscriber keeps it in memory. */
  get watched(): boolean {
    return this.subscribers.any;
  }

  /** See `Chain.doubt`. Subscribers make no request that would bring on the check. */
  doubt(): void {
    this.chain.doubt();
    if (this.subscribers.any) this.catchUp().catch(() => undefined);
  }

  /** If unused for so long, it stops following the log, and so can be collected. Any use wakes it. */
  rest(idleMs: number): boolean {
    if (this.ended || this.subscribers.any || this.pipeline.busy || performance.now() - this.used < idleMs)
      return false;
    this.unfollow?.();
    this.unfollow = undefined;
    return true;
  }

  /** Lets the commits that wait land. */
  async close(): Promise<void> {
    this.closing = true;
    await this.pipeline.drained();
    this.end(shuttingDown());
    await this.chain.inTurn(async () => undefined);
  }

  /** From now on everything fails with `reason`. */
  end(reason: ProblemError): void {
    if (this.ended) return;
    this.ended = reason;
    this.unfollow?.();
    if (reason.problem.code === "damaged") {
      this.environment.logger?.error({ model: this.id, reason: reason.message }, "no longer serving a damaged model");
    }
    this.endListeners.tell(reason);
  }

  private get branchRefusal(): ProblemError | undefined {
    const entry = this.branch === undefined ? undefined : this.catalog.branches.findById(this.branch);
    return entry && entry.state !== "open" ? branchEnded(entry) : undefined;
  }

  private use(): void {
    if (this.branch) this.main.use();
    this.used = performance.now();
    if (this.unfollow || this.ended) return;
    this.follow();
    this.onWake(this);
  }

  private follow(): void {
    const { logger } = this.environment;
    this.unfollow = this.chain.follow(async (err) => {
      if ((await this.explain(err)) !== this.ended) logger?.warn({ err, model: this.id }, "cannot follow the log");
    });
  }

  private apply(links: readonly SealedRecord<ModelRecord>[], position: number): void {
    this.time = applyEntry(this.state, this.ownIndex, links, position, (result) => {
      this.advanceFindings(result);
      this.advanceQueries(result);
    });
    if (this.subscribers.any) this.subscribers.tell(links.map(storedCommitOf));
  }

  /** The commit is in the log already, so a fault in a rule must not keep it from being applied. */
  private advanceFindings(result: CommitResult): void {
    try {
      this.current?.advance(result);
    } catch (err) {
      this.current = undefined;
      this.environment.logger?.error({ err, model: this.id }, "cannot keep the findings current");
    }
  }

  /** An index that fails to follow a commit starts again at its next use. */
  private advanceQueries(result: CommitResult): void {
    try {
      this.queryIndex?.advance(result);
    } catch (err) {
      this.environment.logger?.error({ err, model: this.id }, "cannot keep the query index current");
    }
  }

  private async links(first: number, last: number): Promise<SealedRecord<ModelRecord>[]> {
    if (first > last) return [];
    const end = this.ownIndex.positionOf(last);
    const found: SealedRecord<ModelRecord>[] = [];
    let previous: string | undefined;
    for await (const entry of this.environment.log.read(this.stream, this.ownIndex.positionOf(first), end)) {
      for (const link of unseal<ModelRecord>(entry, MODEL_KINDS, previous)) {
        if (revisionOf(link.record) === first + found.length && first + found.length <= last) found.push(link);
        previous = link.hash;
      }
    }
    if (first + found.length <= last) throw damagedEntry(end, sayStorage("lacksRevision", { revision: last }));
    return found;
  }

  private async batchBase(ids: readonly string[]): Promise<BatchBase> {
    if (this.ended) throw this.ended;
    const landed = new Map<string, SealedRecord<ModelRecord>>();
    // Ids that are retried together mostly landed together, so an entry is read once for all that it holds.
    const entries = new Map<number, SealedRecord<ModelRecord>[]>();
    for (const id of ids) {
      for (const revision of this.index.candidates(id)) {
        const position = this.ownIndex.positionOf(revision);
        const links = entries.get(position) ?? (await readEntry(this.environment.log, this.streamId, position));
        entries.set(position, links);
        const link = links.find(({ record }) => record.id === id);
        if (link) landed.set(id, link);
      }
    }
    if (this.branch) await recordLandedMerge(this.catalog, this.main, this.branch);
    // An append proves nothing about the catalog, so a refusal on its word needs the newest.
    if (this.catalog.findModelById(this.id)?.archived) await this.catalog.refresh();
    const entry = this.catalog.findModelById(this.id);
    if (!entry) throw modelDeleted();
    const refusal = entry.archived
      ? problemError("archived", say("archived", { name: JSON.stringify(entry.name) }))
      : this.branchRefusal;
    return { state: this.state, hash: this.chain.head.hash, time: this.time, landed, refusal, rightsOf: this.rightsOf };
  }

  private async guarded<T>(action: () => Promise<T>): Promise<T> {
    if (this.ended) throw this.ended;
    this.use();
    try {
      return await action();
    } catch (error) {
      throw await this.explain(error);
    } finally {
      this.used = performance.now();
    }
  }

  private async explain(error: unknown): Promise<unknown> {
    const damage = error instanceof NoStreamError ? logMissing() : error;
    if (this.ended || !isDamage(damage)) return this.ended ?? error;
    // Another node may be deleting the model, which the catalog then knows.
    const failure = await this.catalog.refresh().catch((cause: unknown) => cause);
    if (failure && error instanceof NoStreamError) return failure;
    this.end(this.catalog.findModelById(this.id) ? withWayBack(damage) : modelDeleted());
    return this.ended;
  }
}
