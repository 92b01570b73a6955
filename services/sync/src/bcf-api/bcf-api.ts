import type { FastifyReply, FastifyRequest } from "fastify";
import type { Authenticate } from "../access.ts";
import type { Api, Parts } from "../http/api.ts";
import { auditRequests } from "../http/auditing.ts";
import { discardBody } from "../http/body.ts";
import { needsOnProject, requireToken } from "../http/guards.ts";
import { NO_PARAMETERS } from "../http/openapi.ts";
import { problemOf } from "../http/problems.ts";
import { commentRoutes } from "./comments.ts";
import { documentRoutes } from "./documents.ts";
import { eventRoutes } from "./events.ts";
import { fileRoutes } from "./files.ts";
import { BCF_VERSIONS, currentUserRoutes, discoveryRoutes } from "./foundation.ts";
import { digest } from "./oauth/clients.ts";
import { oauthRoutes } from "./oauth/routes.ts";
import { entityQuery } from "./odata-page.ts";
import { projectListRoute, projectRoutes } from "./projects.ts";
import { topicRoutes } from "./topics.ts";
import { viewpointRoutes } from "./viewpoints.ts";

const PROJECT_ROUTES = [
  projectRoutes,
  topicRoutes,
  commentRoutes,
  viewpointRoutes,
  fileRoutes,
  documentRoutes,
  eventRoutes,
];

/** Tools poll, and an ETag spares them what they have (Foundation API, section 1.2). */
async function answerUnchanged(request: FastifyRequest, reply: FastifyReply, payload: unknown): Promise<unknown> {
  if (request.method !== "GET" || reply.statusCode !== 200) return payload;
  const etag = reply.getHeader("etag") ?? `"${digest(String(payload))}"`;
  reply.headers({ etag, "cache-control": "private, no-cache" });
  if (!request.headers["if-none-match"]?.includes(String(etag))) return payload;
  reply.code(304);
  return null;
}

/** Our problem document, as the plain JSON with a `message` that these APIs prescribe. */
function sendError(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const problem = problemOf(error, request);
  if (problem.status === 401) reply.header("www-authenticate", "Bearer");
  if (problem.retryAfter !== undefined) reply.header("retry-after", Math.max(1, Math.ceil(problem.retryAfter)));
  reply.removeHeader("content-disposition");
  discardBody(request, reply);
  reply
    .code(problem.status)
    .type("application/json; charset=utf-8")
    .send(JSON.stringify({ message: problem.detail, ...problem }));
}

/** buildingSMART's Foundation API and BCF API. They have specifications of their own, so OpenAPI leaves them out. */
export async function bcfApi(app: Api, parts: Parts, authenticate: Authenticate): Promise<void> {
  await app.register(async (open: Api) => {
    open.addHook("onRoute", (route) => {
      const isBare = route.schema?.querystring === NO_PARAMETERS;
      route.schema = { ...route.schema, ...(isBare && { querystring: entityQuery }), hide: true };
      route.config = { ...route.config, forBcfTools: true };
    });
    open.setErrorHandler(sendError);
    discoveryRoutes(open);
    oauthRoutes(open, parts, authenticate);
    await open.register(async (signedIn: Api) => {
      requireToken(signedIn, parts.store, authenticate);
      auditRequests(signedIn, parts.store);
      signedIn.addHook("onSend", answerUnchanged);
      currentUserRoutes(signedIn);
      for (const version of BCF_VERSIONS) {
        const prefix = `/bcf/${version}/projects`;
        projectListRoute(signedIn, parts, prefix);
        await signedIn.register(
          async (project: Api) => {
            project.addHook("onRequest", needsOnProject(parts.store, "viewer"));
            project.addHook("onRequest", async ({ method, principal }) => {
              if (method !== "GET" && method !== "HEAD") parts.rateLimiter.take(principal.user);
            });
            for (const addRoutes of PROJECT_ROUTES) addRoutes(project, parts, version);
          },
          { prefix: `${prefix}/:project` },
        );
      }
    });
  });
}
