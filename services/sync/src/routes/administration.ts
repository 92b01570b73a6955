import { Readable } from "node:stream";
import { z } from "zod";
import { rebuilt } from "#protocol";
import { backupItems, writeBackup } from "#store";
import { authorize } from "../access.ts";
import type { Api, Parts } from "../http/api.ts";
import { fileContent } from "../http/file-content.ts";
import { modelParameters, needsOnModel, permittedModel } from "../http/guards.ts";
import { problemOf } from "../http/problems.ts";

export function administrationRoutes(app: Api, { store }: Parts): void {
  const tags = ["administration"];

  app.get(
    "/backup",
    {
      onRequest: async ({ principal }) => authorize(principal, "admin"),
      // Answering HEAD would read the whole log for nothing.
      exposeHeadRoute: false,
      schema: {
        tags,
        summary: "Back up every model, with its history, and the tokens",
        querystring: z.strictObject({}),
        response: { 200: { description: "The backup", content: { "application/octet-stream": fileContent } } },
      },
    },
    (request, reply) => {
      const pieces = writeBackup(backupItems(store.environment.log), (error) => problemOf(error, request).detail);
      return reply
        .type("application/octet-stream")
        .header("cache-control", "no-store")
        .header("content-disposition", 'attachment; filename="ifcsync.backup"')
        .send(Readable.from(pieces, { objectMode: false }));
    },
  );

  app.post(
    "/models/:model/rebuild",
    {
      onRequest: needsOnModel(store, "admin"),
      schema: {
        tags,
        summary: "Rebuild from the log alone, and compare",
        params: modelParameters,
        body: z.strictObject({}).optional(),
        response: { 200: rebuilt },
      },
    },
    async ({ principal, params }) => {
      const { id, name } = permittedModel(store, principal, "admin", params.model);
      return { model: name, ...(await store.models.handle(id).call("rebuild")) };
    },
  );
}
