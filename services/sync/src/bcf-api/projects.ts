import { z } from "zod";
import { say } from "#messages/discussions";
import { problemError } from "#protocol";
import { nameKey } from "#store";
import { hasRole, principalIn } from "../access.ts";
import type { Api, Parts } from "../http/api.ts";
import { projectParameters as params, projectsOf } from "../http/guards.ts";
import { PROJECT_ACTIONS, topicActions } from "./actions.ts";
import { readProject } from "./context.ts";
import type { BcfVersion } from "./foundation.ts";
import type { Fields } from "./odata-filter.ts";
import { listQuery, pageOf } from "./odata-page.ts";

const byName = { kind: "text", read: (name: string) => name } as const;
const FIELDS: Fields<string> = { project_id: byName, name: byName };

const describe = (name: string): object => ({
  project_id: name,
  name,
  authorization: { project_actions: PROJECT_ACTIONS },
});

export function projectListRoute(app: Api, { store: { catalog } }: Parts, path: string): void {
  app.get(path, { schema: { querystring: listQuery } }, ({ principal, query }) => {
    const names = projectsOf(catalog, principal);
    const readable = names.filter((name) => hasRole(principalIn(catalog, principal, name), "viewer"));
    return pageOf(readable, query, FIELDS).map(describe);
  });
}

export function projectRoutes(app: Api, { store }: Parts, version: BcfVersion): void {
  app.get("/", { schema: { params } }, ({ params }) => describe(params.project));

  app.put("/", { schema: { params, body: z.object({ name: z.string() }) } }, ({ params, body }) => {
    if (nameKey(body.name) === nameKey(params.project)) return describe(params.project);
    throw problemError("forbidden", say("noRenaming"));
  });

  app.get("/extensions", { schema: { params } }, async (request) => {
    const { scope, issues } = await readProject(store, request);
    const { types, statuses, labels, priorities, stages } = issues.settings;
    const members = store.catalog.members.list(scope.project).filter(({ role }) => role !== "client");
    return {
      topic_type: types,
      topic_status: statuses,
      topic_label: labels,
      snippet_type: [...new Set(issues.list().flatMap(({ snippet }) => snippet?.type || []))],
      priority: priorities,
      [version === "2.1" ? "user_id_type" : "users"]: [
        ...new Set([...members.map(({ user }) => user), scope.actor.user]),
      ],
      stage: stages,
      project_actions: PROJECT_ACTIONS,
      topic_actions: topicActions(scope.actor),
      comment_actions: scope.actor.role === "manager" ? ["delete"] : [],
    };
  });
}
