import { identity } from "#protocol";
import type { Api, Parts } from "../../http/api.ts";

export function meRoutes(app: Api, { store }: Parts): void {
  app.get(
    "/me",
    { schema: { tags: ["tokens"], summary: "Whom the token speaks for", response: { 200: identity } } },
    ({ principal: { user, role, organization, model } }) => ({
      user,
      role: role === "client" ? "member" : role,
      organization: organization ?? null,
      model: model === undefined ? null : (store.catalog.findModelById(model)?.name ?? null),
    }),
  );
}
