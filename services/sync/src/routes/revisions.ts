import { z } from "zod";
import { inSlices } from "#formats";
import { diffStates, type ModelState } from "#model";
import {
  diff,
  diffQuery,
  namedRevision,
  nameList,
  nameRequest,
  problemError,
  revisionName,
  tokensQuery,
} from "#protocol";
import { type LiveModel, nameRevision, removeRevisionName, resolveRevision, revisionNames, stateAt } from "#store";
import type { Api, Parts } from "../http/api.ts";
import { authorOf, modelParameters, needsOnModel } from "../http/guards.ts";
import { page, pageSize } from "../http/page.ts";

const tags = ["revisions"];
const params = modelParameters.extend({ name: revisionName });

/** The newest unless `text` says otherwise. */
export async function revisionOf(model: LiveModel, text: string | undefined): Promise<number> {
  return text === undefined ? model.state.revision : resolveRevision(model, text);
}

export async function stateOf(model: LiveModel, at: string | undefined): Promise<ModelState> {
  return at === undefined ? model.state : stateAt(model, await resolveRevision(model, at));
}

export function revisionRoutes(app: Api, { store, rateLimiter }: Parts): void {
  const viewer = needsOnModel(store, "viewer");

  app.get(
    "/models/:model/diff",
    {
      onRequest: viewer,
      schema: {
        tags,
        summary: "List what differs between two revisions",
        params: modelParameters,
        querystring: diffQuery,
        response: { 200: diff },
      },
    },
    async ({ model, query }) => {
      // A later page compares the same two revisions, whatever has landed since.
      const [from, to, start] = query.after
        ? readCursor(query.after)
        : [await resolveRevision(model, query.from), await revisionOf(model, query.to), 0];
      checkContinues("from", query.from, from);
      checkContinues("to", query.to, to);
      const [before, after] = await Promise.all([stateAt(model, from), stateAt(model, to)]);
      const changes = await inSlices(diffStates(before, after));
      const end = start + pageSize(query.limit);
      const next = end < changes.length ? `${from}-${to}-${end}` : undefined;
      return { from, to, changes: changes.slice(start, end), next };
    },
  );

  app.get(
    "/models/:model/names",
    {
      onRequest: viewer,
      schema: {
        tags,
        summary: "List the names of revisions",
        params: modelParameters,
        querystring: tokensQuery,
        response: { 200: nameList },
      },
    },
    ({ model, query }) => {
      const { items, next } = page(revisionNames(model.state), ({ name }) => name, query);
      return { names: items, next };
    },
  );

  app.put(
    "/models/:model/names/:name",
    {
      onRequest: [needsOnModel(store, "editor"), async ({ principal }) => rateLimiter.take(principal.user)],
      schema: { tags, summary: "Name a revision", params, body: nameRequest, response: { 200: namedRevision } },
    },
    async (request) => {
      const { model, params, body } = request;
      return nameRevision(model, params.name, await revisionOf(model, body.revision?.toString()), authorOf(request));
    },
  );

  app.delete(
    "/models/:model/names/:name",
    {
      onRequest: needsOnModel(store, "admin"),
      schema: {
        tags,
        summary: "Remove a revision's name",
        params,
        response: { 204: z.undefined().describe("Removed") },
      },
    },
    async (request, reply) => {
      await removeRevisionName(request.model, request.params.name, authorOf(request));
      return reply.code(204).send();
    },
  );
}

/** A name or a time may stand for another revision by now. A number cannot. */
function checkContinues(name: string, given: string | undefined, compared: number): void {
  if (given === undefined || !/^\d+$/.test(given) || Number(given) === compared) return;
  throw problemError("bad-request", `after: it continues a comparison ${name} revision ${compared}, and not ${given}`);
}

function readCursor(cursor: string): number[] {
  if (/^\d+-\d+-\d+$/.test(cursor)) return cursor.split("-").map(Number);
  throw problemError("bad-request", `after: '${cursor}' is not the 'next' of a page`);
}
