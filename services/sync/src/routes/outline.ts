import { readOutline } from "#model";
import { outlinePage, outlineQuery } from "#protocol";
import type { Api, Parts } from "../http/api.ts";
import { modelParameters, needsOnModel } from "../http/guards.ts";
import { pageSize } from "../http/page.ts";

export function outlineRoutes(app: Api, { store }: Parts): void {
  app.get(
    "/models/:model/outline",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: {
        tags: ["entities"],
        summary: "List the name, class, parent and groups of each object and type",
        params: modelParameters,
        querystring: outlineQuery,
        response: { 200: outlinePage },
      },
    },
    async ({ model, query: { keys, after = "-1", limit } }) =>
      readOutline(model.state, { keys: keys?.split(","), after: Number(after), limit: pageSize(limit) }),
  );
}
