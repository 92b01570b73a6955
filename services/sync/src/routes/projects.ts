import { projectList, tokensQuery } from "#protocol";
import { page } from "#store";
import { authorize } from "../access.ts";
import type { Api, Parts } from "../http/api.ts";

export function projectRoutes(app: Api, { store: { catalog } }: Parts): void {
  app.get(
    "/projects",
    {
      onRequest: async ({ principal }) => authorize(principal, "viewer"),
      schema: {
        tags: ["projects"],
        summary: "List projects",
        querystring: tokensQuery,
        response: { 200: projectList },
      },
    },
    ({ query }) => {
      const { items, next } = page(catalog.projectNames(), (name) => name, query);
      const projects = items.map((project) => ({ project, models: catalog.modelsOf(project).map(({ name }) => name) }));
      return { projects, next };
    },
  );
}
