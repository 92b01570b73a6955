import { z } from "zod";
import { MAX_SELECTION, shapes, shapesRequest } from "#protocol";
import { answer } from "../../http/answer.ts";
import type { Api, Parts } from "../../http/api.ts";
import { modelParameters, needsOnModel } from "../../http/guards.ts";

export function shapeRoutes(app: Api, { store }: Parts): void {
  // A read, but its keys would not fit in an address.
  app.post(
    "/models/:model/shapes",
    {
      onRequest: needsOnModel(store, "client"),
      schema: {
        tags: ["models"],
        summary: "List the products that have a body, and export some of them for drawing",
        params: modelParameters,
        body: shapesRequest,
        response: { 200: shapes },
      },
    },
    ({ model, body }) => model.json("shapes", body).then(answer),
  );

  app.get(
    "/models/:model/entities/:key/products",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: {
        tags: ["entities"],
        summary: "List the products that use a property set, a relationship, a type or a resource",
        params: modelParameters.extend({ key: z.string() }),
        querystring: z.strictObject({}),
        response: { 200: z.object({ products: z.array(z.string()).describe(`At most ${MAX_SELECTION} keys.`) }) },
      },
    },
    ({ model, params }) => model.call("products", params.key),
  );
}
