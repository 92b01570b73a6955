import swagger from "@fastify/swagger";
import type { FastifyInstance } from "fastify";
import { jsonSchemaTransform, jsonSchemaTransformObject } from "fastify-type-provider-zod";
import { z } from "zod";
import { problem } from "#protocol";

const failure = { description: "A problem document", content: { "application/problem+json": { schema: problem } } };
const fileBody = { required: true, content: { "*/*": { schema: { type: "string", format: "binary" } } } } as const;
const UPLOADS = [
  ["put", "/v1/models/{model}"],
  ["put", "/v1/models/{model}/rules/ids/{name}"],
  ["put", "/v1/models/{model}/attachments/{name}"],
  ["post", "/v1/models/{model}/pushes"],
] as const;

/** The query of a route that declares none. */
export const NO_PARAMETERS = z.strictObject({});

/** Must come before the routes, whose schemas it collects. */
export async function describeRoutes(app: FastifyInstance): Promise<void> {
  app.addHook("onRoute", (route) => {
    const response = { ...(route.schema?.response ?? {}), default: failure };
    // A parameter that is not known must not pass for one that was obeyed.
    route.schema = { querystring: NO_PARAMETERS, ...route.schema, response };
  });
  await app.register(swagger, {
    openapi: {
      openapi: "3.1.0",
      info: { title: "ifcsync", version: "1", description: "Edit one IFC model together, live." },
      components: { securitySchemes: { token: { type: "http", scheme: "bearer" } } },
      security: [{ token: [] }],
    },
    transform: jsonSchemaTransform,
    transformObject: (source) => {
      const document = jsonSchemaTransformObject(source);
      // As a route's body schema, it would be read as JSON.
      for (const [method, path] of UPLOADS) {
        Object.assign(document.paths?.[path]?.[method] ?? {}, { requestBody: fileBody });
      }
      return document;
    },
  });
}
