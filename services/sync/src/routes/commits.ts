import type { FastifyRequest } from "fastify";
import { z } from "zod";
import {
  type Commit,
  commit,
  commitList,
  commitsQuery,
  postedCommit,
  problemError,
  revisionParameter,
} from "#protocol";
import type { LiveModel } from "#store";
import type { Api, Parts } from "../http/api.ts";
import { authorOf, modelParameters, needsOnModel, permittedModel } from "../http/guards.ts";
import { pageSize } from "../http/page.ts";

const COMMITS_PER_READ = 100;
const CHANGES_PER_PAGE = 50_000;

export function commitRoutes(app: Api, { store, limits, rateLimiter }: Parts): void {
  app.post(
    "/models/:model/commits",
    {
      onRequest: [needsOnModel(store, "editor"), async ({ principal }) => rateLimiter.take(principal.user)],
      preValidation: async (request) => checkOpCount(request, limits.opsPerCommit),
      schema: {
        tags: ["commits"],
        summary: "Commit ops, all or none",
        params: modelParameters,
        body: postedCommit,
        response: { 201: commit },
      },
    },
    async (request, reply) => {
      const { application, ...wanted } = request.body;
      const landed = await request.model.commit(wanted, authorOf(request, application));
      const location = `/v1/models/${encodeURIComponent(request.params.model)}/commits/${landed.commit.revision}`;
      return reply.code(201).header("location", location).send(landed.commit);
    },
  );

  app.get(
    "/models/:model/commits",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: {
        tags: ["commits"],
        summary: "List commits, oldest first",
        params: modelParameters,
        querystring: commitsQuery,
        response: { 200: commitList },
      },
    },
    async ({ model, query }) => {
      const commits = await readPage(model, query.after ?? 0, pageSize(query.limit));
      const last = commits.at(-1)?.revision;
      return { commits, next: last !== undefined && last < model.state.revision ? last : undefined };
    },
  );

  app.get(
    "/models/:model/commits/:revision",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: {
        tags: ["commits"],
        summary: "Read a commit",
        params: modelParameters.extend({ revision: revisionParameter }),
        response: { 200: commit },
      },
    },
    async ({ model, params: { revision } }) => {
      const [landed] = revision > 0 ? await model.read(revision - 1, 1) : [];
      if (landed) return landed.commit;
      throw problemError("not-found", `The model has revisions 1 to ${model.state.revision}, and not ${revision}.`);
    },
  );

  // An upgrade never gets here: this describes the socket, and answers whoever asks for it without one.
  const description = "The token and the protocol version go in the first message.";
  const response = { 101: z.undefined().describe("A WebSocket") };
  app.get(
    "/models/:model/sync",
    { schema: { tags: ["commits"], summary: "Edit and follow live", description, params: modelParameters, response } },
    ({ principal, params }) => {
      permittedModel(store, principal, "viewer", params.model);
      throw problemError("bad-request", "This route is a WebSocket. A proxy must pass on the Upgrade header.");
    },
  );
}

/** One commit can hold tens of thousands of changes, so a page of large ones ends early. */
async function readPage(model: LiveModel, after: number, size: number): Promise<Commit[]> {
  const commits: Commit[] = [];
  let changes = 0;
  while (commits.length < size && after + commits.length < model.state.revision) {
    for (const landed of await model.read(after + commits.length, Math.min(size - commits.length, COMMITS_PER_READ))) {
      commits.push(landed.commit);
      changes += landed.commit.changes.length;
      if (changes >= CHANGES_PER_PAGE) return commits;
    }
  }
  return commits;
}

/** Before the schema, which would check every op first. */
function checkOpCount({ body }: FastifyRequest, limit: number): void {
  const ops = typeof body === "object" && body !== null && "ops" in body ? body.ops : undefined;
  if (Array.isArray(ops) && ops.length > limit) {
    throw problemError("too-large", `The commit has ${ops.length} ops, and the limit is ${limit}.`);
  }
}
