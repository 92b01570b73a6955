import { say } from "#messages/models";
import { commit, problemError, revertQuery, revertRequest, revisionParameter } from "#protocol";
import { newId } from "#store";
import { answer } from "../../http/answer.ts";
import type { Api, Parts } from "../../http/api.ts";
import { authorOf, modelParameters, needsOnModel } from "../../http/guards.ts";

export function revertRoutes(app: Api, { store, rateLimiter }: Parts): void {
  app.post(
    "/models/:model/commits/:revision/revert",
    {
      onRequest: [needsOnModel(store, "editor"), async ({ principal }) => rateLimiter.take(principal.user)],
      schema: {
        tags: ["commits"],
        summary: "Take a commit back, as a new commit",
        params: modelParameters.extend({ revision: revisionParameter }),
        querystring: revertQuery,
        body: revertRequest.optional(),
        response: { 201: commit },
      },
    },
    async (request, reply) => {
      const { model, params, query, body } = request;
      if (query.acceptErrors !== undefined && (body?.acceptErrors ?? query.acceptErrors) !== query.acceptErrors) {
        throw problemError("bad-request", say("acceptErrorsTwice"));
      }
      const wanted = {
        ...body,
        id: body?.id ?? newId(store.environment),
        acceptErrors: body?.acceptErrors ?? query.acceptErrors,
      };
      const author = { ...authorOf(request, wanted.application), session: wanted.session };
      const made = await model.json("revert", params.revision, wanted, author);
      const location = `/v1/models/${encodeURIComponent(params.model)}/commits/${made.revision}`;
      return reply.code(201).header("location", location).send(answer(made));
    },
  );
}
