import { once } from "node:events";
import type { Server } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import { type Logger, pino } from "pino";
import { Registry } from "prom-client";
import { type AddressPolicy, PUBLIC_ONLY } from "#addresses";
import type { Nats } from "#log";
import type { ServiceStore } from "#store";
import { authenticator } from "./authenticate.ts";
import { buildApp } from "./http/app.ts";
import { startIssueTies } from "./issue-ties.ts";
import { Jobs } from "./jobs.ts";
import { DEFAULT_LIMITS, type Limits } from "./limits.ts";
import { startLockTimers } from "./lock-timers.ts";
import { Metrics } from "./metrics.ts";
import type { OidcSettings, ProviderSettings } from "./oidc/settings.ts";
import { RateLimiter } from "./rate-limit.ts";
import { providerRoutes } from "./routes/accounts/provider.ts";
import { attachSockets } from "./socket/index.ts";

export interface SyncOptions {
  readonly store: ServiceStore;
  readonly host: string;
  /** 0 picks a free one. */
  readonly port: number;
  /** Works beside the stored tokens, and is not stored. */
  readonly adminToken?: string;
  readonly oidc?: OidcSettings;
  /** Lets people sign in through an identity provider. */
  readonly provider?: ProviderSettings;
  /** Where webhooks may be sent. Public addresses only, unless given. */
  readonly webhookAddresses?: AddressPolicy;
  /** The bundled browser editor, which is served at `/`. */
  readonly editorFolder?: string;
  readonly limits?: Partial<Limits>;
  readonly logger?: Logger;
  /** Carries presence and questions about jobs between nodes. */
  readonly nats?: Nats;
  /** What /metrics shows. */
  readonly registry?: Registry;
  /** What /healthz refuses with, if anything. */
  whyNotReady?(): Promise<string | undefined>;
}

export interface RunningSync {
  readonly url: string;
  /** Lets requests and jobs end. The store stays open. */
  stop(): Promise<void>;
}

const GRACE_MILLISECONDS = 5000;
const SWEEP_MILLISECONDS = 50;

export async function startSync(options: SyncOptions): Promise<RunningSync> {
  const { store, host, port, nats, logger = pino({ enabled: false }), whyNotReady = async () => undefined } = options;
  const limits = { ...DEFAULT_LIMITS, ...options.limits };
  const rateLimiter = new RateLimiter(limits.commitsPerSecond);
  const authenticate = authenticator(store, options.adminToken, options.oidc);
  const jobs = new Jobs(nats);
  const metrics = new Metrics(options.registry ?? new Registry());
  const { webhookAddresses = PUBLIC_ONLY, editorFolder } = options;
  const parts = { store, limits, rateLimiter, jobs, metrics, webhookAddresses, editorFolder, whyNotReady };
  const app = await buildApp(parts, authenticate, logger);
  providerRoutes(app, parts, options.provider);
  const lockTimers = await startLockTimers(store, logger);
  const issueTies = await startIssueTies(store, logger, nats);
  const sockets = attachSockets(app.server, { store, authenticate, limits, rateLimiter, logger, metrics, nats });

  const stop = async (): Promise<void> => {
    // A connection that is kept alive would hold the server open once its request has ended.
    const sweep = setInterval(() => app.server.closeIdleConnections(), SWEEP_MILLISECONDS);
    const deadline = setTimeout(() => app.server.closeAllConnections(), GRACE_MILLISECONDS);
    try {
      await Promise.all([sockets.close(), app.close(), lockTimers.stop(), issueTies.stop()]);
      await jobs.close();
    } finally {
      clearInterval(sweep);
      clearTimeout(deadline);
    }
  };

  try {
    await app.ready();
    // Not app.listen, which opens a second server for `localhost` that the sockets would not be on.
    await once(app.server.listen({ host, port }), "listening");
  } catch (error) {
    await stop();
    throw error;
  }
  return { url: urlOf(app.server, host), stop };
}

export function urlOf(server: Server, host: string): string {
  return `http://${reachable(host)}:${(server.address() as AddressInfo).port}`;
}

/** "Every address" is not one that a client can use. */
function reachable(host: string): string {
  if (host === "0.0.0.0" || host === "::") return "127.0.0.1";
  return isIPv6(host) ? `[${host}]` : host;
}
