import { promisify } from "node:util";
import { gzip } from "node:zlib";
import type { FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import { asBuffer } from "#formats";
import { say } from "#messages/geometry";
import { entityAtQuery, modelName, modelOffset, offsetList, problemError, scene, sceneQuery } from "#protocol";
import type { Api, Parts } from "../../http/api.ts";
import { fileContent } from "../../http/file-content.ts";
import { modelParameters, needsOnModel, needsOnProject, projectParameters } from "../../http/guards.ts";
import { modelIdIn } from "../../project-models.ts";

const tags = ["models"];
const COMPRESSED_FROM = 1024;

async function sendCompressed({ headers }: FastifyRequest, reply: FastifyReply, bytes: Uint8Array): Promise<never> {
  const codings = headers["accept-encoding"] ?? "";
  const compresses = bytes.length >= COMPRESSED_FROM && /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/i.test(codings);
  reply.header("vary", [reply.getHeader("vary") ?? [], "Accept-Encoding"].flat().join(", "));
  if (compresses) reply.header("content-encoding", "gzip");
  return reply.send(compresses ? await promisify(gzip)(bytes, { level: 3 }) : asBuffer(bytes)) as never;
}

export function sceneRoutes(app: Api, { store }: Parts): void {
  const { catalog, geometry, projects } = store;
  const scopeOf = (model: string): { project: string | null; model: string } => ({
    project: catalog.findModelById(model)?.project ?? null,
    model,
  });

  app.get(
    "/models/:model/scene",
    {
      onRequest: needsOnModel(store, "client"),
      schema: {
        tags,
        summary: "List what it takes to draw a model",
        description: "While `pending` is above 0, some elements have no entry in `shapes` yet. Send the request again.",
        params: modelParameters,
        querystring: sceneQuery,
        response: { 200: scene },
      },
    },
    async (request, reply) => {
      const { model, query } = request;
      const { bytes } = await geometry.call("scene", { ...scopeOf(model.id), branch: model.branch, ...query });
      return sendCompressed(request, reply.type("application/json; charset=utf-8"), bytes);
    },
  );

  app.get(
    "/models/:model/meshes/:pack",
    {
      onRequest: needsOnModel(store, "client"),
      schema: {
        tags,
        summary: "Download a pack of meshes that a scene names",
        description: "A pack never changes. A client names a published milestone as `at`, and gets only its meshes.",
        params: modelParameters.extend({ pack: z.string() }),
        querystring: entityAtQuery,
        response: { 200: { description: "The pack", content: { "application/octet-stream": fileContent } } },
      },
    },
    async (request, reply) => {
      const { pack: name } = request.params;
      const isHash = /^[0-9a-f]{64}$/.test(name);
      // A pack mixes the meshes of revisions and branches, and a client may see only what is published.
      const onlyAt = request.principal.role === "client" ? request.query.at : undefined;
      const bytes = isHash && (await geometry.call("pack", { ...scopeOf(request.model.id), name, onlyAt }));
      if (!bytes) throw problemError("not-found", say("noPack"));
      reply.type("application/octet-stream").header("cache-control", "private, max-age=31536000, immutable");
      return sendCompressed(request, reply, bytes);
    },
  );

  app.get(
    "/projects/:project/offsets",
    {
      onRequest: needsOnProject(store, "viewer"),
      schema: { tags, summary: "List the models' offsets", params: projectParameters, response: { 200: offsetList } },
    },
    async ({ params: { project } }) => {
      const { offsets } = await projects.read(project);
      const entries = catalog.modelsOf(project).flatMap(({ id, name }) => {
        const offset = offsets.find(id);
        return offset ? [[name, offset] as const] : [];
      });
      return { offsets: Object.fromEntries(entries) };
    },
  );

  const params = projectParameters.extend({ model: modelName });

  app.put(
    "/projects/:project/offsets/:model",
    {
      onRequest: needsOnProject(store, "admin"),
      schema: {
        tags,
        summary: "Correct where a model stands in its project",
        params,
        body: modelOffset,
        response: { 200: modelOffset },
      },
    },
    async ({ principal, params: { project, model: name }, body: offset }) => {
      const model = modelIdIn(catalog, project, name, "params.model");
      await projects.record(project, principal.user, () => ({ kind: "offset-set", model, name, offset }));
      return offset;
    },
  );

  app.delete(
    "/projects/:project/offsets/:model",
    {
      onRequest: needsOnProject(store, "admin"),
      schema: {
        tags,
        summary: "Remove a model's offset",
        params,
        response: { 204: z.undefined().describe("Removed") },
      },
    },
    async ({ principal, params: { project, model: name } }, reply) => {
      const model = modelIdIn(catalog, project, name, "params.model");
      await projects.record(project, principal.user, ({ offsets }) =>
        offsets.find(model) ? { kind: "offset-set", model, name } : undefined,
      );
      return reply.code(204).send();
    },
  );
}
