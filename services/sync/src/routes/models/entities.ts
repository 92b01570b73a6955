import { z } from "zod";
import { deletePreview, deletePreviewRequest, entitiesAtQuery, entity, entityAtQuery, entityList } from "#protocol";
import { answer } from "../../http/answer.ts";
import type { Api, Parts } from "../../http/api.ts";
import { modelParameters, needsOnModel } from "../../http/guards.ts";

export function entityRoutes(app: Api, { store }: Parts): void {
  const onRequest = needsOnModel(store, "viewer");

  app.get(
    "/models/:model/entities",
    {
      onRequest: needsOnModel(store, "client"),
      schema: {
        tags: ["entities"],
        summary: "List entities",
        params: modelParameters,
        querystring: entitiesAtQuery,
        response: { 200: entityList },
      },
    },
    ({ model, query }) => model.json("entities", query).then(answer),
  );

  app.get(
    "/models/:model/entities/:key",
    {
      onRequest: needsOnModel(store, "client"),
      schema: {
        tags: ["entities"],
        summary: "Read an entity or a resource",
        params: modelParameters.extend({ key: z.string().describe("A key, a GlobalId or `#n`, with `#` as `%23`.") }),
        querystring: entityAtQuery,
        response: { 200: entity },
      },
    },
    ({ model, params, query }) => model.json("entity", params.key, query.at).then(answer),
  );

  // A read, but its keys would not fit in an address.
  app.post(
    "/models/:model/delete-preview",
    {
      onRequest,
      schema: {
        tags: ["entities"],
        summary: "List what deleting some entities would take along and leave behind, without deleting them",
        params: modelParameters,
        body: deletePreviewRequest,
        response: { 200: deletePreview },
      },
    },
    ({ model, body }) => model.json("previewDelete", body.keys).then(answer),
  );
}
