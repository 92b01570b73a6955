import { z } from "zod";
import {
  anyJob,
  matchesRequest,
  type PushedCommit,
  type PushReport,
  pushedCommit,
  pushQuery,
  pushReport,
  sourceDifferences,
  sourceDifferencesQuery,
  sourceList,
} from "#protocol";
import { moved } from "#store";
import { answer } from "../../http/answer.ts";
import type { Api, Parts } from "../../http/api.ts";
import { audited } from "../../http/auditing.ts";
import { readUpload } from "../../http/body.ts";
import { authorOf, checkNotRevoked, modelParameters, needsOnModel } from "../../http/guards.ts";
import { problemOf } from "../../http/problems.ts";
import { prefersAsync } from "./import.ts";

export function pushRoutes(app: Api, { store, limits, jobs }: Parts): void {
  app.get(
    "/models/:model/sources",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: {
        tags: ["history"],
        summary: "List the sources that files were imported or pushed from, the most recent first",
        params: modelParameters,
        response: { 200: sourceList },
      },
    },
    ({ model }) => model.call("sources"),
  );

  app.get(
    "/models/:model/sources/:source/differences",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: {
        tags: ["history"],
        summary: "List where the model differs from a source's last file",
        params: modelParameters.extend({ source: z.string() }),
        querystring: sourceDifferencesQuery,
        response: { 200: sourceDifferences },
      },
    },
    async ({ model, params, query }) => answer(await model.json("sourceDifferences", params.source, query)),
  );

  app.post(
    "/models/:model/branches/:name/matches",
    {
      onRequest: needsOnModel(store, "editor"),
      schema: {
        tags: ["branches"],
        summary: "Say which elements of a proposed file are the model's under a new GlobalId",
        description: "The file is proposed again with these decisions. 200 answers decisions that were made before.",
        params: modelParameters.extend({ name: z.string() }),
        body: matchesRequest,
        response: { 200: pushReport, 201: pushedCommit },
      },
    },
    async (request, reply) => {
      const { model, params, body } = request;
      const outcome = await model.json("decideMatches", params.name, body.matches, authorOf(request));
      return reply.code(outcome.revision === undefined ? 200 : 201).send(answer(outcome));
    },
  );

  app.post(
    "/models/:model/pushes",
    {
      onRequest: needsOnModel(store, "editor"),
      schema: {
        tags: ["history"],
        summary: "Merge an edited file as one commit, or propose it for review",
        description:
          "The body is the file's bytes: plain, gzipped, ifcZIP or an exchange package. The other files of a zip become attachments. 200 answers a dry run, and a file in which nothing differs. With `Prefer: respond-async` it answers 202 and a job to follow.",
        params: modelParameters,
        querystring: pushQuery,
        response: { 200: pushReport, 201: pushedCommit, 202: anyJob },
      },
    },
    async (request, reply) => {
      // A model that cannot be loaded refuses before its file is sent.
      await request.model.call("revision");
      const { upload, release } = await readUpload(store, request, reply, limits.uploadBytes);
      const { attachmentBytes, uploadBytes: maxBytes } = limits;
      const wanted = { ...request.query, author: authorOf(request), attachmentBytes, maxBytes };
      const inTurn = <Result>(work: () => Promise<Result>): Promise<Result> =>
        store.models
          .withRoomFor(upload, () => {
            checkNotRevoked(store, request.principal);
            return work();
          })
          .finally(release);

      if (prefersAsync(request)) {
        const push = (): Promise<PushedCommit | PushReport> =>
          inTurn(() => request.model.call("push", moved(upload), wanted));
        const owner = { user: request.principal.user, model: { id: request.model.id } };
        const started = jobs.start(owner, audited(store, request, push), (error) => problemOf(error, request));
        const headers = { location: `/v1/jobs/${started.id}`, "preference-applied": "respond-async" };
        return reply.code(202).headers(headers).send(started);
      }
      const outcome = await inTurn(() => request.model.json("push", moved(upload), wanted));
      return reply.code(outcome.revision === undefined ? 200 : 201).send(answer(outcome));
    },
  );
}
