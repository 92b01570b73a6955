import type { FastifyRequest } from "fastify";
import { z } from "zod";
import type { Author } from "#model";
import { MODEL_ID_HEADER, problemError, projectName, type Role } from "#protocol";
import type { ModelEntry, ModelHandle, ServiceStore } from "#store";
import { type Authenticate, authorize, type Principal, requireRole } from "../access.ts";
import type { Api } from "./api.ts";

declare module "fastify" {
  interface FastifyContextConfig {
    /** Excel and Power BI can keep a password, so the route also takes a token as that of HTTP Basic. For GET only. */
    refreshable?: boolean;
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
    if (!token) throw problemError("unauthorized", "Send a token in the header `Authorization: Bearer TOKEN`.");
    request.principal = await authenticate(token);
    followModelId(store, request);
  });
  app.addHook("preHandler", async ({ principal }) => checkNotRevoked(store, principal));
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
  authorize(request.principal, "viewer", entry);
  if (!entry) throw problemError("not-found", "No model has the id in Ifcsync-Model-Id. It may have been deleted.");
  params.model = entry.name;
}

/** For after a body has been read, which takes as long as its sender likes. */
export function checkNotRevoked({ catalog }: ServiceStore, { tokenId }: Principal): void {
  if (tokenId !== undefined && !catalog.findTokenById(tokenId)) {
    throw problemError("unauthorized", "The token was revoked while the request was on its way.");
  }
}

export function needs(role: Role): Guard {
  return async ({ principal }) => requireRole(principal, role);
}

export function needsOnModel(store: ServiceStore, role: Role): Guard {
  return async (request) => {
    const { model } = modelParameters.parse(request.params);
    request.model = store.models.handle(permittedModel(store, request.principal, role, model).id);
  };
}

export const projectParameters = z.object({ project: projectName });

export function needsOnProject(store: ServiceStore, role: Role): Guard {
  return async ({ principal, params }) => {
    authorize(principal, role);
    store.catalog.requireProject((params as z.infer<typeof projectParameters>).project);
  };
}

/** Without loading the model, which may be large or damaged. */
export function permittedModel({ catalog }: ServiceStore, principal: Principal, role: Role, name: string): ModelEntry {
  authorize(principal, role, catalog.findModel(name));
  return catalog.requireModel(name);
}

export function authorOf({ principal, headers }: FastifyRequest, application?: string): Author {
  const { user, organization } = principal;
  return { user, organization, application: application ?? (applicationOf(headers) || "HTTP client") };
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
