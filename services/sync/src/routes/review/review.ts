import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { checkPolicy } from "#access";
import {
  branch,
  branchApprovalRequest,
  branchName,
  commit,
  mergeRequest,
  policy,
  type Review,
  type ReviewRequest,
  review,
  reviewQuery,
  reviewRequest,
  updateRequest,
} from "#protocol";
import { answer } from "../../http/answer.ts";
import type { Api, Parts } from "../../http/api.ts";
import { authorOf, modelParameters, needsOnModel } from "../../http/guards.ts";
import { reviewClashes } from "../../review-clashes.ts";

const BRANCH = "/models/:model/branches/:name";

export function reviewRoutes(app: Api, { store, rateLimiter }: Parts): void {
  const tags = ["branches"];
  const params = modelParameters.extend({ name: branchName.describe("The branch's name.") });
  const querystring = z.strictObject({});
  const reads = needsOnModel(store, "viewer");
  const writes = [
    needsOnModel(store, "editor"),
    async ({ principal }: FastifyRequest) => rateLimiter.take(principal.user),
  ];
  const reviewing = { tags, params, querystring: reviewQuery, response: { 200: review } };

  async function reviewOf(
    request: FastifyRequest,
    name: string,
    choices: ReviewRequest,
    query: z.infer<typeof reviewQuery>,
  ): Promise<Review> {
    const [{ model }, author] = [request, authorOf(request)];
    const clashes = query.after === undefined ? await reviewClashes(store, model, name, choices, author) : undefined;
    return answer(await model.json("reviewBranch", name, choices, query, author, clashes));
  }

  app.get(
    `${BRANCH}/review`,
    { onRequest: reads, schema: { ...reviewing, summary: "Show what merging a branch would do now" } },
    (request) => reviewOf(request, request.params.name, {}, request.query),
  );

  app.post(
    `${BRANCH}/review`,
    {
      onRequest: reads,
      schema: {
        ...reviewing,
        summary: "Show what merging a branch would do with these choices",
        body: reviewRequest.optional(),
      },
    },
    (request) => reviewOf(request, request.params.name, request.body ?? {}, request.query),
  );

  app.post(
    `${BRANCH}/approvals`,
    {
      onRequest: writes,
      schema: {
        tags,
        summary: "Approve or reject a branch as it is now",
        params,
        querystring,
        body: branchApprovalRequest,
        response: { 201: branch },
      },
    },
    async (request, reply) => {
      const { model, params, body } = request;
      return reply.code(201).send(await model.call("approveBranch", params.name, body, authorOf(request)));
    },
  );

  app.post(
    `${BRANCH}/update`,
    {
      onRequest: writes,
      schema: {
        tags,
        summary: "Bring the model's changes into a branch",
        params,
        querystring,
        body: updateRequest.optional(),
        response: { 200: z.object({ changes: z.tuple([]) }).describe("The model has nothing new."), 201: commit },
      },
    },
    async (request, reply) => {
      const { model, params, body } = request;
      const made = await model.json("updateBranch", params.name, body ?? {}, authorOf(request));
      return reply.code(made.revision === undefined ? 200 : 201).send(answer(made));
    },
  );

  app.post(
    `${BRANCH}/merge`,
    {
      onRequest: writes,
      schema: {
        tags,
        summary: "Merge a branch into the model as one commit, and end it",
        params,
        querystring,
        body: mergeRequest.optional(),
        response: { 201: commit },
      },
    },
    async (request, reply) => {
      const { model, params, body } = request;
      const made = await model.json("mergeBranch", params.name, body ?? {}, authorOf(request));
      const location = `/v1/models/${encodeURIComponent(params.model)}/commits/${made.revision}`;
      return reply.code(201).header("location", location).send(answer(made));
    },
  );

  const ofPolicy = { tags, params: modelParameters, querystring, response: { 200: policy } };
  app.get(
    "/models/:model/policy",
    {
      onRequest: reads,
      schema: { ...ofPolicy, summary: "Read how many approvals a branch needs, and who owns which field" },
    },
    ({ model }) => model.call("policy"),
  );

  app.put(
    "/models/:model/policy",
    {
      onRequest: needsOnModel(store, "admin"),
      schema: { ...ofPolicy, summary: "Replace the model's policy", body: policy },
    },
    (request) => {
      checkPolicy(request.body);
      return request.model.call("setPolicy", request.body, authorOf(request));
    },
  );
}
