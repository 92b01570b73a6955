import { setTimeout } from "node:timers/promises";
import { Gauge, type Registry } from "prom-client";
import { type Log, LostRaceError, type Nats } from "#log";
import type { PublicEvent } from "#protocol";
import { type Logger, LogReader, type ServiceStore } from "#store";
import { ModelActs } from "./model-acts.ts";
import type { End, PublicStream } from "./public-stream.ts";
import { type Run, RunPlanner } from "./run.ts";

const IDLE_MS = 5000;
const RETRY_MS = 1000;
const MODEL_RETRY_MS = 5000;
/** How long another publisher's run must stand still before this one takes it over. */
const TAKEOVER_MS = 250;

interface PublisherOptions {
  readonly store: ServiceStore;
  readonly log: Log;
  readonly nats: Nats;
  readonly logger?: Logger;
  readonly registry?: Registry;
}

/** Derives the public stream from the logs. Any number may run. Stop it before closing its store. */
export async function startPublisher(options: PublisherOptions): Promise<{ stop(): Promise<void> }> {
  // An embedded server has no use for the NATS libraries.
  const { PublicStream } = await import("./public-stream.ts");
  const publisher: Publisher = new Publisher(
    options,
    await PublicStream.open(options.nats, () => publisher.startOver()),
  );
  return { stop: () => publisher.stop() };
}

class Publisher {
  private readonly reader: LogReader;
  private readonly acts: ModelActs;
  private readonly planner: RunPlanner;
  /** The models that may have something to publish, in turn. */
  private readonly due = new Set<string>();
  private readonly retryAt = new Map<string, number>();
  private readonly following = new Map<string, () => void>();
  /** For the metric alone: where each log ends, and how far it is published. */
  private readonly progress = new Map<string, { last: number; published: number }>();
  private readonly unsubscribe: () => void;
  private readonly running: Promise<void>;
  private wake = new AbortController();
  private everything = true;
  private lastSequence = 0;
  private stopped = false;

  constructor(
    private readonly options: PublisherOptions,
    private readonly stream: PublicStream,
  ) {
    this.reader = new LogReader(options.log);
    this.acts = new ModelActs(this.reader);
    this.planner = new RunPlanner(this.reader, this.acts);
    this.unsubscribe = options.store.catalog.subscribe((event) => {
      if ("model" in event) this.consider(event.model.id);
    });
    const lag: Gauge = new Gauge({
      name: "ifcsync_events_lag_entries",
      help: "Entries of the models' logs that are not in the public stream yet",
      registers: options.registry ? [options.registry] : [],
      collect: () => lag.set(this.lag()),
    });
    this.running = this.run();
  }

  startOver(): void {
    this.everything = true;
  }

  async stop(): Promise<void> {
    this.stopped = true;
    this.unsubscribe();
    this.wake.abort();
    await this.running;
    for (const unfollow of this.following.values()) unfollow();
  }

  private consider(id: string): void {
    this.due.add(id);
    this.wake.abort();
  }

  private lag(): number {
    return [...this.progress.values()].reduce((sum, { last, published }) => sum + Math.max(0, last - published), 0);
  }

  private async run(): Promise<void> {
    let failing = false;
    while (!this.stopped) {
      this.wake = new AbortController();
      try {
        if (!(await this.step())) await setTimeout(IDLE_MS, undefined, { signal: this.wake.signal }).catch(() => {});
        failing = false;
      } catch (err) {
        const lostRace = err instanceof LostRaceError;
        if (!lostRace && !failing) this.options.logger?.warn({ err }, "cannot publish events");
        failing = !lostRace;
        if (!this.stopped) await setTimeout(lostRace ? Math.random() * 100 : RETRY_MS);
      }
    }
  }

  /** Publishes at most one run. False if there is nothing to do. */
  private async step(): Promise<boolean> {
    const end = await this.stream.end();
    // The stream was deleted, and another publisher made it anew.
    if (end.sequence < this.lastSequence) this.startOver();
    this.lastSequence = end.sequence;
    await this.acts.refresh();
    if (this.everything) for (const id of this.acts.models()) this.due.add(id);
    this.everything = false;

    if (end.run && end.sequence < end.run.first + end.run.count - 1) {
      await setTimeout(TAKEOVER_MS);
      if ((await this.stream.end()).sequence !== end.sequence) return true;
      await this.send(end.run, await this.planner.again(end.run), end.sequence - end.run.first + 1);
      return true;
    }
    const id = [...this.due].find((id) => (this.retryAt.get(id) ?? 0) <= Date.now());
    if (id === undefined) return false;
    // Taken out first, so that a commit which lands meanwhile puts it back.
    this.due.delete(id);
    let isDone = false;
    try {
      isDone = await this.publishNext(id, end);
    } finally {
      if (!isDone) this.due.add(id);
    }
    return true;
  }

  /** True if the model had nothing left. */
  private async publishNext(id: string, end: End): Promise<boolean> {
    const from = await this.stream.cursorOf(id, end);
    const progress = this.progress.get(id) ?? { last: 0, published: 0 };
    progress.published = from.position;
    let next: Awaited<ReturnType<RunPlanner["next"]>>;
    try {
      // Again, since the model may have become due after the step began.
      await this.acts.refresh();
      await this.track(id, progress);
      next = await this.planner.next(id, from);
    } catch (err) {
      // One damaged model must not hold up the others.
      if (!this.retryAt.has(id)) this.options.logger?.error({ err, model: id }, "cannot read a model's events");
      this.retryAt.set(id, Date.now() + MODEL_RETRY_MS);
      return false;
    }
    this.retryAt.delete(id);
    const { events, to } = next;
    await this.send({ version: 1, model: id, first: end.sequence + 1, count: events.length, from, to }, events, 0);
    progress.published = to.position;
    return events.length === 0;
  }

  private async track(id: string, progress: { last: number; published: number }): Promise<void> {
    if (this.acts.isDeleted(id)) {
      this.following.get(id)?.();
      this.following.delete(id);
      this.progress.delete(id);
      return;
    }
    this.progress.set(id, progress);
    if (!this.following.has(id)) {
      const unfollow = this.reader.follow(id, (last) => {
        progress.last = last;
        this.consider(id);
      });
      this.following.set(id, unfollow);
    }
    progress.last = await this.reader.last(id);
  }

  private async send(run: Run, events: readonly PublicEvent[], done: number): Promise<void> {
    for await (const _round of this.stream.send(run, events, done)) if (this.stopped) return;
  }
}
