import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { readPackage, unpack } from "#formats";
import { anyJob, type ImportedModel, importedModel, job, modelName, packageImportQuery, problemError } from "#protocol";
import { authorize, reaches, requireRole } from "../access.ts";
import type { Api, Parts } from "../http/api.ts";
import { audited } from "../http/auditing.ts";
import { readBody } from "../http/body.ts";
import { authorOf, checkNotRevoked } from "../http/guards.ts";
import { problemOf } from "../http/problems.ts";
import { summarizeModel } from "./models.ts";
import { receivePackage } from "./packages.ts";

export function importRoutes(app: Api, { store, limits, jobs }: Parts): void {
  app.put(
    "/models/:model",
    {
      onRequest: async ({ principal }) => authorize(principal, "editor"),
      schema: {
        tags: ["models"],
        summary: "Import a STEP or ifcXML file, plain, gzipped or zipped; or an exchange package",
        description: "With `Prefer: respond-async` it answers 202 and a job to follow.",
        params: z.object({ model: modelName }),
        querystring: packageImportQuery,
        response: { 201: importedModel, 202: job },
      },
    },
    async (request, reply) => {
      const name = request.params.model;
      store.catalog.checkFree(name);
      const upload = await readBody(request, reply, limits.uploadBytes);
      checkNotRevoked(store, request.principal);
      checkNotForm(upload);
      const importUpload = async (): Promise<ImportedModel> => {
        const received = await readPackage(upload, { maxBytes: limits.uploadBytes });
        if (received) {
          const { attachmentBytes } = limits;
          return receivePackage(store, received, {
            ...request.query,
            name,
            attachmentBytes,
            author: authorOf(request),
          });
        }
        const bytes = await unpack(upload, { maxBytes: limits.uploadBytes, encoding: request.query.encoding });
        const entry = await store.importModel({ ...request.query, name, bytes, author: authorOf(request) });
        return summarizeModel(store, entry);
      };

      if (!prefersAsync(request)) {
        const model = await importUpload();
        return reply
          .code(201)
          .header("location", `/v1/models/${encodeURIComponent(model.model)}`)
          .send(model);
      }
      const work = audited(store, request, importUpload);
      const started = jobs.start({ user: request.principal.user }, work, (error) => problemOf(error, request));
      const headers = { location: `/v1/jobs/${started.id}`, "preference-applied": "respond-async" };
      return reply.code(202).headers(headers).send(started);
    },
  );

  app.get(
    "/jobs/:id",
    {
      onRequest: async ({ principal }) => requireRole(principal, "editor"),
      schema: {
        tags: ["models"],
        summary: "Follow an import or a push",
        params: z.object({ id: z.string() }),
        response: { 200: anyJob },
      },
    },
    async ({ principal, params }) => {
      const found = await jobs.find(params.id);
      const mayRead = found?.user === principal.user || principal.role === "admin";
      if (found && mayRead && reaches(principal, found.model)) return found.job;
      throw problemError(
        "not-found",
        "You have no such job. A job is forgotten after an hour, or when its node stops. The model's log tells whether it landed.",
      );
    },
  );
}

export function checkNotForm(upload: Buffer): void {
  if (/^--.*\r\ncontent-disposition: form-data/i.test(upload.toString("latin1", 0, 256))) {
    throw problemError("bad-request", "The body is a multipart form. Send the file's bytes alone, as `curl -T` does.");
  }
}

/** RFC 7240: a list of preferences, each perhaps with parameters. */
export function prefersAsync({ headers }: FastifyRequest): boolean {
  return /(^|,)\s*respond-async\s*($|[,;])/i.test(String(headers.prefer));
}
