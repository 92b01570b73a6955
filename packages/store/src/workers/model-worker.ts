import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { say } from "#messages/storage";
import { ProblemError, problemError } from "#protocol";
import type { Environment, Logger } from "../environment.ts";
import type { HostService } from "../handle/host-service.ts";
import { shuttingDown } from "../models/live-model.ts";
import type { HeldModel } from "../models/model-cache.ts";
import { Channel, type Message } from "./channel.ts";
import { type LogService, serveLog } from "./remote-log.ts";

export interface WorkerSettings {
  readonly exclusive: boolean;
  readonly idleMs?: number;
}

export interface WorkerService extends HostService {
  onDoubt(): void;
  /** From now on it holds large models. */
  onLarge(): void;
  /** Lets the imports and commits under way land. */
  stop(): Promise<void>;
}

export interface WorkerEvents {
  /** All the models that it holds now. */
  onHeld(models: HeldModel[]): void;
  onLoad(id: string): void;
}

export interface MainService extends LogService, WorkerEvents {
  onLog(level: keyof Logger, fields: object, message: string, err: unknown): void;
}

/** One worker thread, as the main thread sees it. If it dies, only the calls that it held fail. */
export class ModelWorker {
  readonly service: WorkerService;
  readonly ended: Promise<void>;
  private readonly thread: Worker;
  private reason?: ProblemError;

  constructor({ log, logger }: Environment, options: { idleMs?: number; heapBytes?: number }, events: WorkerEvents) {
    const { idleMs, heapBytes } = options;
    // Always the built file: a worker cannot load TypeScript.
    this.thread = new Worker(createRequire(import.meta.url).resolve("#store-worker"), {
      execArgv: [],
      workerData: { exclusive: log.exclusive, idleMs } satisfies WorkerSettings,
      resourceLimits: heapBytes === undefined ? {} : { maxOldGenerationSizeMb: Math.ceil(heapBytes / 2 ** 20) },
    });
    const offered: MainService = {
      ...serveLog(log),
      ...events,
      onLog: (level, fields, message, err) => logger?.[level]({ ...fields, err }, message),
    };
    const channel = new Channel<WorkerService>(this.thread, offered);
    this.service = channel.other;
    this.thread.on("message", (messages: Message | Message[]) => {
      for (const message of [messages].flat()) channel.receive(message);
    });
    this.thread.on("error", (err) => {
      logger?.error({ err }, "a worker died, and its models will be loaded again");
      this.reason = died("code" in err && err.code === "ERR_WORKER_OUT_OF_MEMORY");
    });
    this.ended = new Promise((resolve) => {
      this.thread.once("exit", () => {
        channel.close(this.reason ?? died(false));
        resolve();
      });
    });
  }

  async stop(): Promise<void> {
    this.reason = shuttingDown();
    await this.service.stop().catch(() => undefined);
    await this.thread.terminate();
  }
}

const OUT_OF_MEMORY = say("outOfMemory");

/** By its text, since the failure may have come from another node. */
export function ranOutOfMemory(error: unknown): boolean {
  return error instanceof ProblemError && error.problem.detail.includes(OUT_OF_MEMORY);
}

function died(outOfMemory: boolean): ProblemError {
  const cause = outOfMemory ? OUT_OF_MEMORY : say("stopped");
  const detail = say("threadDied", { Cause: cause });
  return problemError("unavailable", detail, { retryAfter: 1 });
}
