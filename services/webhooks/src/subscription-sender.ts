import { setTimeout as sleep } from "node:timers/promises";
import { say } from "#messages/webhooks";
import {
  type Catalog,
  type DeliveryAttempt,
  type DeliveryProgress,
  type DeliveryRequest,
  type DeliveryState,
  keepAttempt,
  type Logger,
  type Subscription,
} from "#store";
import { testEvent, type WebhookEvent } from "./events/events.ts";
import type { Feed } from "./feed.ts";
import type { Metrics } from "./metrics.ts";
import { retryDelay } from "./retry-schedule.ts";
import { type Outcome, type SendPolicy, send } from "./send/send.ts";
import { WakeSignal } from "./wake-signal.ts";

const GONE = 410;
const READ_RETRY_MS = 1000;
const LONGEST_SLEEP_MS = 60_000;
const MAX_ERROR_LENGTH = 300;

/** What the senders of one process share. */
export interface SenderContext {
  readonly catalog: Catalog;
  readonly state: DeliveryState;
  readonly policy: SendPolicy;
  readonly retryMs: readonly number[];
  readonly metrics: Metrics;
  readonly logger?: Logger;
  /** Whether no other process can have taken over. */
  mayAct(): boolean;
  /** Tells that `state` has something to save. */
  readonly changed: () => void;
}

type Occasion = Pick<DeliveryAttempt, "revision" | "cause" | "attempt" | "requestId">;

export type Sender = Pick<SubscriptionSender, "standing" | "update" | "startAfresh" | "stop">;

/** One of the streams that a subscription follows. Its attempts are kept with those of `main`. */
export interface Lane {
  /** The id of a model or a branch, PROJECT_LANE or BRANCH_STEPS_LANE. */
  readonly name: string;
  readonly main: DeliveryProgress;
}

/** Serves one subscription, or one lane of it: its events one at a time and in order, and beside them its tests and redeliveries. */
export class SubscriptionSender {
  private readonly wakeSignals = { log: new WakeSignal(), requests: new WakeSignal() };
  private readonly aborter = new AbortController();
  private readonly running: Promise<unknown>;
  /** Of the next revision, so that a retry reads nothing. */
  private due?: { subscription: Subscription; events: WebhookEvent[] };
  private stopped = false;

  constructor(
    private subscription: Subscription,
    private readonly progress: DeliveryProgress,
    private readonly feed: Feed,
    private readonly context: SenderContext,
    private readonly lane?: Lane,
  ) {
    this.running = Promise.all([this.repeat(() => this.advance()), this.repeat(() => this.answerRequest())]);
  }

  get standing(): { lag: number; failing: boolean } {
    if (this.subscription.paused) return { lag: 0, failing: false };
    return { lag: Math.max(0, this.feed.head - this.progress.revision), failing: this.progress.failures > 0 };
  }

  hearNews(): void {
    this.wakeSignals.log.wake();
  }

  /** With the subscription as it is now. Also looks for requests. */
  update(subscription: Subscription): void {
    const old = this.subscription;
    this.subscription = subscription;
    if (subscription.url !== old.url || (old.paused && !subscription.paused)) this.startAfresh();
    this.wakeSignals.log.wake();
    this.wakeSignals.requests.wake();
  }

  startAfresh(): void {
    this.progress.failures = 0;
    this.progress.nextAttempt = null;
    this.context.changed();
    this.wakeSignals.log.wake();
  }

  /** An attempt that takes longer than `graceMs` is broken off, and counts for nothing. Closes the feed. */
  async stop(graceMs: number): Promise<void> {
    this.stopped = true;
    this.update(this.subscription);
    const timer = setTimeout(() => this.aborter.abort(), graceMs);
    await this.running;
    clearTimeout(timer);
    this.feed.close();
  }

  private async repeat(step: () => Promise<void>): Promise<void> {
    for (let failing = false; !this.stopped; ) {
      try {
        await step();
        failing = false;
      } catch (err) {
        if (this.stopped) return;
        if (!failing) this.context.logger?.warn({ err, webhook: this.subscription.id }, "cannot serve a webhook");
        failing = true;
        await sleep(READ_RETRY_MS);
      }
    }
  }

  /** One step, after each of which the subscription and the lease are looked at again. */
  private async advance(): Promise<void> {
    const { subscription, progress, context, feed } = this;
    if (subscription.paused || !context.mayAct()) return this.wakeSignals.log.wait();
    const wait = progress.nextAttempt === null ? 0 : Date.parse(progress.nextAttempt) - Date.now();
    if (wait > 0) return this.wakeSignals.log.wait(Math.min(wait, LONGEST_SLEEP_MS));
    const revision = progress.revision + 1;
    if (this.due?.subscription !== subscription) {
      if (!(await feed.has(revision))) return this.wakeSignals.log.wait();
      this.due = { subscription, events: await feed.eventsAt(subscription, revision) };
      return;
    }
    const event = this.due.events.find(({ id }) => !progress.sent.includes(id));
    if (event) return this.deliver(event, revision).finally(context.changed);
    this.due = undefined;
    Object.assign(progress, { revision, sent: [], failures: 0, nextAttempt: null });
    context.changed();
  }

  private async deliver(event: WebhookEvent, revision: number): Promise<void> {
    const { progress, context } = this;
    const { id, url } = this.subscription;
    // It was paused at the end of its schedule, and resumed while no process served it.
    if (progress.failures > context.retryMs.length) progress.failures = 0;
    const outcome = await this.attempt(event, {
      revision: event.revision && revision,
      cause: "log",
      attempt: progress.failures + 1,
    });
    progress.nextAttempt = null;
    if (outcome.ok) {
      progress.sent.push(event.id);
      progress.failures = 0;
      return;
    }
    if (url !== this.subscription.url) return;
    const delay = retryDelay(context.retryMs, ++progress.failures, Math.random(), outcome.retryAfterMs);
    if (delay !== undefined && outcome.status !== GONE) {
      progress.nextAttempt = new Date(Date.now() + delay).toISOString();
      return;
    }
    const reason = outcome.status === GONE ? "gone" : "failing";
    await context.catalog.webhooks.halt(id, url, reason);
    context.logger?.warn({ webhook: id, reason, revision }, "paused a webhook");
  }

  private async answerRequest(): Promise<void> {
    const { state } = this.context;
    const request = state.requests.find(
      (each) =>
        each.subscription === this.subscription.id &&
        each.kind !== "resume" &&
        (each.kind === "redeliver" ? each.model : undefined) === this.lane?.name,
    );
    if (!request || !this.context.mayAct()) return this.wakeSignals.requests.wait();
    const revision = request.kind === "redeliver" ? request.revision : null;
    const cause = revision === null ? "test" : "redeliver";
    const occasion: Occasion = { revision, cause, attempt: 1, requestId: request.id };
    const events = await this.eventsAskedBy(request).catch((error: Error) => {
      const outcome = { ok: false, status: null, error: error.message, response: "", durationMs: 0 };
      this.record({ id: "", type: "commit" }, occasion, new Date(), outcome);
      return [];
    });
    const taken: WebhookEvent[] = [];
    for (const event of events) if ((await this.attempt(event, occasion)).ok) taken.push(event);
    if (revision !== null && taken.length > 0) this.resumeAfter(taken, revision);
    state.requests = state.requests.filter(({ id }) => id !== request.id);
    this.context.changed();
  }

  /** A receiver that took a redelivery is back, so the backlog need not wait for its next try. */
  private resumeAfter(taken: readonly WebhookEvent[], revision: number): void {
    const { progress, subscription } = this;
    if (subscription.paused || progress.failures === 0) return;
    if (revision === progress.revision + 1) progress.sent.push(...taken.map(({ id }) => id));
    this.startAfresh();
  }

  private async eventsAskedBy(request: DeliveryRequest): Promise<WebhookEvent[]> {
    const { subscription, feed } = this;
    if (request.kind !== "redeliver") {
      const model = this.context.catalog.findModelById(subscription.model ?? "");
      return [
        testEvent(subscription.id, model?.name ?? null, request.id, new Date().toISOString(), subscription.project),
      ];
    }
    const { revision, eventId } = request;
    const all = revision >= 1 && (await feed.has(revision)) ? await feed.eventsAt(subscription, revision) : [];
    const events = all.filter(({ id }) => eventId === undefined || id === eventId);
    if (events.length === 0) throw new Error(say("noSuchEvent", { revision }));
    return events;
  }

  private async attempt(event: WebhookEvent, occasion: Occasion): Promise<Outcome> {
    const { catalog, policy, metrics } = this.context;
    const { id, url } = this.subscription;
    const { signal } = this.aborter;
    const time = new Date();
    const secrets = catalog.webhooks.secretsOf(id);
    if (secrets.length === 0) throw new Error(say("deleted"));
    const outcome = await send({ url, id: event.id, body: event.body, secrets, signal }, policy);
    if (!outcome.ok) signal.throwIfAborted();
    metrics.attempts.inc({ result: outcome.ok ? "delivered" : "failed" });
    this.record(event, occasion, time, outcome);
    return outcome;
  }

  private record(event: Pick<WebhookEvent, "id" | "type">, occasion: Occasion, time: Date, outcome: Outcome): void {
    const { ok, status, durationMs } = outcome;
    const error = outcome.error?.slice(0, MAX_ERROR_LENGTH) ?? null;
    const { id: eventId, type } = event;
    const { catalog } = this.context;
    const branch = catalog.branches.findById(this.lane?.name ?? "");
    const model = catalog.findModelById(branch?.model ?? this.lane?.name ?? "")?.name;
    keepAttempt(this.lane?.main ?? this.progress, {
      eventId,
      type,
      ...(model && { model }),
      ...(branch && { branch: branch.name }),
      ...occasion,
      time: time.toISOString(),
      durationMs,
      ok,
      status,
      error,
    });
    this.context.changed();
  }
}
