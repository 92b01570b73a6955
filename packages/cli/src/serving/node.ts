import { setTimeout } from "node:timers/promises";
import type { Logger } from "pino";
import { collectDefaultMetrics, Gauge, Registry } from "prom-client";
import type { Log, Nats } from "#log";
import { say } from "#messages/storage";
import { Store } from "#store";
import { problemOf } from "../failure.ts";
import { type Backend, type BackendOptions, openBackend } from "./backend.ts";
import { type ListenOptions, partsOf, type Running, type ServiceName, type Surroundings } from "./services.ts";
import { startStatusServer } from "./status-server.ts";

const READY_WITHIN_MS = 2000;

export interface NodeOptions extends BackendOptions {
  /** Every service unless given. */
  readonly only?: ServiceName;
  readonly idleMs?: number;
  readonly memoryBudget?: number;
  /** The most threads that hold models. Without any, this thread holds them. */
  readonly workers?: number;
  readonly heapBytes?: number;
  readonly logger?: Logger;
}

let processMetrics: Registry | undefined;

/** Once for a process: their timer and observer never stop, and would keep a stopped node's registry in memory. */
function measureProcess(): Registry {
  if (!processMetrics) {
    processMetrics = new Registry();
    collectDefaultMetrics({ register: processMetrics });
  }
  return processMetrics;
}

/** One process's store and services, on either log. */
export class Node {
  readonly log: Log;
  readonly nats?: Nats;
  private readonly stops: (() => Promise<void>)[];
  private stopping = false;

  private constructor(
    backend: Backend,
    readonly store: Store,
    private readonly options: NodeOptions,
  ) {
    this.log = backend.log;
    this.nats = backend.nats;
    this.stops = [() => backend.close(), () => store.close()];
    void this.doubtAfterOutages();
  }

  static async open(options: NodeOptions): Promise<Node> {
    const { logger, idleMs, memoryBudget, workers, heapBytes, only = "sync" } = options;
    const backend = await openBackend(options, logger);
    try {
      const store = await Store.open(backend.log, { logger, idleMs, memoryBudget, workers, heapBytes });
      // A process for one of the other services keeps its own copies, so that no commit waits for its work.
      if (backend.nats && only === "sync") await store.models.join(backend.nats, logger);
      return new Node(backend, store, options);
    } catch (error) {
      await backend.close();
      throw error;
    }
  }

  /** Starts the services, and resolves with the address. Files can be imported first, before anyone is answered. */
  async listen(settings: ListenOptions): Promise<string> {
    const { store, log, nats } = this;
    const { only, logger } = this.options;
    const whyNotReady = (): Promise<string | undefined> => this.whyNotReady();
    const surroundings: Surroundings = {
      ...settings,
      store,
      log,
      nats,
      logger,
      registry: this.measure(),
      whyNotReady,
      dedicated: only === "geometry",
    };
    let url: string | undefined;
    for (const start of partsOf(only)) {
      const running: Running | undefined = await start(surroundings);
      if (running) this.stops.push(() => running.stop());
      url ??= running?.url;
    }
    if (url) return url;
    const status = await startStatusServer(surroundings);
    // Last to stop, so that it can say that the rest is stopping.
    this.stops.unshift(status.stop);
    return status.url;
  }

  /** For `drainMs` it only says that it is not ready, so that a load balancer can turn away first. */
  async stop(drainMs = 0): Promise<void> {
    this.stopping = true;
    if (drainMs > 0) await setTimeout(drainMs);
    const stopLast = this.stops.pop();
    await stopLast?.().finally(() => this.stop());
  }

  private async whyNotReady(): Promise<string | undefined> {
    if (this.stopping) return say("shuttingDown");
    if (this.nats && !this.nats.connected()) return say("natsUnreachable");
    // A connection proves little: the server may be frozen, or its cluster without a majority.
    const read = this.store.catalog.refresh().then(
      () => undefined,
      (error: unknown) => say("catalogUnreadable", { code: problemOf(error).code }),
    );
    return Promise.race([read, setTimeout(READY_WITHIN_MS, say("logSilent"), { ref: false })]);
  }

  /** A NATS server may come back with less than it had acknowledged. */
  private async doubtAfterOutages(): Promise<void> {
    for await (const { type } of this.nats?.connection.status() ?? []) if (type === "reconnect") this.store.doubt();
  }

  private measure(): Registry {
    const registry = Registry.merge([measureProcess()]);
    const gauge = (name: string, help: string, read: () => number): Gauge =>
      new Gauge({
        name,
        help,
        registers: [registry],
        collect(): void {
          this.set(read());
        },
      });
    const { store, nats } = this;
    gauge("ifcsync_loaded_models", "Models in memory", () => store.loadedModels);
    gauge("ifcsync_loaded_bytes", "Estimated memory of the models in memory", () => store.loadedBytes);
    gauge("ifcsync_consumer_lag_entries", "Log entries heard of and not yet applied in memory", () => store.lag);
    if (nats) gauge("ifcsync_nats_connected", "1 while connected to NATS", () => Number(nats.connected()));
    return registry;
  }
}
