import { z } from "zod";
import { type ProjectSummary, projectList, projectSummary, tokensQuery } from "#protocol";
import { page } from "#store";
import { authorize, isMember, memberRoleOf, type Principal, principalIn } from "../../access.ts";
import type { Api, Parts } from "../../http/api.ts";
import { needsOnProject, projectParameters, projectsOf } from "../../http/guards.ts";

export function projectRoutes(app: Api, { store }: Parts): void {
  const { catalog } = store;
  const [tags, params] = [["projects"], projectParameters];

  function summarize(principal: Principal, project: string): ProjectSummary {
    const role = memberRoleOf(principalIn(catalog, principal, project)?.role ?? "client");
    // A client learns of models only from what is published.
    return { project, role, models: role === "client" ? [] : catalog.modelsOf(project).map(({ name }) => name) };
  }

  app.get(
    "/projects",
    {
      onRequest: async ({ principal }) => {
        if (!isMember(principal)) authorize(principal, "viewer");
      },
      schema: { tags, summary: "List your projects", querystring: tokensQuery, response: { 200: projectList } },
    },
    ({ principal, query }) => {
      const { items, next } = page(projectsOf(catalog, principal), (name) => name, query);
      return { projects: items.map((project) => summarize(principal, project)), next };
    },
  );

  app.get(
    "/projects/:project",
    {
      onRequest: needsOnProject(store, "client"),
      schema: { tags, summary: "Read a project's summary", params, response: { 200: projectSummary } },
    },
    ({ principal, params }) => summarize(principal, params.project),
  );

  app.put(
    "/projects/:project",
    {
      // Whoever can make a project by naming one at an import.
      onRequest: async ({ principal }) => authorize(principal, "editor"),
      schema: {
        tags,
        summary: "Make a project, unless it exists",
        params,
        body: z.strictObject({}).optional(),
        response: { 200: projectSummary, 201: projectSummary },
      },
    },
    async ({ principal, params: { project } }, reply) => {
      const status = catalog.hasProject(project) ? 200 : 201;
      await store.projects.ensure(project, principal.user);
      return reply.code(status).send(summarize(principal, project));
    },
  );
}
