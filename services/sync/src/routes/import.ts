import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { type ExchangePackage, readPackage, type UnpackedModel, unpackModel } from "#formats";
import { anyJob, type ImportedModel, importedModel, job, modelName, packageImportQuery, problemError } from "#protocol";
import { type FileImport, importFile, importNotes, type Store } from "#store";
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
        const { attachmentBytes, uploadBytes: maxBytes } = limits;
        const wanted = { ...request.query, name, attachmentBytes, author: authorOf(request) };
        const received = await readPackage(upload, { maxBytes });
        const imported = received
          ? await receivePackage(store, received, wanted)
          : await receiveFile(store, await unpackModel(upload, { maxBytes, encoding: wanted.encoding }), wanted);
        const warnings = [...(imported.warnings ?? []), ...unusedOptions(request.query, received)];
        return { ...imported, warnings: warnings.length > 0 ? warnings : undefined };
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

async function receiveFile(store: Store, unpacked: UnpackedModel, request: FileImport): Promise<ImportedModel> {
  const entry = await importFile(store, unpacked, request);
  return { ...(await summarizeModel(store, entry)), ...(await importNotes(store, [entry], unpacked.attachments)) };
}

/** They are told of and not refused, since a program may send the same options with every file. */
function unusedOptions(
  { prefix, acceptErrors }: z.infer<typeof packageImportQuery>,
  received?: ExchangePackage,
): string[] {
  const isSeveral = received !== undefined && received.models.length > 1;
  return [
    ...(prefix && !isSeveral ? ["The prefix was not used: it is for a package of several models."] : []),
    ...(acceptErrors && !received ? ["Accepting errors changed nothing: it is for the checksums of a package."] : []),
  ];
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
