import { Counter, type Registry } from "prom-client";
import type { Nats } from "#log";
import { ProblemError } from "#protocol";
import {
  CONTROL_STREAM,
  importedSize,
  type Logger,
  type ModelEntry,
  nameKey,
  projectIdOf,
  type ServiceStore,
  streamOf,
  streamOfProject,
} from "#store";
import { type EngineEvents, EngineThread } from "./engine-thread.ts";

const IDLE_MS = 10 * 60_000;
/** Lets the processes hear of each other, and keeps a thread that dies at once from being started in a tight loop. */
const SETTLING_MS = 1000;
/** An import is followed by its checks and its first readers, which come first. */
const AFTER_IMPORT_MS = 5000;
/** A smaller file is meshed quickly enough when it is first drawn. */
const MESHED_AHEAD_FROM_BYTES = 1 << 20;

export interface GeometryOptions {
  readonly store: ServiceStore;
  readonly nats?: Nats;
  readonly logger?: Logger;
  readonly registry?: Registry;
  /** The process runs no other service. */
  readonly dedicated?: boolean;
  /** How long after its import a model is meshed unasked. `false` leaves it until it is drawn or tested. */
  readonly meshAfterMs?: number | false;
  /** The smallest file that is meshed unasked. */
  readonly meshFromBytes?: number;
}

/** Answers `store.geometry`, and follows the logs for it. Stop it before closing its store. */
export function startGeometry(options: GeometryOptions): { stop(): Promise<void> } {
  return new GeometryService(options);
}

/** The part on the main thread, which only tells the geometry thread where there is work. */
class GeometryService {
  private thread?: EngineThread;
  private readonly events: EngineEvents;
  /** How to stop following, by stream. */
  private readonly following = new Map<string, () => void>();
  /** The projects whose clashes the thread follows, by `nameKey`. */
  private readonly tested = new Map<string, string>();
  private readonly timers = new Set<NodeJS.Timeout>();
  private readonly withdraw: () => Promise<void>;
  private readonly unsubscribe: () => void;
  /** One model at a time, so that the import of a whole project does not hold all of it in memory. */
  private meshingAhead: Promise<unknown> = Promise.resolve();
  private stopped = false;

  constructor(private readonly options: GeometryOptions) {
    const { store, nats, logger, registry, dedicated = false } = options;
    const registers = registry ? [registry] : [];
    const meshed = new Counter({ name: "ifcsync_meshed_shapes_total", help: "Shapes given to the mesher", registers });
    const failed = new Counter({ name: "ifcsync_unmeshed_shapes_total", help: "Shapes that gave no mesh", registers });
    this.events = {
      onMeshed(shapes, failures) {
        meshed.inc(shapes);
        failed.inc(failures);
      },
    };
    this.withdraw = store.geometry.provide(
      { call: async (name, request) => this.engine().service.call(name, request) },
      { nats, dedicated, logger, onReassigned: () => this.considerAllSoon() },
    );
    this.unsubscribe = store.catalog.subscribe((event) => {
      if (event.kind === "model-created") this.meshAhead(event.model);
    });
    this.follow(CONTROL_STREAM, () => void this.followCatalog());
    this.followStreams();
    this.considerAllSoon();
    void this.doubtAfterOutages();
  }

  async stop(): Promise<void> {
    this.stopped = true;
    this.unsubscribe();
    for (const unfollow of this.following.values()) unfollow();
    for (const timer of this.timers) clearTimeout(timer);
    await this.withdraw();
    await this.thread?.stop();
  }

  private engine(): EngineThread {
    if (this.thread) return this.thread;
    const thread = new EngineThread(this.options.store, IDLE_MS, this.events);
    this.thread = thread;
    void thread.ended.then(() => {
      if (this.stopped) return;
      this.thread = undefined;
      this.considerAllSoon();
    });
    return thread;
  }

  private async followCatalog(): Promise<void> {
    // If this fails, the next entry or the end of the outage brings it up again.
    await this.options.store.catalog.refresh().catch(() => undefined);
    if (this.stopped) return;
    for (const project of new Set([...this.followStreams(), ...this.tested.values()])) void this.consider(project);
  }

  /** Returns the projects whose own streams are new to it. */
  private followStreams(): string[] {
    const { catalog } = this.options.store;
    const wanted = new Map<string, () => void>();
    for (const { id } of catalog.listModels()) {
      wanted.set(streamOf(id), () => {
        this.thread?.service.onCommit(id);
        const project = catalog.findModelById(id)?.project;
        if (project) void this.consider(project);
      });
    }
    const added: string[] = [];
    for (const project of this.projectsWithRecords()) {
      const stream = streamOfProject(projectIdOf(project));
      wanted.set(stream, () => void this.consider(project));
      if (!this.following.has(stream)) added.push(project);
    }
    for (const [stream, listener] of wanted) if (!this.following.has(stream)) this.follow(stream, listener);
    for (const [stream, unfollow] of this.following) {
      if (stream === CONTROL_STREAM || wanted.has(stream)) continue;
      unfollow();
      this.following.delete(stream);
    }
    return added;
  }

  private follow(stream: string, listener: () => void): void {
    this.following.set(stream, this.options.store.environment.log.follow(stream, listener));
  }

  private projectsWithRecords(): string[] {
    const { catalog } = this.options.store;
    return catalog.projectNames().filter((project) => catalog.projects.find(project));
  }

  private async consider(project: string): Promise<void> {
    const { store, logger } = this.options;
    try {
      const isTested =
        store.geometry.isOwn({ project }) && (await store.projects.read(project)).clashes.list().length > 0;
      if (this.stopped) return;
      if (isTested) {
        this.tested.set(nameKey(project), project);
        this.engine().service.onChanged(project);
      } else if (this.tested.delete(nameKey(project))) this.thread?.service.onReleased(project);
    } catch (err) {
      // Whoever reads a damaged project is told so.
      if (this.stopped || (err instanceof ProblemError && err.problem.code === "damaged")) return;
      logger?.warn({ err, project }, "cannot tell whether a project has clash tests");
    }
  }

  private considerAllSoon(): void {
    this.after(SETTLING_MS, async () => {
      for (const project of this.projectsWithRecords()) if (!this.stopped) await this.consider(project);
    });
  }

  private meshAhead({ id }: ModelEntry): void {
    const { store, logger, meshAfterMs = AFTER_IMPORT_MS, meshFromBytes = MESHED_AHEAD_FROM_BYTES } = this.options;
    if (meshAfterMs === false) return;
    const mesh = async (): Promise<void> => {
      const model = store.catalog.findModelById(id);
      if (this.stopped || !model || model.archived) return;
      const request = { project: model.project, model: id, wait: true };
      if (!store.geometry.isOwn(request) || (await importedSize(store.environment.log, id)) < meshFromBytes) return;
      await store.geometry.call("scene", request);
    };
    this.after(meshAfterMs, () => {
      this.meshingAhead = this.meshingAhead.then(mesh).catch((err: unknown) => {
        if (!this.stopped) logger?.warn({ err, model: id }, "a model is left to be meshed when it is drawn");
      });
    });
  }

  private after(ms: number, work: () => unknown): void {
    if (this.stopped) return;
    const timer = setTimeout(() => {
      this.timers.delete(timer);
      work();
    }, ms).unref();
    this.timers.add(timer);
  }

  private async doubtAfterOutages(): Promise<void> {
    for await (const { type } of this.options.nats?.connection.status() ?? []) {
      if (type !== "reconnect" || this.stopped) continue;
      this.thread?.service.onDoubt();
      void this.followCatalog();
    }
  }
}
