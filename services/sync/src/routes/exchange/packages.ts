import { type FileType, type ModelToPack, milestoneHash, writePackage } from "#formats";
import type { GlbModel } from "#geometry";
import { say } from "#messages/projects";
import { didYouMean, problemError, projectExportQuery } from "#protocol";
import { type ModelHandle, milestoneAt, modelsAt, modelToPack, streamOfDownload } from "#store";
import type { Api, Parts } from "../../http/api.ts";
import { attachment, fileName } from "../../http/download-name.ts";
import { fileContent } from "../../http/file-content.ts";
import { needsOnProject, projectParameters, projectsOf } from "../../http/guards.ts";
import { checkGlbQuery, GLB_TYPE, glbModel, sendGlb } from "../geometry/glb.ts";

export function packageRoutes(app: Api, { store }: Parts): void {
  const { catalog } = store;
  app.get(
    "/projects/:project/export",
    {
      onRequest: needsOnProject(store, "client"),
      schema: {
        tags: ["models"],
        summary: "Export the models of a project, other than archived ones, as an exchange package or a glb",
        description: "At a milestone, the package has the models that it pins, and carries its approvals.",
        params: projectParameters,
        querystring: projectExportQuery,
        response: {
          200: { description: "The file", content: { "application/zip": fileContent, [GLB_TYPE]: fileContent } },
        },
      },
    },
    async ({ params, query, principal }, reply) => {
      const pinned = await milestoneAt(store, params.project, query.at, principal.role);
      // At a milestone, nothing in the package depends on who asks, or on how they spell the project.
      const project = (pinned && catalog.projects.find(params.project)?.name) ?? params.project;
      const { fileType = "EXPRESS", author = pinned?.by ?? principal.user, version = pinned?.name ?? "1" } = query;
      const all = pinned ? modelsAt(store, pinned) : catalog.modelsOf(project);
      const chosen = all.filter(({ archived }) => pinned || !archived);
      if (chosen.length === 0) {
        const others = projectsOf(catalog, principal).filter((other) => other !== project);
        const detail = say("noModels", { project: JSON.stringify(project) });
        throw problemError("not-found", detail + didYouMean(project, others));
      }
      const title = pinned ? `${project} ${pinned.name}` : project;
      const leftOut = { "ifcsync-archived-left-out": all.length - chosen.length };
      if (query.format === "glb") {
        checkGlbQuery(query);
        const meshed: GlbModel[] = [];
        for (const { id, name } of chosen) meshed.push(await glbModel(store, { id, name }, query.at));
        return sendGlb(reply.headers(leftOut), title, meshed);
      }
      const models: ModelToPack[] = [];
      for (const { id, name } of chosen) {
        models.push(await packed(store.models.handle(id), name, fileType, query.at));
      }
      const milestone = pinned && { ...pinned, hash: milestoneHash(pinned) };
      return reply
        .type("application/zip")
        .header("content-disposition", attachment(`${fileName(title)}.zip`))
        .headers(leftOut)
        .send(writePackage({ author, version, fileType, project, milestone, models }));
    },
  );
}

async function packed(model: ModelHandle, name: string, fileType: FileType, at?: string): Promise<ModelToPack> {
  const listing = await model.call("packageListing", at);
  const { revision } = listing.origin;
  return modelToPack(listing, {
    name,
    fileType,
    pieces: async () => streamOfDownload(await model.call("packageFile", revision, fileType)).toArray(),
    attachment: async (file) => (await model.call("attachment", file, String(revision))).bytes,
  });
}
