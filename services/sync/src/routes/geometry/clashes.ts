import { z } from "zod";
import { acceptanceRequest, clash, clashesQuery, clashList, clashTestName } from "#protocol";
import { answer } from "../../http/answer.ts";
import type { Api, Parts } from "../../http/api.ts";
import { needsOnProject, projectParameters } from "../../http/guards.ts";

const CLASH = "/projects/:project/clashes/:id";

export function clashRoutes(app: Api, { store }: Parts): void {
  const [reading, writing] = [needsOnProject(store, "viewer"), needsOnProject(store, "editor")];
  const tags = ["clashes"];
  const ofOne = { tags, params: projectParameters.extend({ id: z.string().max(255) }), response: { 200: clash } };

  app.get(
    "/projects/:project/clash-tests/:name/clashes",
    {
      onRequest: reading,
      schema: {
        tags,
        summary: "List a test's clashes, deepest first",
        params: projectParameters.extend({ name: clashTestName }),
        querystring: clashesQuery,
        response: { 200: clashList },
      },
    },
    async ({ params: { project, name }, query }) => {
      // A mistaken name need not start the geometry service.
      (await store.projects.read(project)).clashes.require(name);
      return answer(await store.geometry.call("clashes", { project, test: name, query }));
    },
  );

  app.get(
    CLASH,
    { onRequest: reading, schema: { ...ofOne, summary: "Read a clash, with its history" } },
    async ({ params: { project, id } }) => {
      await requireClash(project, id);
      return store.geometry.call("clash", { project, id });
    },
  );

  app.put(
    `${CLASH}/acceptance`,
    {
      onRequest: writing,
      schema: { ...ofOne, summary: "Accept a clash until one of its elements changes", body: acceptanceRequest },
    },
    async ({ principal, params: { project, id }, body }) => {
      await requireClash(project, id);
      return store.geometry.call("decideClash", { project, id, user: principal.user, reason: body.reason });
    },
  );

  app.delete(
    `${CLASH}/acceptance`,
    { onRequest: writing, schema: { ...ofOne, summary: "Take a clash's acceptance back" } },
    async ({ principal, params: { project, id } }) => {
      await requireClash(project, id);
      return store.geometry.call("decideClash", { project, id, user: principal.user });
    },
  );

  async function requireClash(project: string, id: string): Promise<void> {
    (await store.projects.read(project)).clashes.requireClash(id);
  }
}
