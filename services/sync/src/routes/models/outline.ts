import { outlinePage, outlineQuery } from "#protocol";
import { answer } from "../../http/answer.ts";
import type { Api, Parts } from "../../http/api.ts";
import { modelParameters, needsOnModel } from "../../http/guards.ts";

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
    ({ model, query }) => model.json("outline", query).then(answer),
  );
}
