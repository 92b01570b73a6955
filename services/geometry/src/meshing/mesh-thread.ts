import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { say } from "#messages/geometry";
import { type MeshReplies, type MeshRequest, type MeshWorkerSettings, NO_TASK } from "./mesh-messages.ts";

/** Reading a file may take this many times as long as one element. */
const READING_PATIENCE = 20;

export class MeshThreadEnded extends Error {
  override readonly name = "MeshThreadEnded";

  constructor(
    message: string,
    readonly reason: "failed" | "too-slow",
    /** The place in the request of the task that it was on, or NO_TASK. */
    readonly task: number,
  ) {
    super(message);
  }
}

/** One thread of web-ifc, which answers one request at a time. It keeps the process alive only while it has one. */
export class MeshThread {
  private readonly current = new Int32Array(new SharedArrayBuffer(4)).fill(NO_TASK);
  private readonly worker: Worker;
  private ended?: MeshThreadEnded;
  private waiting?: { resolve(reply: never): void; reject(error: Error): void };

  constructor(
    background: boolean,
    private readonly patienceMs: number,
  ) {
    // Always the built file: a worker cannot load TypeScript.
    this.worker = new Worker(createRequire(import.meta.url).resolve("#mesh-worker"), {
      execArgv: [],
      workerData: { background, current: this.current } satisfies MeshWorkerSettings,
    });
    this.worker.on("message", (reply: unknown) => this.waiting?.resolve(reply as never));
    this.worker.on("error", (error) => this.end(say("mesherFailed", { message: error?.message ?? error }), "failed"));
    this.worker.on("exit", () => this.end(say("mesherStopped"), "failed"));
    this.worker.unref();
  }

  get alive(): boolean {
    return !this.ended;
  }

  async ask<R extends MeshRequest>(request: R): Promise<MeshReplies[R["kind"]]> {
    if (this.ended) throw this.ended;
    let task = NO_TASK;
    let ticks = 0;
    // Counts ticks and not time, so that a machine which slept blames no element.
    const watchdog = setInterval(() => {
      const now = Atomics.load(this.current, 0);
      ticks = now === task ? ticks + 1 : 0;
      task = now;
      if (ticks >= (task === NO_TASK ? 10 * READING_PATIENCE : 10)) this.end(say("mesherSlow"), "too-slow");
    }, this.patienceMs / 10);
    try {
      return await new Promise((resolve, reject) => {
        this.waiting = { resolve, reject };
        this.worker.postMessage(request);
      });
    } finally {
      clearInterval(watchdog);
      this.waiting = undefined;
    }
  }

  async stop(): Promise<void> {
    this.ended ??= new MeshThreadEnded(say("meshingStopped"), "failed", NO_TASK);
    this.waiting?.reject(this.ended);
    await this.worker.terminate();
  }

  private end(message: string, reason: MeshThreadEnded["reason"]): void {
    this.ended ??= new MeshThreadEnded(message, reason, Atomics.load(this.current, 0));
    void this.stop();
  }
}
