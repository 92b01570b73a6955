import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { say as sayModels } from "#messages/models";
import { say } from "#messages/projects";
import { BRANCH_ID_HEADER, branchParameter, MAIN, problemError } from "#protocol";
import { requireBranch, type ServiceStore } from "#store";
import type { Api } from "./api.ts";

const OF_MODEL = /^(GET|HEAD) \/v1\/models\/:model$|^\w+ \/v1\/models\/:model\//;
/** They are about a model with all its branches. So are its rules and waivers, which no merge brings over. */
const OF_WHOLE_MODEL =
  /^\w+ \/v1\/models\/:model\/(branches|policy|webhooks|audit|verify|rebuild)\b|^(PUT|PATCH|DELETE) .*\/rules\/|^(POST|DELETE) .*\/waivers$/;

const takesBranch = ({ method, url }: { method: string | string[]; url?: string }): boolean =>
  OF_MODEL.test(`${method} ${url}`) && !OF_WHOLE_MODEL.test(`${method} ${url}`);

/**
 * Gives `branch` to each route that reads or edits a model. Its handler never sees the parameter: `request.model` is
 * then the branch. It must come before the routes, and after the hooks that decide who may know of the model.
 */
export function acceptBranchParameter(app: Api, store: ServiceStore): void {
  app.addHook("onRoute", (route) => {
    if (!takesBranch(route)) return;
    const query = route.schema?.querystring;
    if (!(query instanceof z.ZodObject)) throw new Error(`The query of ${route.url} is no object`);
    route.schema = { ...route.schema, querystring: query.safeExtend({ branch: branchParameter }) };
  });
  app.addHook("preHandler", (request) => turnToBranch(store, request));
  app.addHook("onSend", async (request, reply) => {
    const location = request.model?.branch && reply.getHeader("location");
    if (typeof location !== "string" || !location.startsWith("/v1/models/")) return;
    const name = store.catalog.branches.findById(request.model.branch ?? "")?.name;
    if (name) reply.header("location", `${location}?branch=${encodeURIComponent(name)}`);
  });
}

async function turnToBranch({ catalog, models }: ServiceStore, request: FastifyRequest): Promise<void> {
  const { branch, ...rest } = request.query as { branch?: string };
  if (branch === undefined || !request.model || !takesBranch(request.routeOptions)) return;
  request.query = rest;
  if (branch === MAIN) return;
  if (request.principal.role === "client") {
    throw problemError("forbidden", say("clientNoBranch"));
  }
  await catalog.refresh();
  const { id } = request.model;
  const given = request.headers[BRANCH_ID_HEADER];
  const entry = typeof given === "string" ? catalog.branches.findById(given) : requireBranch(catalog, id, branch);
  if (entry?.model !== id) throw problemError("not-found", sayModels("unknownBranchId"));
  request.model = models.handle(id, entry.id);
}
