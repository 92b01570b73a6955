import { z } from "zod";
import { findingGroupList, findingGroupsQuery, findingPage, findingPageQuery } from "#protocol";
import { answer } from "../../http/answer.ts";
import type { Api, Parts } from "../../http/api.ts";
import { attachment, fileName } from "../../http/download-name.ts";
import { fileContent } from "../../http/file-content.ts";
import { modelParameters, needsOnModel } from "../../http/guards.ts";
import { languageOf } from "../../http/languages.ts";
import { drawnFindings } from "../../issues/drawn-findings.ts";

export function findingRoutes(app: Api, { store }: Parts): void {
  app.get(
    "/models/:model/findings",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: {
        tags: ["findings"],
        summary: "List the findings of a revision, by instance",
        params: modelParameters,
        querystring: findingPageQuery,
        response: { 200: findingPage },
      },
    },
    ({ model, query }) => model.json("findings", query).then(answer),
  );

  app.get(
    "/models/:model/findings/groups",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: {
        tags: ["findings"],
        summary: "Count the findings of a revision, by rule",
        params: modelParameters,
        querystring: findingGroupsQuery,
        response: { 200: findingGroupList },
      },
    },
    ({ model, query }) => model.json("findingGroups", query).then(answer),
  );

  app.get(
    "/models/:model/findings/bcf",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: {
        tags: ["findings"],
        summary: "Export the findings of a revision as BCF 2.1",
        params: modelParameters,
        querystring: findingGroupsQuery.omit({ order: true }).extend({
          topics: z.enum(["rule", "element"]).optional().describe("What each topic is about. By default a rule."),
        }),
        response: { 200: { description: "The file", content: { "application/zip": fileContent } } },
      },
    },
    async ({ model, params, query: { topics = "rule", ...filter } }, reply) => {
      const name = fileName(params.model);
      const report = await model.call("findingTopics", filter, topics, languageOf(reply.request));
      return reply
        .header("vary", "accept-language")
        .type("application/zip")
        .header("content-disposition", attachment(`${name}.bcf`))
        .send(drawnFindings(store, model, { ...report, fileName: `${name}.ifc`, at: filter.at }));
    },
  );
}
