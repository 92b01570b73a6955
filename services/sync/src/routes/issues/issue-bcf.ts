import { z } from "zod";
import { MAX_BCF_BYTES } from "#formats";
import { bcfImport, issuesQuery } from "#protocol";
import type { Api, Parts } from "../../http/api.ts";
import { readUpload } from "../../http/body.ts";
import { attachment, fileName } from "../../http/download-name.ts";
import { fileContent } from "../../http/file-content.ts";
import { needsOnProject, projectParameters } from "../../http/guards.ts";
import { exportBcf } from "../../issues/bcf-export.ts";
import { importBcf } from "../../issues/bcf-import.ts";
import { lateDrawing } from "../../issues/late-drawing.ts";
import { requestedFilter } from "../../issues/requests.ts";
import { issueScope } from "../../issues/scope.ts";

const BCF = "/projects/:project/issues/bcf";
const exportQuery = issuesQuery
  .omit({ limit: true, after: true, key: true })
  .extend({ version: z.enum(["2.1", "3.0"]).optional().describe("2.1 by default, which more tools read.") });

export function issueBcfRoutes(app: Api, { store, limits }: Parts): void {
  const common = { tags: ["issues"], params: projectParameters };
  const drawLater = lateDrawing(app);

  app.post(
    BCF,
    {
      onRequest: needsOnProject(store, "editor"),
      schema: {
        ...common,
        summary: "Merge a BCF 2.1 or 3.0 file into the issues, by GUID",
        description: "The body is the file's bytes. All of it lands or nothing does. 201 means that issues were added.",
        response: { 200: bcfImport, 201: bcfImport },
      },
    },
    async (request, reply) => {
      const scope = issueScope(store, request.params.project, request.principal);
      const { upload, release } = await readUpload(store, request, reply, Math.min(limits.uploadBytes, MAX_BCF_BYTES));
      const { ids, ...outcome } = await importBcf(store, scope, upload).finally(release);
      const { issues } = await store.projects.read(scope.project);
      const unpinned = ids.flatMap((id) => {
        const issue = issues.find(id);
        const viewpoint = issue?.viewpoints.find(({ view }) => view.selection);
        return issue && viewpoint && issue.elements.length > 0 && !issue.point
          ? { issue: id, viewpoint: viewpoint.id }
          : [];
      });
      drawLater(scope, unpinned);
      return reply.code(outcome.added > 0 ? 201 : 200).send(outcome);
    },
  );

  app.get(
    BCF,
    {
      onRequest: needsOnProject(store, "viewer"),
      schema: {
        ...common,
        summary: "Export the issues as a BCF file",
        querystring: exportQuery,
        response: { 200: { description: "The file", content: { "application/zip": fileContent } } },
      },
    },
    async ({ principal, params: { project }, query: { version = "2.1", ...values } }, reply) => {
      const scope = issueScope(store, project, principal);
      const filter = requestedFilter(scope, values);
      const file = await exportBcf(scope, version, filter);
      return reply
        .type("application/zip")
        .header("content-disposition", attachment(`${fileName(project)}.bcf`))
        .send(file);
    },
  );
}
