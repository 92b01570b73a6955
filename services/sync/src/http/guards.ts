import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { say } from "#messages/accounts";
import { say as sayModels } from "#messages/models";
import { say as sayProjects } from "#messages/projects";
import type { Author } from "#model";
import { didYouMean, MODEL_ID_HEADER, problemError, projectName } from "#protocol";
import { type Catalog, type ModelEntry, type ModelHandle, noSuchModel, type ServiceStore } from "#store";
import {
  type Authenticate,
  authorize,
  hasRole,
  isMember,
  type Principal,
  principalIn,
  type Rank,
  requireRole,
} from "../access.ts";
import type { Api } from "./api.ts";
import { holdToPublished } from "./published-only.ts";

declare module "fastify" {
  interface FastifyContextConfig {
    /** Excel and Power BI can keep a password, so the route also takes a token as that of HTTP Basic. For GET only. */
    refreshable?: boolean;
    /** The route also takes the token that a BCF tool got by signing in. */
    forBcfTools?: boolean;
  }
  interface FastifyRequest {
    /** On every route under /v1. */
    principal: Principal;
    /** On the routes that have the guard `needsOnModel`. */
    model: ModelHandle;
  }
}

/** For `onRequest`, so that it runs before any of the body is read. */
type Guard = (request: FastifyRequest) => Promise<void>;

export const modelParameters = z.object({ model: z.string().describe("The model's name.") });

export function requireToken(app: Api, store: ServiceStore, authenticate: Authenticate): void {
  app.decorateRequest("principal");
  app.decorateRequest("model");
  app.addHook("onRequest", async (request) => {
    const token = tokenOf(request);
    if (!token) throw problemError("unauthorized", say("sendToken"));
    request.principal = await authenticate(token, { forBcfTools: request.routeOptions.config.forBcfTools });
    followModelId(store, request);
  });
  app.addHook("preHandler", async (request) => {
    checkNotRevoked(store, request.principal);
    await holdToPublished(store, request);
  });
}

function tokenOf({ headers, routeOptions }: FastifyRequest): string | undefined {
  const [, scheme, value] = /^(Bearer|Basic) +(.+)$/i.exec(headers.authorization ?? "") ?? [];
  if (scheme?.toLowerCase() !== "basic") return value;
  return routeOptions.config.refreshable ? /:(.+)$/.exec(Buffer.from(value, "base64").toString())?.[1] : undefined;
}

/** Puts the present name of the model that the header means where the routes look for it. */
function followModelId({ catalog }: ServiceStore, request: FastifyRequest): void {
  const id = request.headers[MODEL_ID_HEADER];
  const { params } = request;
  if (typeof id !== "string" || typeof params !== "object" || params === null || !("model" in params)) return;
  const entry = catalog.findModelById(id);
  const placed = principalIn(catalog, request.principal, entry?.project);
  if (placed) authorize(placed, "client", entry);
  if (!entry || !placed) throw problemError("not-found", sayModels("unknownModelId"));
  params.model = entry.name;
}

/** For after a body has been read, which takes as long as its sender likes. */
export function checkNotRevoked({ catalog }: ServiceStore, principal: Principal): void {
  const { tokenId, project, role } = principal;
  if (project !== undefined && role !== "member" && !hasRole(principalIn(catalog, principal, project), role)) {
    throw problemError("forbidden", say("roleChanged"));
  }
  if (tokenId !== undefined && !catalog.findTokenById(tokenId)) {
    throw problemError("unauthorized", say("revokedMeanwhile"));
  }
}

export function needs(role: Rank): Guard {
  return async ({ principal }) => requireRole(principal, role);
}

/** From here on a member's `principal` has their role in the model's project. */
export function needsOnModel(store: ServiceStore, role: Rank): Guard {
  return async (request) => {
    const { model } = modelParameters.parse(request.params);
    const { id, project } = permittedModel(store, request.principal, role, model);
    request.principal = principalIn(store.catalog, request.principal, project) ?? request.principal;
    request.model = store.models.handle(id);
  };
}

export const projectParameters = z.object({ project: projectName });

/** From here on a member's `principal` has their role in the project. To an outsider it does not exist. */
export function needsOnProject({ catalog }: ServiceStore, role: Rank): Guard {
  return async (request) => {
    const { project } = request.params as z.infer<typeof projectParameters>;
    const principal = principalIn(catalog, request.principal, project);
    if (principal) {
      if (principal.project === undefined || principal.model !== undefined) authorize(principal, role);
      else requireRole(principal, role);
      request.principal = principal;
      if (catalog.hasProject(project)) return;
    }
    const near = didYouMean(project, projectsOf(catalog, request.principal));
    throw problemError("not-found", sayProjects("noSuchProject", { project: JSON.stringify(project), Hint: near }));
  };
}

/** The names of those that the principal may know of, in code unit order. */
export function projectsOf(catalog: Catalog, principal: Principal): string[] {
  if (principal.model !== undefined) return [];
  return isMember(principal) ? catalog.members.projectsOf(principal.user).sort() : catalog.projectNames();
}

/** Without loading the model, which may be large or damaged. To a member, one outside their projects does not exist. */
export function permittedModel({ catalog }: ServiceStore, principal: Principal, role: Rank, name: string): ModelEntry {
  const entry = catalog.findModel(name);
  const placed = principalIn(catalog, principal, entry?.project);
  if (!placed) throw noSuchModel(name);
  authorize(placed, role, entry);
  return catalog.requireModel(name);
}

export function authorOf({ principal, headers }: FastifyRequest, application?: string): Author {
  const { user, organization } = principal;
  const author = { user, organization, application: application ?? (applicationOf(headers) || "HTTP client") };
  return isMember(principal) ? { ...author, asMember: true } : author;
}

/** A program names itself in its User-Agent. A browser's says nothing of the page that it runs. */
function applicationOf(headers: FastifyRequest["headers"]): string | undefined {
  if (headers["user-agent"]?.startsWith("Mozilla/")) {
    // A proxy may rewrite the host, and a browser sends Sec-Fetch-Site only to a secure origin.
    const isOwnPage = headers["sec-fetch-site"] === "same-origin" || headers.origin?.endsWith(`//${headers.host}`);
    return isOwnPage ? "ifcsync editor" : undefined;
  }
  // An IfcLabel holds 255 characters.
  return headers["user-agent"]
    ?.replace(/\p{Cc}/gu, " ")
    .slice(0, 255)
    .trim();
}
