import { availableParallelism } from "node:os";
import type { MeshedBatch, WantedShape } from "#geometry";
import type { MeshTask } from "#meshing";
import { say } from "#messages/geometry";
import { NO_TASK } from "./mesh-messages.ts";
import { MeshThread, MeshThreadEnded } from "./mesh-thread.ts";

/** A job this small is an edit that someone waits for. It gets a thread beyond those that large jobs hold. */
const SMALL = { bytes: 1 << 20, shapes: 32 };
/** WebAssembly never gives memory back, so a thread that read a file this large is not used again. */
const LARGE_FILE_BYTES = 16 << 20;
const TASKS_PER_REQUEST = 256;
const IDLE_MS = 120_000;

export interface MeshPoolOptions {
  /** For large jobs. By default one less than there are cores, and from one to four. */
  readonly threads?: number;
  /** How long one element may take. */
  readonly patienceMs?: number;
  /** Whether its threads yield to all other work, as they do by default. */
  readonly background?: boolean;
}

type Take = (batch: MeshedBatch) => void | Promise<void>;

interface Job {
  readonly file: Uint8Array;
  readonly wanted: readonly WantedShape[];
  readonly take: Take;
  /** What no thread has taken, with the next one last. It is known once a thread has read the file. */
  left?: MeshTask[];
  abandoned?: boolean;
}

/** Runs web-ifc on threads that start when there is work. An element that crashes or hangs it costs only itself. */
export class MeshPool {
  private readonly size: number;
  private readonly threads = new Set<MeshThread>();
  private readonly idle = new Map<MeshThread, NodeJS.Timeout>();
  private readonly queue: { small: boolean; start(): void }[] = [];
  private busy = 0;
  private closed = false;

  constructor(private readonly options: MeshPoolOptions = {}) {
    this.size = options.threads ?? Math.max(1, Math.min(availableParallelism() - 1, 4));
  }

  /** Starts threads now, so that they load web-ifc while the caller prepares their work. */
  warm(count = this.size): void {
    while (!this.closed && this.threads.size < count) this.rest(this.start());
  }

  /** Hands every wanted shape to `take` once, meshed or with its failure. Rejects if the file cannot be read at all. */
  async mesh(file: Uint8Array, wanted: readonly WantedShape[], take: Take): Promise<void> {
    if (wanted.length === 0) return;
    const small = file.length <= SMALL.bytes && wanted.length <= SMALL.shapes;
    const shared = new Uint8Array(new SharedArrayBuffer(file.length));
    shared.set(file);
    const job: Job = { file: shared, wanted, take };
    const spare = Math.min(this.size - this.busy, Math.ceil(wanted.length / SMALL.shapes));
    const lanes = Array.from({ length: Math.max(1, spare) }, () => this.lane(job, small));
    for (const outcome of await Promise.allSettled(lanes)) if (outcome.status === "rejected") throw outcome.reason;
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.threads].map((thread) => this.retire(thread)));
  }

  private async lane(job: Job, small: boolean): Promise<void> {
    await new Promise<void>((start) => {
      this.queue.push({ small, start });
      this.admit();
    });
    try {
      while (!job.abandoned && job.left?.length !== 0) {
        const thread = this.takeThread();
        try {
          await this.work(thread, job);
          if (thread.alive) await thread.ask({ kind: "close" });
        } catch (error) {
          job.abandoned = true;
          throw error;
        } finally {
          if (thread.alive && !job.abandoned && job.file.length < LARGE_FILE_BYTES) this.rest(thread);
          else void this.retire(thread);
        }
      }
    } finally {
      this.busy--;
      this.admit();
    }
  }

  /** Until nothing is left, or an element ends the thread. */
  private async work(thread: MeshThread, job: Job): Promise<void> {
    const planned = await thread.ask({ kind: "open", file: job.file, wanted: job.left ? [] : job.wanted });
    job.left ??= planned.reverse();
    const { left } = job;
    while (left.length > 0 && thread.alive && !job.abandoned) {
      const share = this.size === 1 ? left.length : Math.ceil(left.length / this.size / 4);
      const tasks = left.splice(-Math.min(share, TASKS_PER_REQUEST)).reverse();
      let batch: MeshedBatch;
      try {
        batch = await thread.ask({ kind: "mesh", tasks });
        tasks.splice(0, batch.shapes.length);
      } catch (error) {
        if (!(error instanceof MeshThreadEnded) || error.task === NO_TASK) throw error;
        const [{ shape }] = tasks.splice(error.task, 1);
        batch = { shapes: [{ shape, parts: [], failure: error.reason }], meshes: new Map() };
      }
      left.push(...tasks.reverse());
      await job.take(batch);
    }
  }

  private admit(): void {
    for (;;) {
      const small = this.queue.findIndex((waiting) => waiting.small);
      const at = Math.max(small, 0);
      if (this.queue.length === 0 || this.busy >= this.size + (small < 0 ? 0 : 1)) return;
      this.busy++;
      this.queue.splice(at, 1)[0].start();
    }
  }

  private takeThread(): MeshThread {
    if (this.closed) throw new Error(say("meshingStopped"));
    for (const [thread, timer] of this.idle) {
      clearTimeout(timer);
      this.idle.delete(thread);
      if (thread.alive) return thread;
      this.threads.delete(thread);
    }
    return this.start();
  }

  private start(): MeshThread {
    const thread = new MeshThread(this.options.background ?? true, this.options.patienceMs ?? 30_000);
    this.threads.add(thread);
    return thread;
  }

  private rest(thread: MeshThread): void {
    this.idle.set(thread, setTimeout(() => this.retire(thread), IDLE_MS).unref());
  }

  private async retire(thread: MeshThread): Promise<void> {
    clearTimeout(this.idle.get(thread));
    this.idle.delete(thread);
    await thread.stop();
    this.threads.delete(thread);
  }
}
