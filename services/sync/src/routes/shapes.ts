import { readShapes } from "#model";
import { shapes, shapesRequest } from "#protocol";
import type { Api, Parts } from "../http/api.ts";
import { modelParameters, needsOnModel } from "../http/guards.ts";
import { stateOf } from "./revisions.ts";

export function shapeRoutes(app: Api, { store }: Parts): void {
  // A read, but its keys would not fit in an address.
  app.post(
    "/models/:model/shapes",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: {
        tags: ["models"],
        summary: "List the products that have a body, and export some of them for drawing",
        params: modelParameters,
        body: shapesRequest,
        response: { 200: shapes },
      },
    },
    async ({ model, body }) => readShapes(await stateOf(model, body.at?.toString()), body),
  );
}
