import { z } from "zod";
import { diff, diffQuery, namedRevision, nameList, nameRequest, revisionName, tokensQuery } from "#protocol";
import { answer } from "../../http/answer.ts";
import type { Api, Parts } from "../../http/api.ts";
import { authorOf, modelParameters, needsOnModel } from "../../http/guards.ts";

const tags = ["revisions"];
const params = modelParameters.extend({ name: revisionName });

export function revisionRoutes(app: Api, { store, rateLimiter }: Parts): void {
  const viewer = needsOnModel(store, "viewer");

  app.get(
    "/models/:model/diff",
    {
      onRequest: viewer,
      schema: {
        tags,
        summary: "List what differs between two revisions",
        params: modelParameters,
        querystring: diffQuery,
        response: { 200: diff },
      },
    },
    ({ model, query }) => model.json("diff", query).then(answer),
  );

  app.get(
    "/models/:model/names",
    {
      onRequest: viewer,
      schema: {
        tags,
        summary: "List the names of revisions",
        params: modelParameters,
        querystring: tokensQuery,
        response: { 200: nameList },
      },
    },
    ({ model, query }) => model.call("names", query),
  );

  app.put(
    "/models/:model/names/:name",
    {
      onRequest: [needsOnModel(store, "editor"), async ({ principal }) => rateLimiter.take(principal.user)],
      schema: { tags, summary: "Name a revision", params, body: nameRequest, response: { 200: namedRevision } },
    },
    async (request) => {
      const { model, params, body } = request;
      return model.call("nameRevision", params.name, body.revision?.toString(), authorOf(request));
    },
  );

  app.delete(
    "/models/:model/names/:name",
    {
      onRequest: needsOnModel(store, "admin"),
      schema: {
        tags,
        summary: "Remove a revision's name",
        params,
        response: { 204: z.undefined().describe("Removed") },
      },
    },
    async (request, reply) => {
      await request.model.call("removeRevisionName", request.params.name, authorOf(request));
      return reply.code(204).send();
    },
  );
}
