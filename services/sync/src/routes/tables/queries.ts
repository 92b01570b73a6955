import { completionRequest, completions, selected, selectionRequest } from "#protocol";
import { answer } from "../../http/answer.ts";
import type { Api, Parts } from "../../http/api.ts";
import { modelParameters, needsOnModel } from "../../http/guards.ts";

/** Both only read, but a query may not fit in an address. */
export function queryRoutes(app: Api, { store }: Parts): void {
  const onRequest = needsOnModel(store, "viewer");

  app.post(
    "/models/:model/selections",
    {
      onRequest: needsOnModel(store, "client"),
      schema: {
        tags: ["entities"],
        summary: "List the keys of all that a query selects",
        params: modelParameters,
        body: selectionRequest,
        response: { 200: selected },
      },
    },
    ({ model, body }) => model.json("selection", body).then(answer),
  );

  app.post(
    "/models/:model/completions",
    {
      onRequest,
      schema: {
        tags: ["entities"],
        summary: "Suggest how a query or a column's path could go on",
        params: modelParameters,
        body: completionRequest,
        response: { 200: completions },
      },
    },
    ({ model, body }) => model.call("completions", body),
  );
}
