import { auditVerification, verification, verifyQuery } from "#protocol";
import { verifyAudit, verifyProject } from "#store";
import { authorize } from "../../access.ts";
import type { Api, Parts } from "../../http/api.ts";
import { modelParameters, needsOnModel, needsOnProject, permittedModel, projectParameters } from "../../http/guards.ts";

export function verifyRoutes(app: Api, { store }: Parts): void {
  app.get(
    "/models/:model/verify",
    {
      onRequest: needsOnModel(store, "viewer"),
      // Answering HEAD would read the whole log for nothing.
      exposeHeadRoute: false,
      schema: {
        tags: ["history"],
        summary: "Check the hash chain, and the imported and pushed files",
        description: "A damaged log answers 200 too, with `ok` false and the first bad revision.",
        params: modelParameters,
        querystring: verifyQuery,
        response: { 200: verification },
      },
    },
    async ({ principal, params, query }, reply) => {
      reply.header("cache-control", "no-store");
      const entry = permittedModel(store, principal, "viewer", params.model);
      return store.models.handle(entry.id).call("verify", entry, query.head);
    },
  );

  app.get(
    "/projects/:project/verify",
    {
      onRequest: needsOnProject(store, "viewer"),
      exposeHeadRoute: false,
      schema: {
        tags: ["history"],
        summary: "Check the hash chain of a project's own records",
        params: projectParameters,
        response: { 200: auditVerification },
      },
    },
    ({ params }, reply) => {
      reply.header("cache-control", "no-store");
      return verifyProject(store, params.project);
    },
  );

  app.get(
    "/audit/verify",
    {
      onRequest: async ({ principal }) => authorize(principal, "admin"),
      exposeHeadRoute: false,
      schema: {
        tags: ["history"],
        summary: "Check the hash chain of the record of refusals and administrative acts",
        response: { 200: auditVerification },
      },
    },
    (_request, reply) => {
      reply.header("cache-control", "no-store");
      return verifyAudit(store);
    },
  );
}
