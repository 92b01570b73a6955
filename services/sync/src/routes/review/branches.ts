import { z } from "zod";
import { type Branch, branch, branchesQuery, branchList, branchRequest, ProblemError } from "#protocol";
import { type BranchEntry, requireBranch, type ServiceStore } from "#store";
import type { Api, Parts } from "../../http/api.ts";
import { authorOf, modelParameters, needsOnModel } from "../../http/guards.ts";

export function branchRoutes(app: Api, { store }: Parts): void {
  const { catalog } = store;
  const tags = ["branches"];
  const params = modelParameters.extend({ name: z.string().describe("The branch's name.") });

  app.post(
    "/models/:model/branches",
    {
      onRequest: needsOnModel(store, "editor"),
      schema: {
        tags,
        summary: "Fork a branch from a revision",
        params: modelParameters,
        body: branchRequest,
        response: { 201: branch },
      },
    },
    async ({ model, body, params, principal }, reply) => {
      const made = await model.call("fork", body, principal.user);
      await catalog.refresh();
      const location = `/v1/models/${encodeURIComponent(params.model)}/branches/${encodeURIComponent(made.name)}`;
      return reply
        .code(201)
        .header("location", location)
        .send(await describeBranch(store, made));
    },
  );

  app.get(
    "/models/:model/branches",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: {
        tags,
        summary: "List branches and proposed files, newest first",
        params: modelParameters,
        querystring: branchesQuery,
        response: { 200: branchList },
      },
    },
    async ({ model, query: { state = "open" } }) => {
      await catalog.refresh();
      const wanted = catalog.branches.of(model.id).filter((each) => state === "all" || each.state === state);
      return { branches: await Promise.all(wanted.reverse().map((each) => describeBranch(store, each))) };
    },
  );

  app.get(
    "/models/:model/branches/:name",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: { tags, summary: "Read the newest branch of a name, open or ended", params, response: { 200: branch } },
    },
    async ({ model, params }) => {
      await catalog.refresh();
      return describeBranch(store, requireBranch(catalog, model.id, params.name));
    },
  );

  app.delete(
    "/models/:model/branches/:name",
    {
      onRequest: needsOnModel(store, "editor"),
      schema: {
        tags,
        summary: "Close a branch without merging it",
        params,
        response: { 204: z.undefined().describe("Closed. It stays readable.") },
      },
    },
    async (request, reply) => {
      await catalog.refresh();
      const { id } = requireBranch(catalog, request.model.id, request.params.name);
      await request.model.call("closeBranch", id, authorOf(request));
      await catalog.refresh();
      return reply.code(204).send();
    },
  );
}

/** It loads nothing. A damaged branch shows the revision of its fork, so that it hides no other and can be closed. */
async function describeBranch(store: ServiceStore, { model: _, ...entry }: BranchEntry): Promise<Branch> {
  const revision = await store.revisionOf(entry.id).catch((error: unknown) => {
    if (error instanceof ProblemError && error.problem.code === "damaged") return entry.from;
    throw error;
  });
  return { ...entry, revision };
}
