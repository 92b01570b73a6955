import { readPackage, unpackModel } from "#formats";
import { anyJob, type PushedCommit, type PushReport, pushedCommit, pushQuery, pushReport, sourceList } from "#protocol";
import { pushFile, pushPackage, sourcesOf } from "#store";
import type { Api, Parts } from "../http/api.ts";
import { audited } from "../http/auditing.ts";
import { readBody } from "../http/body.ts";
import { authorOf, checkNotRevoked, modelParameters, needsOnModel } from "../http/guards.ts";
import { problemOf } from "../http/problems.ts";
import { checkNotForm, prefersAsync } from "./import.ts";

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
    async ({ model }) => ({ sources: await sourcesOf(store, model) }),
  );

  app.post(
    "/models/:model/pushes",
    {
      onRequest: needsOnModel(store, "editor"),
      schema: {
        tags: ["history"],
        summary: "Merge an edited file, as one commit",
        description:
          "The body is the file's bytes: plain, gzipped, ifcZIP or an exchange package. The other files of a zip become attachments. 200 answers a dry run, and a file in which nothing differs. With `Prefer: respond-async` it answers 202 and a job to follow.",
        params: modelParameters,
        querystring: pushQuery,
        response: { 200: pushReport, 201: pushedCommit, 202: anyJob },
      },
    },
    async (request, reply) => {
      const upload = await readBody(request, reply, limits.uploadBytes);
      checkNotRevoked(store, request.principal);
      checkNotForm(upload);
      const push = async (): Promise<PushedCommit | PushReport> => {
        const wanted = { ...request.query, author: authorOf(request), attachmentBytes: limits.attachmentBytes };
        const received = await readPackage(upload, { maxBytes: limits.uploadBytes });
        if (received) {
          const model = await store.modelById(request.model.id);
          return pushPackage(store, model, received, wanted);
        }
        const { encoding } = request.query;
        const { fileType, bytes, attachments } = await unpackModel(upload, { maxBytes: limits.uploadBytes, encoding });
        // A long upload may outlast the model's stay in memory.
        const model = await store.modelById(request.model.id);
        return pushFile(store, model, {
          ...wanted,
          bytes,
          attachments,
          encoding: fileType === "XML" ? undefined : encoding,
        });
      };

      if (prefersAsync(request)) {
        const owner = { user: request.principal.user, model: { id: request.model.id } };
        const started = jobs.start(owner, audited(store, request, push), (error) => problemOf(error, request));
        const headers = { location: `/v1/jobs/${started.id}`, "preference-applied": "respond-async" };
        return reply.code(202).headers(headers).send(started);
      }
      const outcome = await push();
      return "revision" in outcome ? reply.code(201).send(outcome) : reply.code(200).send(outcome);
    },
  );
}
