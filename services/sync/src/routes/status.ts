import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { problemError } from "#protocol";
import type { Api, Parts } from "../http/api.ts";
import { knownProblem } from "../http/problems.ts";

const isCommit = ({ method, routeOptions }: FastifyRequest): boolean =>
  method === "POST" && routeOptions.url === "/v1/models/:model/commits";

/** These need no token, so they tell nothing of any model. */
export function statusRoutes(app: Api, { metrics, whyNotReady }: Parts): void {
  app.addHook("onResponse", async (request, reply) => {
    const labels = { method: request.method, route: request.routeOptions.url ?? "none", status: reply.statusCode };
    const seconds = reply.elapsedTime / 1000;
    metrics.requests.observe(labels, seconds);
    if (isCommit(request) && reply.statusCode === 201) metrics.commits.observe({ transport: "http" }, seconds);
    request.log.debug({ ...labels, milliseconds: reply.elapsedTime }, "request");
  });
  app.addHook("onError", async (request, _reply, error) => {
    if (isCommit(request)) metrics.refusals.inc({ code: knownProblem(error)?.code ?? "internal" });
  });

  const open = { tags: ["status"], security: [] };
  const healthy = z.object({ status: z.literal("ok") });
  app.get("/healthz", { schema: { ...open, summary: "Whether it is ready", response: { 200: healthy } } }, async () => {
    const reason = await whyNotReady();
    if (reason) throw problemError("unavailable", reason);
    return { status: "ok" as const };
  });

  const { registry } = metrics;
  const text = { description: "Prometheus text", content: { "text/plain": { schema: z.string() } } };
  app.get("/metrics", { schema: { ...open, summary: "Metrics", response: { 200: text } } }, async (_request, reply) =>
    reply.type(registry.contentType).send(await registry.metrics()),
  );

  app.get("/openapi.json", { schema: { ...open, summary: "This document", response: { 200: z.unknown() } } }, () =>
    app.swagger(),
  );
}
