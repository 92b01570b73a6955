import { setTimeout as delay } from "node:timers/promises";
import { Gauge, type Registry } from "prom-client";
import { ProblemError } from "#protocol";
import type { Logger, ServiceStore } from "#store";

/** A snapshot costs its size, so a larger one waits for a longer pause. */
const SNAPSHOT_BYTES_PER_PAUSE = 1024 * 1024;
/** A busy model is looked at this often, and not at every commit. */
const LOOK_MS = 100;

export interface MaterializerOptions {
  readonly store: ServiceStore;
  readonly logger?: Logger;
  readonly registry?: Registry;
  /** The fewest commits that bring on a snapshot while editing goes on. 1,000 by default. */
  readonly commits?: number;
  /** The shortest time without commits that brings one on. 5 seconds by default. */
  readonly pauseMs?: number;
}

/** Keeps every model's snapshot near the end of its log. Stop it before closing its store. */
export async function startMaterializer(options: MaterializerOptions): Promise<{ stop(): Promise<void> }> {
  const materializer = new Materializer(options);
  new Gauge({
    name: "ifcsync_snapshot_lag_commits",
    help: "Commits that the materializer has seen and no snapshot of its own covers",
    registers: options.registry ? [options.registry] : [],
    collect(): void {
      this.set(materializer.lag);
    },
  });
  const unwatch = await options.store.watchTails((id) => materializer.consider(id, false));
  return {
    stop: () => {
      unwatch();
      return materializer.finish();
    },
  };
}

/** Works on one model at a time, so that memory holds one snapshot. */
class Materializer {
  /** The models to look at, and whether any tail at all is enough. */
  private readonly due = new Map<string, boolean>();
  private readonly pauses = new Map<string, NodeJS.Timeout>();
  /** After a failure, such as a full disk, a model waits out its pause rather than trying at every commit. */
  private readonly failed = new Set<string>();
  private readonly tails = new Map<string, number>();
  private running: Promise<void> | undefined;
  private finishing = false;

  constructor(private readonly options: MaterializerOptions) {}

  get lag(): number {
    return [...this.tails.values()].reduce((sum, tail) => sum + tail, 0);
  }

  consider(id: string, anyTail: boolean): void {
    if (this.failed.has(id) && !anyTail) return;
    this.due.set(id, anyTail || this.due.get(id) === true);
    this.running ??= this.run();
  }

  async finish(): Promise<void> {
    this.finishing = true;
    for (const id of [...this.pauses.keys()]) this.consider(id, true);
    await this.running;
  }

  private async run(): Promise<void> {
    // The store may be calling from the middle of a load.
    await Promise.resolve();
    for (const [id, anyTail] of this.due) {
      this.due.delete(id);
      this.failed.delete(id);
      clearTimeout(this.pauses.get(id));
      this.pauses.delete(id);
      try {
        await this.tend(id, anyTail);
      } catch (err) {
        // The store reports damage itself, and neither that nor a deletion passes.
        if (err instanceof ProblemError && ["not-found", "damaged"].includes(err.problem.code)) {
          this.tails.delete(id);
          continue;
        }
        this.options.logger?.warn({ err, model: id }, "cannot write a snapshot");
        this.failed.add(id);
        this.awaitPause(id, 0);
      }
    }
    this.running = undefined;
  }

  private async tend(id: string, anyTail: boolean): Promise<void> {
    const { commits = 1000, logger, store } = this.options;
    const wanted = anyTail || this.finishing ? undefined : commits;
    const { written, tail, revision, bytes } = await store.models.handleOfStream(id).call("snapshot", wanted);
    this.tails.set(id, tail);
    if (written) logger?.info({ model: id, revision, bytes }, "wrote a snapshot");
    else if (tail > 0 && this.finishing) this.consider(id, true);
    else if (tail > 0) this.awaitPause(id, bytes);
    if (!this.finishing && this.due.size === 1 && this.due.has(id)) await delay(LOOK_MS);
  }

  private awaitPause(id: string, snapshotBytes: number): void {
    if (this.finishing) return;
    const pause = (this.options.pauseMs ?? 5000) * Math.max(1, snapshotBytes / SNAPSHOT_BYTES_PER_PAUSE);
    this.pauses.set(id, setTimeout(() => this.consider(id, true), pause).unref());
  }
}
