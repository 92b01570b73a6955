import { Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { bounded, writePackage, zipModel } from "#formats";
import { exportAtQuery, problemError } from "#protocol";
import { asIfcXml, exportRevision, imagesOf, modelToPack, resolveRevision } from "#store";
import type { Api, Parts } from "../http/api.ts";
import { attachment, fileName } from "../http/download-name.ts";
import { fileContent } from "../http/file-content.ts";
import { modelParameters, needsOnModel } from "../http/guards.ts";
import { revisionOf } from "./revisions.ts";

export function exportRoutes(app: Api, { store }: Parts): void {
  app.get(
    "/models/:model/export",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: {
        tags: ["models"],
        summary: "Export a revision",
        params: modelParameters,
        querystring: exportAtQuery,
        response: {
          200: {
            description: "The file",
            content: {
              "application/x-step": fileContent,
              "application/xml": fileContent,
              "application/zip": fileContent,
            },
          },
        },
      },
    },
    async (request, reply) => {
      const { model, query } = request;
      const { format } = query;
      const revision = await revisionOf(model, query.at);
      const since = query.since === undefined ? undefined : await resolveRevision(model, query.since);
      const name = fileName(request.params.model);
      const wanted = { revision, since, deleted: query.deleted === "true" };
      if (format === "package") {
        const { fileType = "EXPRESS", author = request.principal.user, version = String(revision) } = query;
        const models = [await modelToPack(store, model, { ...wanted, name: request.params.model, fileType })];
        reply.header("content-disposition", attachment(`${name}.zip`)).header("ifcsync-revision", revision);
        return reply.type("application/zip").send(writePackage({ author, version, fileType, models }));
      }
      if (query.fileType ?? query.author ?? query.version) {
        throw problemError("bad-request", "fileType, author and version need format=package.");
      }
      const pieces = await exportRevision(model, wanted);
      reply.header("content-disposition", attachment(`${name}.${format}`)).header("ifcsync-revision", revision);
      if (format === "ifczip") {
        return reply.type("application/zip").send(zipModel(name, pieces, await imagesOf(store, model, revision)));
      }
      if (format === "ifcxml") {
        const xml = await asIfcXml(pieces, model.state.file.encoding);
        return reply.type("application/xml").send(Readable.from(inTurns(xml), { objectMode: false }));
      }
      const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
      return reply
        .type("application/x-step")
        .header("content-length", length)
        .send(Readable.from(inTurns(bounded(pieces))));
    },
  );
}

/** A fast receiver never makes the stream wait, and other requests need their turn. */
async function* inTurns(pieces: Iterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for (const piece of pieces) yield await setImmediate(piece);
}
