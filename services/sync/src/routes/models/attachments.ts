import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { asBuffer } from "#formats";
import {
  addAttachmentQuery,
  attachmentList,
  attachmentName,
  attachmentQuery,
  attachmentsQuery,
  commit,
  removeAttachmentQuery,
} from "#protocol";
import { moved } from "#store";
import type { Api, Parts } from "../../http/api.ts";
import { readBody } from "../../http/body.ts";
import { attachment } from "../../http/download-name.ts";
import { fileContent } from "../../http/file-content.ts";
import { authorOf, checkNotRevoked, modelParameters, needsOnModel } from "../../http/guards.ts";

const tags = ["attachments"];
const params = modelParameters.extend({ name: attachmentName });

export function attachmentRoutes(app: Api, { store, limits, rateLimiter }: Parts): void {
  const editor = [
    needsOnModel(store, "editor"),
    async ({ principal }: FastifyRequest) => rateLimiter.take(principal.user),
  ];

  app.get(
    "/models/:model/attachments",
    {
      onRequest: needsOnModel(store, "client"),
      schema: {
        tags,
        summary: "List the attachments",
        params: modelParameters,
        querystring: attachmentsQuery,
        response: { 200: attachmentList },
      },
    },
    ({ model, query }) => model.call("attachments", query),
  );

  app.get(
    "/models/:model/attachments/:name",
    {
      onRequest: needsOnModel(store, "client"),
      schema: {
        tags,
        summary: "Download an attachment",
        params,
        querystring: attachmentQuery,
        response: { 200: { description: "As it was attached", content: { "application/octet-stream": fileContent } } },
      },
    },
    async ({ model, params: { name }, query }, reply) => {
      const { hash, bytes } = await model.call("attachment", name, query.at);
      // Under its own type, a browser would run the scripts of an HTML or SVG file with the editor's origin.
      return reply
        .type("application/octet-stream")
        .header("content-disposition", attachment(name))
        .header("content-security-policy", "default-src 'none'; sandbox")
        .header("etag", `"${hash}"`)
        .send(asBuffer(bytes));
    },
  );

  app.put(
    "/models/:model/attachments/:name",
    {
      onRequest: editor,
      schema: {
        tags,
        summary: "Attach a file, which is the body, as one commit",
        params,
        querystring: addAttachmentQuery,
        response: { 201: commit, 204: z.undefined().describe("The model has it already") },
      },
    },
    async (request, reply) => {
      const { entity, replace, keepBoth, message } = request.query;
      const bytes = await readBody(request, reply, limits.attachmentBytes);
      checkNotRevoked(store, request.principal);
      const added = {
        name: request.params.name,
        bytes: moved(bytes),
        entities: entity ? [entity] : [],
        replace: replace === "true",
        keepBoth: keepBoth === "true",
      };
      const landed = await request.model.call("attach", added, authorOf(request), message);
      return landed ? reply.code(201).send(landed) : reply.code(204).send();
    },
  );

  app.delete(
    "/models/:model/attachments/:name",
    {
      onRequest: editor,
      schema: {
        tags,
        summary: "Remove an attachment, or untie it from an entity, as one commit",
        params,
        querystring: removeAttachmentQuery,
        response: { 200: commit },
      },
    },
    (request) => request.model.call("detach", request.params.name, request.query, authorOf(request)),
  );
}
