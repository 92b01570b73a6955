import { z } from "zod";
import { entityAtQuery, waiverList, waiverRequest, withdrawalQuery } from "#protocol";
import { answer } from "../../http/answer.ts";
import type { Api, Parts } from "../../http/api.ts";
import { authorOf, modelParameters, needsOnModel } from "../../http/guards.ts";

const WAIVERS = "/models/:model/waivers";

export function waiverRoutes(app: Api, { store }: Parts): void {
  const common = { tags: ["findings"], params: modelParameters };

  app.get(
    WAIVERS,
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: { ...common, summary: "List the waivers", querystring: entityAtQuery, response: { 200: waiverList } },
    },
    ({ model, query }) => model.json("waivers", query.at).then(answer),
  );

  app.post(
    WAIVERS,
    {
      onRequest: needsOnModel(store, "admin"),
      schema: {
        ...common,
        summary: "Waive findings, with a reason",
        body: waiverRequest,
        response: { 201: waiverList },
      },
    },
    async (request, reply) => reply.code(201).send(await request.model.call("waive", request.body, authorOf(request))),
  );

  app.delete(
    WAIVERS,
    {
      onRequest: needsOnModel(store, "admin"),
      schema: {
        ...common,
        summary: "Withdraw a rule's waivers, or that of one entity",
        querystring: withdrawalQuery,
        response: { 204: z.undefined().describe("Withdrawn") },
      },
    },
    async (request, reply) => {
      await request.model.call("withdrawWaivers", request.query, authorOf(request));
      return reply.code(204).send();
    },
  );
}
