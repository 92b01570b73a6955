import type { Nats } from "#log";
import { ProblemError } from "#protocol";
import { CONTROL_STREAM, type Logger, projectIdOf, type ServiceStore, streamOfProject, TieFollower } from "#store";

/** A busy project is looked at this often, and not at every commit. */
const LOOK_MS = 50;
const RETRY_MS = 5000;
const SAVE_MS = 5 * 60_000;

/** Tells a project's follower when there is work, one call at a time. */
class ProjectWatch {
  private follower?: TieFollower;
  private committed = new Set<string>();
  private turn = Promise.resolve();
  private lookTimer?: NodeJS.Timeout;
  private saveTimer?: NodeJS.Timeout;
  private stopped = false;
  private readonly unfollow: () => void;

  constructor(
    private readonly store: ServiceStore,
    private readonly project: string,
    private readonly logger: Logger,
  ) {
    this.unfollow = store.environment.log.follow(streamOfProject(projectIdOf(project)), () => this.lookSoon());
  }

  onCommit(model: string): void {
    this.committed.add(model);
    this.lookSoon();
  }

  lookSoon(delay = LOOK_MS): void {
    if (!this.stopped) this.lookTimer ??= setTimeout(() => void this.look(), delay).unref();
  }

  look(): Promise<void> {
    return this.inTurn(async (follower) => {
      const { committed } = this;
      [this.committed, this.lookTimer] = [new Set(), undefined];
      this.saveTimer ??= setTimeout(() => this.save(), SAVE_MS).unref();
      await follower.catchUp(committed);
    });
  }

  /** For when it may have missed commits. */
  startOver(): void {
    this.follower = undefined;
    this.lookSoon();
  }

  async stop(): Promise<void> {
    this.stopped = true;
    this.unfollow();
    clearTimeout(this.lookTimer);
    clearTimeout(this.saveTimer);
    await this.turn;
  }

  private save(): void {
    this.saveTimer = undefined;
    void this.inTurn((follower) => follower.saveProgress());
  }

  private inTurn(work: (follower: TieFollower) => Promise<void>): Promise<void> {
    const { store, project, logger } = this;
    this.turn = this.turn.then(async () => {
      if (this.stopped) return;
      try {
        this.follower ??= new TieFollower(store, project);
        await work(this.follower);
      } catch (err) {
        this.follower = undefined;
        // Whoever reads a damaged project is told so.
        if (this.stopped || (err instanceof ProblemError && err.problem.code === "damaged")) return;
        logger.warn({ err, project }, "cannot keep the issues in step with the models");
        this.lookSoon(RETRY_MS);
      }
    });
    return this.turn;
  }
}

/** Resolves and reopens the issues of every project, and has them follow new GlobalIds. */
export async function startIssueTies(
  store: ServiceStore,
  logger: Logger,
  nats?: Nats,
): Promise<{ stop(): Promise<void> }> {
  const { catalog } = store;
  const watches = new Map<string, ProjectWatch>();
  let stopped = false;

  function watchOf(project: string | null | undefined): ProjectWatch | undefined {
    const entry = project && !stopped ? catalog.projects.find(project) : undefined;
    if (!entry) return undefined;
    const watch = watches.get(entry.id) ?? new ProjectWatch(store, entry.name, logger);
    watches.set(entry.id, watch);
    return watch;
  }

  async function watchNewProjects(): Promise<void> {
    // If this fails, the next entry or the end of the outage brings it up again.
    await catalog.refresh().catch(() => undefined);
    for (const project of catalog.projectNames()) if (!watches.has(projectIdOf(project))) watchOf(project)?.lookSoon();
  }

  async function startOverAfterOutages(): Promise<void> {
    for await (const { type } of nats?.connection.status() ?? []) {
      if (type !== "reconnect") continue;
      for (const watch of watches.values()) watch.startOver();
      await watchNewProjects();
    }
  }

  /** One after another, so that their models need not fit in memory together. */
  async function lookAtAll(): Promise<void> {
    for (const watch of catalog.projectNames().map(watchOf)) await watch?.look();
  }

  let isListening = false;
  // What it tells at once is left to `lookAtAll`.
  const unwatch = await store.watchTails((id) => {
    if (isListening) watchOf(catalog.findModelById(id)?.project)?.onCommit(id);
  });
  isListening = true;
  const unsubscribe = catalog.subscribe((event) => {
    if (event.kind === "model-updated") watchOf(event.model.project)?.lookSoon();
  });
  const unfollow = store.environment.log.follow(CONTROL_STREAM, () => void watchNewProjects());
  void lookAtAll();
  void startOverAfterOutages();

  return {
    async stop() {
      stopped = true;
      unwatch();
      unsubscribe();
      unfollow();
      await Promise.all([...watches.values()].map((watch) => watch.stop()));
    },
  };
}
