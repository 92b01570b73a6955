import { z } from "zod";
import { type ExchangePackage, type ModelToPack, writePackage } from "#formats";
import { didYouMean, type ImportedModel, problemError, projectExportQuery, projectName } from "#protocol";
import { importNotes, importPackage, modelToPack, type PackageImport, type Store } from "#store";
import { authorize } from "../access.ts";
import type { Api, Parts } from "../http/api.ts";
import { attachment, fileName } from "../http/download-name.ts";
import { fileContent } from "../http/file-content.ts";
import { summarizeModel } from "./models.ts";

export function packageRoutes(app: Api, { store }: Parts): void {
  app.get(
    "/projects/:project/export",
    {
      onRequest: async ({ principal }) => authorize(principal, "viewer"),
      schema: {
        tags: ["models"],
        summary: "Export the models of a project, other than archived ones, as an exchange package",
        params: z.object({ project: projectName }),
        querystring: projectExportQuery,
        response: { 200: { description: "The package", content: { "application/zip": fileContent } } },
      },
    },
    async ({ params: { project }, query, principal }, reply) => {
      const { fileType = "EXPRESS", author = principal.user, version = "1" } = query;
      await store.catalog.refresh();
      const models: ModelToPack[] = [];
      const members = store.catalog.listModels().filter((entry) => entry.project?.normalize() === project.normalize());
      for (const entry of members.filter(({ archived }) => !archived)) {
        const model = await store.modelById(entry.id);
        models.push(await modelToPack(store, model, { name: entry.name, fileType, revision: model.state.revision }));
      }
      if (models.length === 0) {
        const others = store.catalog.listModels().flatMap((entry) => (entry.archived ? [] : (entry.project ?? [])));
        const detail = `The project ${JSON.stringify(project)} has no models, or only archived ones.`;
        throw problemError("not-found", detail + didYouMean(project, new Set(others)));
      }
      return reply
        .type("application/zip")
        .header("content-disposition", attachment(`${fileName(project)}.zip`))
        .header("ifcsync-archived-left-out", members.length - models.length)
        .send(writePackage({ author, version, fileType, project, models }));
    },
  );
}

export async function receivePackage(
  store: Store,
  received: ExchangePackage,
  request: PackageImport,
): Promise<ImportedModel> {
  const entries = await importPackage(store, received, request);
  const summaries = await Promise.all(entries.map((entry) => summarizeModel(store, entry)));
  const models = received.models.map(({ attachments, origin }, index) => ({
    ...summaries[index],
    attachments: attachments.length,
    origin,
  }));
  const { findings, header, verified } = received;
  return { ...summaries[0], ...(await importNotes(store, entries)), findings, package: { header, verified, models } };
}
