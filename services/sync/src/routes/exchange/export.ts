import { exportAtQuery } from "#protocol";
import { streamOfDownload } from "#store";
import type { Api, Parts } from "../../http/api.ts";
import { attachment, fileName } from "../../http/download-name.ts";
import { fileContent } from "../../http/file-content.ts";
import { modelParameters, needsOnModel } from "../../http/guards.ts";
import { checkGlbQuery, GLB_TYPE, glbModel, sendGlb } from "../geometry/glb.ts";

const FORMATS = {
  ifc: ["application/x-step", "ifc"],
  ifcxml: ["application/xml", "ifcxml"],
  ifczip: ["application/zip", "ifczip"],
  package: ["application/zip", "zip"],
};

export function exportRoutes(app: Api, { store }: Parts): void {
  app.get(
    "/models/:model/export",
    {
      onRequest: needsOnModel(store, "client"),
      // The BCF API gives this address as that of a project's file.
      config: { forBcfTools: true },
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
              [GLB_TYPE]: fileContent,
            },
          },
        },
      },
    },
    async ({ model, params, query, principal }, reply) => {
      if (query.format === "glb") {
        checkGlbQuery(query);
        const meshed = await glbModel(store, { id: model.id, branch: model.branch, name: params.model }, query.at);
        return sendGlb(reply.header("ifcsync-revision", meshed.scene.revision), params.model, [meshed]);
      }
      const naming = { name: params.model, fileName: fileName(params.model), user: principal.user };
      const file = await model.call("exportFile", query, naming);
      const [type, extension] = FORMATS[query.format];
      if (file.length !== undefined) reply.header("content-length", file.length);
      if (file.encoding !== undefined) reply.header("ifcsync-encoding", file.encoding);
      return reply
        .type(type)
        .header("content-disposition", attachment(`${naming.fileName}.${extension}`))
        .header("ifcsync-revision", file.revision)
        .send(streamOfDownload(file));
    },
  );
}
