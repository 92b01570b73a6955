import { z } from "zod";
import { say } from "#messages/models";
import {
  auditList,
  auditQuery,
  blame,
  logContext,
  logContextQuery,
  logPage,
  problemError,
  waitingLogQuery,
} from "#protocol";
import { pageSize, readAudit, streamOfDownload } from "#store";
import { authorize } from "../../access.ts";
import { answer } from "../../http/answer.ts";
import type { Api, Parts } from "../../http/api.ts";
import { CommitWaits } from "../../http/commit-waits.ts";
import { checkNotRevoked, modelParameters, needsOnModel } from "../../http/guards.ts";

const MEDIA_TYPES = { csv: "text/csv", jsonl: "application/x-ndjson" };

export function historyRoutes(app: Api, { store }: Parts): void {
  const onRequest = needsOnModel(store, "viewer");
  const tags = ["history"];
  const text = { schema: z.string() };
  const content = { "application/json": { schema: logPage }, "text/csv": text, "application/x-ndjson": text };
  const waits = new CommitWaits(store.catalog);
  app.addHook("preClose", async () => waits.close());

  app.get(
    "/models/:model/commits",
    {
      onRequest,
      schema: {
        tags: ["commits"],
        summary: "List the commits that match",
        params: modelParameters,
        querystring: waitingLogQuery,
        response: { 200: { description: "A page, or a file", content } },
      },
    },
    async ({ model, principal, query: { waitSeconds, ...query } }, reply) => {
      if (waitSeconds !== undefined) {
        const projectNow = () => store.catalog.findModelById(model.id)?.project;
        const project = projectNow();
        await waits.untilMatch(model, query, waitSeconds, reply.header("cache-control", "no-store").raw);
        checkNotRevoked(store, principal);
        // The caller's rights are those that they had in its old project.
        if (projectNow() !== project) throw problemError("unavailable", say("leftProject"));
      }
      const { format = "json" } = query;
      if (format === "json") return answer(await model.json("logPage", query));
      const file = await model.call("logFile", query);
      const { warning } = file;
      // By way of UTF-8, since half a surrogate pair in a name cannot be percent-encoded.
      if (warning) reply.header("ifcsync-warning", encodeURIComponent(Buffer.from(warning).toString()));
      reply
        .type(`${MEDIA_TYPES[format]}; charset=utf-8`)
        .header("content-disposition", `attachment; filename="log.${format}"`);
      return reply.send(streamOfDownload(file) as never);
    },
  );

  app.get(
    "/models/:model/log-context",
    {
      onRequest,
      schema: {
        tags,
        summary: "List the log's authors, length units and reverts",
        params: modelParameters,
        querystring: logContextQuery,
        response: { 200: logContext },
      },
    },
    ({ model, query }) => model.call("logContext", query.after),
  );

  app.get(
    "/models/:model/entities/:key/blame",
    {
      onRequest,
      schema: {
        tags,
        summary: "Tell who last changed each attribute and property",
        params: modelParameters.extend({ key: z.string().describe("A key or a GlobalId.") }),
        querystring: z.strictObject({}),
        response: { 200: blame },
      },
    },
    ({ model, params }) => model.call("blame", params.key),
  );

  const audit = { tags, querystring: auditQuery, response: { 200: auditList } };
  app.get(
    "/audit",
    {
      onRequest: async ({ principal }) => authorize(principal, "admin"),
      schema: { ...audit, summary: "List refusals and administrative acts" },
    },
    ({ query }) => readAudit(store, query, pageSize(query.limit)),
  );

  app.get(
    "/models/:model/audit",
    {
      onRequest: needsOnModel(store, "admin"),
      schema: { ...audit, summary: "List a model's refusals and administrative acts", params: modelParameters },
    },
    ({ principal, model, query }) =>
      readAudit(store, query, pageSize(query.limit), { modelId: model.id, project: principal.project }),
  );
}
