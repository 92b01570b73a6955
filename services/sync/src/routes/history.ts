import { Readable } from "node:stream";
import { z } from "zod";
import {
  auditList,
  auditQuery,
  blame,
  type Commit,
  type LogPage,
  logContext,
  logContextQuery,
  logPage,
  logQuery,
} from "#protocol";
import { blameEntity, LogSearch, readAudit, readLogContext } from "#store";
import { authorize } from "../access.ts";
import type { Api, Parts } from "../http/api.ts";
import { modelParameters, needs, needsOnModel, permittedModel } from "../http/guards.ts";
import { pageSize } from "../http/page.ts";
import { csvOf, jsonLinesOf } from "../log-files.ts";

const CHANGES_PER_PAGE = 50_000;
const FILES = {
  csv: { type: "text/csv", write: csvOf },
  jsonl: { type: "application/x-ndjson", write: jsonLinesOf },
};

export function historyRoutes(app: Api, { store }: Parts): void {
  const onRequest = needsOnModel(store, "viewer");
  const tags = ["history"];
  const text = { schema: z.string() };
  const content = { "application/json": { schema: logPage }, "text/csv": text, "application/x-ndjson": text };

  app.get(
    "/models/:model/commits",
    {
      onRequest,
      schema: {
        tags: ["commits"],
        summary: "List the commits that match",
        params: modelParameters,
        querystring: logQuery,
        response: { 200: { description: "A page, or a file", content } },
      },
    },
    async ({ model, query }, reply) => {
      const { format = "json", limit, changes = format === "csv" ? "matching" : "all" } = query;
      const search = new LogSearch(model, query);
      const { warning } = search;
      if (format === "json") return { ...(await readPage(search, pageSize(limit), changes === "matching")), warning };
      // By way of UTF-8, since half a surrogate pair in a name cannot be percent-encoded.
      if (warning) reply.header("ifcsync-warning", encodeURIComponent(Buffer.from(warning).toString()));
      const { type, write } = FILES[format];
      reply.type(`${type}; charset=utf-8`).header("content-disposition", `attachment; filename="log.${format}"`);
      const pieces = write(search.commits(limit ?? Number.POSITIVE_INFINITY, changes === "matching"));
      return reply.send(Readable.from(pieces, { objectMode: false }) as never);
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
    ({ model, query }) => readLogContext(model, query.after),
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
    ({ model, params }) => blameEntity(model, params.key),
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
      onRequest: needs("admin"),
      schema: { ...audit, summary: "List a model's refusals and administrative acts", params: modelParameters },
    },
    ({ principal, params, query }) =>
      readAudit(store, query, pageSize(query.limit), permittedModel(store, principal, "admin", params.model).id),
  );
}

/** One commit can hold tens of thousands of changes, so a page of large ones ends early. */
async function readPage(search: LogSearch, size: number, trimmed: boolean): Promise<LogPage> {
  const commits: Commit[] = [];
  let changes = 0;
  for await (const commit of search.commits(size, trimmed)) {
    commits.push(commit);
    changes += commit.changes.length;
    if (commits.length < size && changes < CHANGES_PER_PAGE) continue;
    return { commits, next: search.continuesAfter(commit.revision) ? commit.revision : undefined };
  }
  return { commits };
}
