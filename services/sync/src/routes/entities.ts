import { z } from "zod";
import { type ModelState, previewDelete } from "#model";
import {
  deletePreview,
  deletePreviewRequest,
  type Entity,
  entitiesAtQuery,
  entity,
  entityAtQuery,
  entityList,
  problemError,
} from "#protocol";
import type { Api, Parts } from "../http/api.ts";
import { modelParameters, needsOnModel } from "../http/guards.ts";
import { pageSize } from "../http/page.ts";
import { stateOf } from "./revisions.ts";

export function entityRoutes(app: Api, { store }: Parts): void {
  const onRequest = needsOnModel(store, "viewer");

  app.get(
    "/models/:model/entities",
    {
      onRequest,
      schema: {
        tags: ["entities"],
        summary: "List entities",
        params: modelParameters,
        querystring: entitiesAtQuery,
        response: { 200: entityList },
      },
    },
    async ({ model, query }) => (await stateOf(model, query.at)).entities({ ...query, limit: pageSize(query.limit) }),
  );

  app.get(
    "/models/:model/entities/:key",
    {
      onRequest,
      schema: {
        tags: ["entities"],
        summary: "Read an entity or a resource",
        params: modelParameters.extend({ key: z.string().describe("A key, a GlobalId or `#n`, with `#` as `%23`.") }),
        querystring: entityAtQuery,
        response: { 200: entity },
      },
    },
    async ({ model, params, query }) => entityOf(await stateOf(model, query.at), params.key),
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
    ({ model, body }) => previewDelete(model.state, body.keys),
  );
}

export function entityOf(state: ModelState, key: string): Entity {
  const found = state.entity(key);
  if (found) return found;
  const hint = key === "" ? " In an address, # is written %23." : "";
  throw problemError("not-found", `Revision ${state.revision} of the model has no entity "${key}".${hint}`);
}
