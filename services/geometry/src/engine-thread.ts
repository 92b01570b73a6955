import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { say } from "#messages/geometry";
import { problemError } from "#protocol";
import {
  Channel,
  type GeometryProvider,
  type Logger,
  type LogService,
  type Message,
  type ServiceStore,
  serveLog,
} from "#store";

export interface EngineSettings {
  readonly exclusive: boolean;
  readonly idleMs: number;
}

export interface EngineService extends GeometryProvider {
  onChanged(project: string): void;
  onReleased(project: string): void;
  onCommit(id: string): void;
  onDoubt(): void;
}

export interface ModelCall {
  readonly id: string;
  readonly branch?: string;
  readonly way: "call" | "json";
}

export interface EngineEvents {
  onMeshed(shapes: number, failures: number): void;
}

export interface MainService extends LogService, EngineEvents {
  callModel(call: ModelCall, ...args: unknown[]): Promise<unknown>;
  onLog(level: keyof Logger, fields: object, message: string, err: unknown): void;
}

/** The geometry thread, as the main thread sees it. If it dies, only the calls that it held fail. */
export class EngineThread {
  readonly service: EngineService;
  readonly ended: Promise<void>;
  private readonly thread: Worker;
  private stopping = false;

  constructor(store: ServiceStore, idleMs: number, events: EngineEvents) {
    const { log, logger } = store.environment;
    // Always the built file: a worker cannot load TypeScript.
    this.thread = new Worker(createRequire(import.meta.url).resolve("#geometry-worker"), {
      execArgv: [],
      workerData: { exclusive: log.exclusive, idleMs } satisfies EngineSettings,
    });
    const channel = new Channel<EngineService>(this.thread, {
      ...serveLog(log),
      ...events,
      callModel: ({ id, branch, way }, ...args) => Reflect.apply(store.models.handle(id, branch)[way], undefined, args),
      onLog: (level, fields, message, err) => {
        // Work that a stop cuts short has not failed.
        if (!this.stopping) logger?.[level]({ ...fields, err }, message);
      },
    } satisfies MainService);
    this.service = channel.other;
    this.thread.on("message", (message: Message) => channel.receive(message));
    this.thread.on("error", (err) => logger?.error({ err }, "the geometry thread died, and will be started again"));
    this.ended = new Promise((resolve) => {
      this.thread.once("exit", () => {
        channel.close(problemError("unavailable", say("stopped"), { retryAfter: 1 }));
        resolve();
      });
    });
  }

  /** Its threads end with it. Nothing is lost: each thing that it stores is one append. */
  async stop(): Promise<void> {
    this.stopping = true;
    await this.thread.terminate();
    await this.ended;
  }
}
