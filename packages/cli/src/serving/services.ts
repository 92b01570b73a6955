import type { Logger } from "pino";
import type { Registry } from "prom-client";
import type { GeometryOptions } from "#geometry-service";
import type { Log, Nats } from "#log";
import type { Store } from "#store";
import type { SyncOptions } from "#sync";
import type { WebhookOptions } from "#webhooks";

export type ListenOptions = Pick<
  SyncOptions,
  "host" | "port" | "adminToken" | "limits" | "oidc" | "provider" | "webhookAddresses" | "editorFolder"
> &
  Pick<WebhookOptions, "delivery"> &
  Pick<GeometryOptions, "meshAfterMs" | "meshFromBytes">;

/** What the services of one process share. */
export interface Surroundings extends ListenOptions {
  readonly store: Store;
  readonly log: Log;
  readonly nats?: Nats;
  readonly logger?: Logger;
  readonly registry: Registry;
  /** The process runs nothing but geometry. */
  readonly dedicated: boolean;
  /** Why the process should be sent no requests now, if so. */
  whyNotReady(): Promise<string | undefined>;
}

export interface Running {
  /** Of the service that listens on the port. */
  readonly url?: string;
  stop(): Promise<void>;
}

type Start = (surroundings: Surroundings) => Promise<Running | undefined>;

/** The parts of each service. They start in this order and stop in the reverse, so the last commits are seen to. */
export const SERVICES = {
  materializer: [
    async (surroundings) => (await import("#materializer")).startMaterializer(surroundings),
    async ({ nats, ...rest }) => nats && (await import("#materializer")).startPublisher({ ...rest, nats }),
  ],
  webhooks: [async (surroundings) => (await import("#webhooks")).startWebhooks(surroundings)],
  geometry: [async (surroundings) => (await import("#geometry-service")).startGeometry(surroundings)],
  sync: [async (surroundings) => (await import("#sync")).startSync(surroundings)],
} satisfies Record<string, Start[]>;

export type ServiceName = keyof typeof SERVICES;

/** Sync brings geometry along, which works only while no process is dedicated to it. */
export function partsOf(only: ServiceName | undefined): Start[] {
  if (only === "sync") return [...SERVICES.geometry, ...SERVICES.sync];
  return only ? SERVICES[only] : Object.values(SERVICES).flat();
}
