import { z } from "zod";
import { type IssueChanges, issueChanges } from "#protocol";
import { recordedClashesOf } from "#store";
import type { Api, Parts } from "../../http/api.ts";
import { needsOnProject, projectParameters } from "../../http/guards.ts";

export function issueChangeRoutes(app: Api, { store }: Parts): void {
  app.get(
    "/projects/:project/issues/:id/changes",
    {
      onRequest: needsOnProject(store, "viewer"),
      schema: {
        tags: ["issues"],
        summary: "List what has changed in an issue's elements since it was raised",
        params: projectParameters.extend({ id: z.string().max(255) }),
        response: { 200: issueChanges },
      },
    },
    async ({ params: { project, id } }) => {
      const { issues, clashes } = await store.projects.read(project);
      const issue = issues.require(id);
      const clashing = recordedClashesOf(clashes, issue).flatMap((each) => (each ? [each.clash.a, each.clash.b] : []));
      const elements = [...issue.elements, ...issue.findings, ...clashing];
      const models: IssueChanges["models"] = [];
      for (const { id, name } of store.catalog.modelsOf(project)) {
        const keys = elements.filter(({ model }) => model === id).map(({ key }) => key);
        if (keys.length === 0) continue;
        // A model that came later is compared with its import.
        const from = issue.revisions[id] ?? 1;
        models.push({ model: name, ...(await store.models.handle(id).call("changesOfKeys", { from, keys })) });
      }
      return { models };
    },
  );
}
