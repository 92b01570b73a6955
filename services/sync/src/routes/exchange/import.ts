import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { say } from "#messages/exchange";
import { say as sayModels } from "#messages/models";
import { say as sayProjects } from "#messages/projects";
import { anyJob, type ImportedModel, importedModel, job, modelName, packageImportQuery, problemError } from "#protocol";
import type { ServiceStore, UploadImported } from "#store";
import { authorize, hasRole, isMember, type Principal, principalIn, reaches, requireRole } from "../../access.ts";
import type { Api, Parts } from "../../http/api.ts";
import { audited } from "../../http/auditing.ts";
import { readUpload } from "../../http/body.ts";
import { authorOf, checkNotRevoked } from "../../http/guards.ts";
import { problemOf } from "../../http/problems.ts";
import { summarizeModel } from "../models/models.ts";

export function importRoutes(app: Api, { store, limits, jobs }: Parts): void {
  app.put(
    "/models/:model",
    {
      onRequest: async (request) => {
        request.principal = importer(store, request);
      },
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
      const { upload, release } = await readUpload(store, request, reply, limits.uploadBytes);
      const importUpload = async (): Promise<ImportedModel> => {
        try {
          const { attachmentBytes, uploadBytes: maxBytes } = limits;
          // Their right was to import, and the model is in no project yet when its attachments are committed.
          const { asMember: _asMember, ...author } = authorOf(request);
          const wanted = { ...request.query, name, attachmentBytes, maxBytes, author };
          const imported = await store.models.import(upload, wanted, () => checkNotRevoked(store, request.principal));
          return await describeImport(store, imported, request.query);
        } finally {
          release();
        }
      };

      if (!prefersAsync(request)) {
        const model = await importUpload();
        return reply
          .code(201)
          .header("location", `/v1/models/${encodeURIComponent(model.model)}`)
          .send(model);
      }
      const work = audited(store, request, importUpload);
      const started = jobs.start({ user: request.principal.user, project: request.principal.project }, work, (error) =>
        problemOf(error, request),
      );
      const headers = { location: `/v1/jobs/${started.id}`, "preference-applied": "respond-async" };
      return reply.code(202).headers(headers).send(started);
    },
  );

  app.get(
    "/jobs/:id",
    {
      onRequest: async ({ principal }) => {
        if (!isMember(principal)) requireRole(principal, "editor");
      },
      schema: {
        tags: ["models"],
        summary: "Follow an import or a push",
        params: z.object({ id: z.string() }),
        response: { 200: anyJob },
      },
    },
    async ({ principal, params }) => {
      const found = await jobs.find(params.id);
      const project = found?.model ? store.catalog.findModelById(found.model.id)?.project : found?.project;
      const placed = principalIn(store.catalog, principal, project);
      const mayRead = hasRole(placed, found?.user === principal.user ? "editor" : "admin");
      if (found && mayRead && (isMember(principal) || reaches(principal, found.model))) return found.job;
      throw problemError("not-found", sayModels("noSuchJob"));
    },
  );
}

/** A member imports into a project in which they may write everything. */
function importer({ catalog }: ServiceStore, { principal, query }: FastifyRequest): Principal {
  if (!isMember(principal) || principal.model !== undefined) {
    authorize(principal, "editor");
    return principal;
  }
  const { project = "" } = z.object({ project: z.string().optional() }).safeParse(query).data ?? {};
  const [member, placed] = [catalog.members.find(project, principal.user), principalIn(catalog, principal, project)];
  if (member && placed && catalog.members.grantsOf(project, member) === undefined) return placed;
  throw problemError("forbidden", sayProjects("nameOwnProject"));
}

async function describeImport(
  store: ServiceStore,
  { models, notes, package: received }: UploadImported,
  query: z.infer<typeof packageImportQuery>,
): Promise<ImportedModel> {
  const summaries = await Promise.all(models.map((entry) => summarizeModel(store, entry)));
  const warnings = [...notes.warnings, ...unusedOptions(query, received)];
  const imported = { ...summaries[0], ...notes, warnings: warnings.length > 0 ? warnings : undefined };
  if (!received) return imported;
  const { findings, header, verified } = received;
  const parts = received.models.map((part, index) => ({ ...summaries[index], ...part }));
  return { ...imported, findings, package: { header, verified, models: parts } };
}

/** They are told of and not refused, since a program may send the same options with every file. */
function unusedOptions(
  { prefix, acceptErrors }: z.infer<typeof packageImportQuery>,
  received: UploadImported["package"],
): string[] {
  const isSeveral = received !== undefined && received.models.length > 1;
  return [
    ...(prefix && !isSeveral ? [say("prefixUnused")] : []),
    ...(acceptErrors && !received ? [say("acceptUnused")] : []),
  ];
}

/** RFC 7240: a list of preferences, each perhaps with parameters. */
export function prefersAsync({ headers }: FastifyRequest): boolean {
  return /(^|,)\s*respond-async\s*($|[,;])/i.test(String(headers.prefer));
}
