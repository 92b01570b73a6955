import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { say } from "#messages/projects";
import {
  didYouMean,
  filterWarning,
  type ModelSummary,
  modelList,
  modelPatch,
  modelSummary,
  modelsQuery,
  ProblemError,
  problemError,
} from "#protocol";
import type { ModelEntry, ServiceStore } from "#store";
import { checkMayLeave, isSameProject, page } from "#store";
import { hasRole, isMember, principalIn, reaches } from "../../access.ts";
import type { Api, Parts } from "../../http/api.ts";
import { modelParameters, needsOnModel, permittedModel } from "../../http/guards.ts";

export function modelRoutes(app: Api, { store }: Parts): void {
  const tags = ["models"];
  const params = modelParameters;
  const adminOfModel = async (request: FastifyRequest): Promise<void> => {
    permittedModel(store, request.principal, "admin", params.parse(request.params).model);
  };

  app.get(
    "/models",
    {
      schema: {
        tags,
        summary: "List models, by name",
        querystring: modelsQuery,
        response: { 200: modelList.extend({ warning: filterWarning }) },
      },
    },
    async ({ principal, query }) => {
      const { project } = query;
      const visible = store.catalog.listModels().filter((entry) => {
        const placed = principalIn(store.catalog, principal, entry.project);
        return placed && hasRole(placed, "viewer") && reaches(placed, entry);
      });
      const wanted = visible.filter((entry) => project === undefined || isSameProject(entry.project, project));
      const { items, next } = page(wanted, ({ name }) => name, query);
      // A project exists only through its models, so a program may well ask before the first is imported.
      const warning = project !== undefined && wanted.length === 0 ? noSuchProject(project, visible) : undefined;
      return { models: await Promise.all(items.map((entry) => summarizeModel(store, entry))), next, warning };
    },
  );

  app.get(
    "/models/:model",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: { tags, summary: "Read a model's summary", params, response: { 200: modelSummary } },
    },
    (request) =>
      summarizeModel(
        store,
        permittedModel(store, request.principal, "viewer", request.params.model),
        request.model.branch,
      ),
  );

  app.patch(
    "/models/:model",
    {
      onRequest: adminOfModel,
      schema: { tags, summary: "Rename, move or archive", params, body: modelPatch, response: { 200: modelSummary } },
    },
    async (request) => {
      // Asked again, since the name may have passed to another model while the body was on its way.
      const { name } = permittedModel(store, request.principal, "admin", request.params.model);
      const { principal, body } = request;
      if (
        body.project !== undefined &&
        isMember(principal) &&
        !hasRole(principalIn(store.catalog, principal, body.project), "admin")
      ) {
        throw problemError("forbidden", say("moveNeedsManager"));
      }
      if (body.project !== undefined) await checkMayLeave(store, store.catalog.requireModel(name), body.project);
      return summarizeModel(store, await store.catalog.updateModel(name, request.body, request.principal.user));
    },
  );

  app.delete(
    "/models/:model",
    {
      schema: {
        tags,
        summary: "Delete an archived model",
        params,
        response: { 204: z.undefined().describe("Deleted") },
      },
    },
    async (request, reply) => {
      const { name } = permittedModel(store, request.principal, "admin", request.params.model);
      await checkMayLeave(store, store.catalog.requireModel(name));
      await store.deleteModel(name, request.principal.user);
      return reply.code(204).send();
    },
  );
}

function noSuchProject(project: string, models: readonly ModelEntry[]): string {
  const projects = models.flatMap((entry) => entry.project ?? []);
  return say("noModelInProject", { project: JSON.stringify(project), Hint: didYouMean(project, projects) });
}

export async function summarizeModel(store: ServiceStore, entry: ModelEntry, branchId?: string): Promise<ModelSummary> {
  // One model that is damaged, or deleted meanwhile, must not hide the others, and it can still be archived.
  const revision = await store.revisionOf(branchId ?? entry.id).catch((error: unknown) => {
    if (error instanceof ProblemError && ["damaged", "not-found"].includes(error.problem.code)) return null;
    throw error;
  });
  const { name, id, project, schema, archived } = entry;
  return { model: name, id, project, schema, revision, archived };
}
