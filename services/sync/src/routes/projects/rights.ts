import { modelRights, rightsList, rightsRequest } from "#protocol";
import { hasRole, memberRoleOf, type Rank } from "../../access.ts";
import { shownGrants } from "../../grants.ts";
import type { Api, Parts } from "../../http/api.ts";
import { authorOf, modelParameters, needsOnModel } from "../../http/guards.ts";

export function rightsRoutes(app: Api, { store }: Parts): void {
  app.get(
    "/models/:model/rights",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: {
        tags: ["projects"],
        summary: "Tell your role, and your grants on this model",
        params: modelParameters,
        response: { 200: modelRights },
      },
    },
    async ({ model, principal }) => {
      const { catalog } = store;
      const { project, user } = principal;
      const role = memberRoleOf(principal.role as Rank);
      if (!hasRole(principal, "editor")) return { role, write: [] };
      const member = catalog.members.find(project, user);
      const grants = project && member ? catalog.members.grantsOf(project, member) : undefined;
      const here = grants?.filter(({ models }) => !models || models.includes(model.id));
      return { role, write: project && here ? shownGrants(catalog, project, here) : undefined };
    },
  );

  app.post(
    "/models/:model/rights",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: {
        tags: ["projects"],
        summary: "Tell what you may write of some entities, and who else may",
        description: "It changes nothing. A commit is still refused if it reaches an element that you may not write.",
        params: modelParameters,
        body: rightsRequest,
        response: { 200: rightsList },
      },
    },
    (request) =>
      request.model.call("entityRights", request.body.keys, authorOf(request), hasRole(request.principal, "editor")),
  );
}
