import { lockFilter, lockList, tokensQuery } from "#protocol";
import type { Api, Parts } from "../../http/api.ts";
import { modelParameters, needsOnModel } from "../../http/guards.ts";

export function lockRoutes(app: Api, { store }: Parts): void {
  app.get(
    "/models/:model/locks",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: {
        tags: ["locks"],
        summary: "List the locks in force. The ops lock and unlock take and lift them",
        params: modelParameters,
        querystring: tokensQuery.extend(lockFilter.shape),
        response: { 200: lockList },
      },
    },
    ({ model, query }) => model.call("locks", query),
  );
}
