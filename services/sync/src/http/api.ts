import type { Server } from "node:http";
import type {
  FastifyBaseLogger,
  FastifyInstance,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
} from "fastify";
import type { ZodTypeProvider } from "fastify-type-provider-zod";
import type { AddressPolicy } from "#addresses";
import type { ServiceStore } from "#store";
import type { Jobs } from "../jobs.ts";
import type { Limits } from "../limits.ts";
import type { Metrics } from "../metrics.ts";
import type { RateLimiter } from "../rate-limit.ts";

export type Api = FastifyInstance<
  Server,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  ZodTypeProvider
>;

/** What the routes work with. */
export interface Parts {
  readonly store: ServiceStore;
  readonly limits: Limits;
  readonly rateLimiter: RateLimiter;
  readonly jobs: Jobs;
  readonly metrics: Metrics;
  readonly webhookAddresses: AddressPolicy;
  readonly editorFolder?: string;
  whyNotReady(): Promise<string | undefined>;
}
