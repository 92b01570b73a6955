import { z } from "zod";
import { inSlices } from "#formats";
import { keysUsing, readShapes } from "#model";
import { MAX_SELECTION, shapes, shapesRequest } from "#protocol";
import type { Api, Parts } from "../http/api.ts";
import { modelParameters, needsOnModel } from "../http/guards.ts";
import { entityOf } from "./entities.ts";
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
    async ({ model, params }) => {
      const { key } = entityOf(model.state, params.key);
      // A copy, since commits land between the slices.
      const { graph } = model.state.sibling(model.state.snapshot());
      return { products: await inSlices(keysUsing(graph, key, MAX_SELECTION)) };
    },
  );
}
