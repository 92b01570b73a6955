import { activityList, activityQuery, auditList, auditQuery, projectLogPage, projectLogQuery } from "#protocol";
import { pageSize, readActivity, readAudit, readProjectLog } from "#store";
import { hasRole } from "../../access.ts";
import type { Api, Parts } from "../../http/api.ts";
import { needsOnProject, projectParameters } from "../../http/guards.ts";

export function activityRoutes(app: Api, { store }: Parts): void {
  const common = { tags: ["projects"], params: projectParameters };

  app.get(
    "/projects/:project/activity",
    {
      onRequest: needsOnProject(store, "client"),
      schema: {
        ...common,
        summary: "List what has happened in a project, newest first",
        querystring: activityQuery,
        response: { 200: activityList },
      },
    },
    ({ principal, params, query }) => readActivity(store, params.project, query, !hasRole(principal, "viewer")),
  );

  app.get(
    "/projects/:project/commits",
    {
      onRequest: needsOnProject(store, "viewer"),
      schema: {
        ...common,
        summary: "List the commits that match, in all a project's models",
        querystring: projectLogQuery,
        response: { 200: projectLogPage },
      },
    },
    ({ params, query }) => readProjectLog(store, params.project, query),
  );

  app.get(
    "/projects/:project/audit",
    {
      onRequest: needsOnProject(store, "admin"),
      schema: {
        ...common,
        summary: "List a project's refusals and administrative acts",
        querystring: auditQuery,
        response: { 200: auditList },
      },
    },
    ({ params: { project }, query }) => readAudit(store, query, pageSize(query.limit), { project }),
  );
}
