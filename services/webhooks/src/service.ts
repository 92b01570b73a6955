import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Registry } from "prom-client";
import { type AddressPolicy, PUBLIC_ONLY } from "#addresses";
import type { Nats } from "#log";
import { checkpointOf, type DeliveryState, type Logger, type ServiceStore } from "#store";
import { Dispatcher } from "./dispatcher.ts";
import { DEFAULT_LEASE_MS, Lease } from "./lease.ts";
import { Metrics } from "./metrics.ts";
import { DEFAULT_RETRY_MS } from "./retry-schedule.ts";
import { WakeSignal } from "./wake-signal.ts";

/** Progress is saved for all subscriptions at once, and less often when saving is slow. */
const SAVE_MS = { least: 200, most: 2000, perMsSpent: 10 };
const CHECKPOINT_MS = 10 * 60_000;
const RECHECK_MS = 5000;
const RETRY_MS = 1000;
const STOP_GRACE_MS = 1000;
const RELEASE_TRIES = 3;

export interface DeliverySettings {
  /** The waits between the tries of one event. After the last try the subscription is paused. */
  readonly retryMs?: readonly number[];
  readonly timeoutMs?: number;
  /** How long the process that delivers may be silent before another takes over. */
  readonly leaseMs?: number;
}

export interface WebhookOptions {
  readonly store: ServiceStore;
  readonly nats?: Nats;
  readonly logger?: Logger;
  readonly registry?: Registry;
  readonly webhookAddresses?: AddressPolicy;
  readonly delivery?: DeliverySettings;
}

/** Any number may run: one delivers, and the others stand by. Stop it before closing its store. */
export async function startWebhooks(options: WebhookOptions): Promise<{ stop(): Promise<void> }> {
  return new Service(options);
}

class Service {
  private readonly self = randomUUID();
  private readonly wakeSignal = new WakeSignal();
  private readonly lease: Lease;
  private readonly metrics: Metrics;
  private readonly stopListening: (() => void)[];
  private readonly running: Promise<void>;
  private state?: DeliveryState;
  private dispatcher?: Dispatcher;
  /** When each is next due, by `performance.now()`. */
  private readonly next = { pull: 0, save: 0, checkpoint: performance.now() + CHECKPOINT_MS };
  private unsaved = false;
  private lastCheckpoint = "";
  private stopped = false;

  constructor(private readonly options: WebhookOptions) {
    const { store, nats, registry, delivery } = options;
    this.lease = new Lease(this.self, nats, delivery?.leaseMs ?? DEFAULT_LEASE_MS, this.pullSoon);
    this.metrics = new Metrics(registry, () => ({
      serving: this.dispatcher !== undefined && this.lease.held,
      ...(this.dispatcher?.standing ?? { lag: 0, failing: 0 }),
    }));
    this.stopListening = [store.catalog.webhooks.subscribe(this.wakeSignal.wake)];
    this.running = this.run();
  }

  async stop(): Promise<void> {
    this.stopped = true;
    this.wakeSignal.wake();
    await this.running;
    for (const stop of this.stopListening) stop();
    try {
      await this.dispatcher?.stop(STOP_GRACE_MS);
      if (this.dispatcher && this.state) await this.save(this.state, true);
      if (this.state) await this.release(this.state);
    } catch (err) {
      this.options.logger?.warn({ err }, "cannot save how far webhooks have come, so some events will be repeated");
    }
    this.lease.close();
  }

  /** Stored in the stream, so that a process that starts later is spared the wait for the lease too. */
  private async release(state: DeliveryState): Promise<void> {
    const { nats, store } = this.options;
    for (let tries = 0; nats && state.holder === this.self && tries < RELEASE_TRIES; tries++) {
      await store.deliveries.append(state, { kind: "claim", holder: null });
    }
  }

  private readonly pullSoon = (): void => {
    this.next.pull = 0;
    this.wakeSignal.wake();
  };

  private readonly changed = (): void => {
    if (!this.unsaved) this.wakeSignal.wake();
    this.unsaved = true;
  };

  private async run(): Promise<void> {
    for (let failing = false; !this.stopped; ) {
      try {
        await this.step();
        failing = false;
        await this.wakeSignal.wait(this.unsaved ? Math.max(0, this.next.save - performance.now()) : this.lease.beatMs);
      } catch (err) {
        if (!failing) this.options.logger?.warn({ err }, "cannot keep the record of webhook deliveries");
        failing = true;
        this.next.pull = 0;
        if (!this.stopped) await sleep(RETRY_MS);
      }
    }
  }

  private async step(): Promise<void> {
    const { deliveries, catalog } = this.options.store;
    if (!this.state) {
      if (catalog.webhooks.list().length === 0) return;
      await deliveries.create();
      this.state = await deliveries.read();
      this.stopListening.push(deliveries.follow(this.pullSoon));
    }
    const pulling = performance.now() >= this.next.pull;
    if (pulling) {
      this.next.pull = performance.now() + RECHECK_MS;
      await deliveries.pull(this.state);
    }
    this.lease.setHolder(this.state.holder);
    if (!this.dispatcher) {
      if (this.lease.vacant || this.state.holder === this.self) await this.claim(this.state.holder);
    } else if (this.state.holder !== this.self) await this.standBy();
    else {
      if (pulling) await catalog.refresh().then(() => this.dispatcher?.takeRequests());
      if (this.unsaved && performance.now() >= this.next.save) {
        await this.save(this.state, performance.now() >= this.next.checkpoint);
      }
    }
  }

  /** The claim names the entry that it follows, so of several that race only one is stored. */
  private async claim(from: string | null): Promise<void> {
    const { store, logger, delivery, webhookAddresses = PUBLIC_ONLY } = this.options;
    const state = await store.deliveries.read();
    this.state = state;
    if (state.holder === from) await store.deliveries.append(state, { kind: "claim", holder: this.self });
    this.lease.setHolder(state.holder);
    if (state.holder !== this.self) return;
    await store.catalog.refresh();
    this.dispatcher = new Dispatcher(store, {
      catalog: store.catalog,
      state,
      policy: { addresses: webhookAddresses, timeoutMs: delivery?.timeoutMs },
      retryMs: delivery?.retryMs ?? DEFAULT_RETRY_MS,
      metrics: this.metrics,
      logger,
      mayAct: () => state.holder === this.self && this.lease.held,
      changed: this.changed,
    });
    logger?.info({}, "delivering webhooks");
  }

  private async standBy(): Promise<void> {
    await this.dispatcher?.stop(0);
    this.dispatcher = undefined;
    this.unsaved = false;
    this.options.logger?.warn({}, "another process took over the delivery of webhooks");
  }

  private async save(state: DeliveryState, withCheckpoint: boolean): Promise<void> {
    const { deliveries } = this.options.store;
    const start = performance.now();
    if (withCheckpoint && state.holder === this.self) {
      const checkpoint = checkpointOf(state);
      if (JSON.stringify(checkpoint) !== this.lastCheckpoint) await deliveries.append(state, checkpoint);
      this.lastCheckpoint = JSON.stringify(checkpoint);
      this.next.checkpoint = start + CHECKPOINT_MS;
    }
    if (state.holder !== this.self) return;
    this.unsaved = false;
    await deliveries.save(state).catch((error: unknown) => {
      this.unsaved = true;
      throw error;
    });
    const pause = (performance.now() - start) * SAVE_MS.perMsSpent;
    this.next.save = performance.now() + Math.min(Math.max(pause, SAVE_MS.least), SAVE_MS.most);
  }
}
