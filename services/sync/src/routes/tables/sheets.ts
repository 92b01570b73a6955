import { MAX_SHEET_BYTES } from "#formats";
import { cellEdits, cellEditsRequest, sheetCommit, sheetQuery, sheetReport } from "#protocol";
import { moved, newId } from "#store";
import { answer } from "../../http/answer.ts";
import type { Api, Parts } from "../../http/api.ts";
import { readUpload } from "../../http/body.ts";
import { authorOf, modelParameters, needsOnModel } from "../../http/guards.ts";

export function sheetRoutes(app: Api, { store, limits, rateLimiter }: Parts): void {
  app.post(
    "/models/:model/sheets",
    {
      onRequest: [needsOnModel(store, "editor"), async ({ principal }) => rateLimiter.take(principal.user)],
      schema: {
        tags: ["tables"],
        summary: "Merge the changed cells of a sheet, as one commit",
        description:
          "The body is the bytes of an xlsx or CSV file. 200 answers a dry run, and a sheet with nothing to land. 409 and 422 list the `cells` that cannot land, and with `skip` the rest does.",
        params: modelParameters,
        querystring: sheetQuery,
        response: { 200: sheetReport, 201: sheetCommit },
      },
    },
    async (request, reply) => {
      const { model, params, query } = request;
      const { upload, release } = await readUpload(
        store,
        request,
        reply,
        Math.min(limits.uploadBytes, MAX_SHEET_BYTES),
      );
      const { name } = store.catalog.findModelById(model.id) ?? { name: params.model };
      const wanted = { ...query, id: query.id ?? newId(store.environment), name, author: authorOf(request) };
      const outcome = await model.json("pushSheet", moved(upload), wanted).finally(release);
      return reply.code(outcome.revision === undefined ? 200 : 201).send(answer(outcome));
    },
  );

  app.post(
    "/models/:model/cell-edits",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: {
        tags: ["tables"],
        summary: "Turn typed or pasted cells into ops",
        description: "It changes nothing. Commit the ops with `revision` as their base.",
        params: modelParameters,
        body: cellEditsRequest,
        response: { 200: cellEdits },
      },
    },
    (request) => request.model.json("cellEdits", request.body, authorOf(request)).then(answer),
  );
}
