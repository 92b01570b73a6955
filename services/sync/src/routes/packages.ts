import { z } from "zod";
import type { FileType } from "#formats";
import { type ModelToPack, writePackage } from "#formats";
import { didYouMean, problemError, projectExportQuery, projectName } from "#protocol";
import { type ModelHandle, modelToPack, streamOfDownload } from "#store";
import { authorize } from "../access.ts";
import type { Api, Parts } from "../http/api.ts";
import { attachment, fileName } from "../http/download-name.ts";
import { fileContent } from "../http/file-content.ts";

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
        models.push(await newestRevision(store.models.handle(entry.id), entry.name, fileType));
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

async function newestRevision(model: ModelHandle, name: string, fileType: FileType): Promise<ModelToPack> {
  const listing = await model.call("packageListing");
  const { revision } = listing.origin;
  return modelToPack(listing, {
    name,
    fileType,
    pieces: async () => streamOfDownload(await model.call("packageFile", revision, fileType)).toArray(),
    attachment: async (file) => (await model.call("attachment", file, String(revision))).bytes,
  });
}
