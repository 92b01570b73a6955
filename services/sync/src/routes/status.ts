import { collectDefaultMetrics, Histogram, Registry } from "prom-client";
import { z } from "zod";
import type { Api } from "../http/api.ts";

/** These need no token, so they tell nothing of any model. */
export function statusRoutes(app: Api): void {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  const durations = new Histogram({
    name: "ifcsync_http_request_duration_seconds",
    help: "The time from a request's headers to the end of its answer",
    labelNames: ["method", "route", "status"],
    buckets: [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60],
    registers: [registry],
  });
  app.addHook("onResponse", async (request, reply) => {
    const labels = { method: request.method, route: request.routeOptions.url ?? "none", status: reply.statusCode };
    durations.observe(labels, reply.elapsedTime / 1000);
    request.log.debug({ ...labels, milliseconds: reply.elapsedTime }, "request");
  });

  const open = { tags: ["status"], security: [] };
  const healthy = z.object({ status: z.literal("ok") });
  app.get("/healthz", { schema: { ...open, summary: "Whether it is ready", response: { 200: healthy } } }, () => ({
    status: "ok" as const,
  }));

  const text = { description: "Prometheus text", content: { "text/plain": { schema: z.string() } } };
  app.get("/metrics", { schema: { ...open, summary: "Metrics", response: { 200: text } } }, async (_request, reply) =>
    reply.type(registry.contentType).send(await registry.metrics()),
  );

  app.get("/openapi.json", { schema: { ...open, summary: "This document", response: { 200: z.unknown() } } }, () =>
    app.swagger(),
  );
}
