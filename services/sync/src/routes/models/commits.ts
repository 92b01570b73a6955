import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { say as sayModels } from "#messages/models";
import { say } from "#messages/requests";
import { commit, postedCommit, problemError, revisionParameter } from "#protocol";
import { newId } from "#store";
import { answer } from "../../http/answer.ts";
import type { Api, Parts } from "../../http/api.ts";
import { authorOf, modelParameters, needsOnModel, permittedModel } from "../../http/guards.ts";

export function commitRoutes(app: Api, { store, limits, rateLimiter }: Parts): void {
  app.post(
    "/models/:model/commits",
    {
      onRequest: [needsOnModel(store, "editor"), async ({ principal }) => rateLimiter.take(principal.user)],
      preValidation: async (request) => checkOpCount(request, limits.opsPerCommit),
      schema: {
        tags: ["commits"],
        summary: "Commit ops, all or none",
        params: modelParameters,
        body: postedCommit,
        response: { 201: commit },
      },
    },
    async (request, reply) => {
      const { application, ...wanted } = request.body;
      const submission = { ...wanted, id: wanted.id ?? newId(store.environment) };
      const isAdmin = request.principal.role === "admin";
      const made = await request.model.json("commit", submission, authorOf(request, application), isAdmin);
      const location = `/v1/models/${encodeURIComponent(request.params.model)}/commits/${made.revision}`;
      return reply.code(201).header("location", location).send(answer(made));
    },
  );

  app.get(
    "/models/:model/commits/:revision",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: {
        tags: ["commits"],
        summary: "Read a commit",
        params: modelParameters.extend({ revision: revisionParameter }),
        response: { 200: commit },
      },
    },
    ({ model, params }) => model.json("commitAt", params.revision).then(answer),
  );

  // An upgrade never gets here: this describes the socket, and answers whoever asks for it without one.
  const description = "The token and the protocol version go in the first message.";
  const response = { 101: z.undefined().describe("A WebSocket") };
  app.get(
    "/models/:model/sync",
    { schema: { tags: ["commits"], summary: "Edit and follow live", description, params: modelParameters, response } },
    ({ principal, params }) => {
      permittedModel(store, principal, "viewer", params.model);
      throw problemError("bad-request", say("needsUpgrade"));
    },
  );
}

/** Before the schema, which would check every op first. */
function checkOpCount({ body }: FastifyRequest, limit: number): void {
  const ops = typeof body === "object" && body !== null && "ops" in body ? body.ops : undefined;
  if (Array.isArray(ops) && ops.length > limit) {
    throw problemError("too-large", sayModels("tooManyOps", { n: ops.length, limit }));
  }
}
