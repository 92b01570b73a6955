import type { FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import { say } from "#messages/accounts";
import { problemError } from "#protocol";
import type { Authenticate } from "../../access.ts";
import { passwordsOf } from "../../accounts/passwords.ts";
import type { Api, Parts } from "../../http/api.ts";
import { readBody } from "../../http/body.ts";
import { checkNotRevoked } from "../../http/guards.ts";
import { knownProblem, problemOf } from "../../http/problems.ts";
import { type Client, clientOf, digest, redirectOf, register, registration } from "./clients.ts";
import { type Grantor, Grants, OAuthRefusal, type TokenAnswer } from "./grants.ts";
import { sendSignInPage } from "./sign-in-page.ts";

export const OAUTH_PATH = "/foundation/oauth2";
const FORM_BYTES = 64 * 1024;

const authorization = z
  .object({
    response_type: z.literal("code"),
    client_id: z.string().max(4000),
    redirect_uri: z.string().max(1000).optional(),
    state: z.string().optional(),
    code_challenge: z.base64url().length(43).optional(),
    code_challenge_method: z.literal("S256").optional(),
  })
  .refine((query) => !query.code_challenge === !query.code_challenge_method, {
    path: ["code_challenge_method"],
    error: say("notS256"),
  });

async function readForm(request: FastifyRequest, reply: FastifyReply): Promise<URLSearchParams> {
  return new URLSearchParams((await readBody(request, reply, FORM_BYTES)).toString());
}

/** From HTTP Basic or from the form. Undefined if it does not name itself. */
function provenClient({ headers }: FastifyRequest, form: Record<string, string | undefined>): Client | undefined {
  const basic = /^Basic +(.+)$/i.exec(headers.authorization ?? "")?.[1];
  const [, id = form.client_id, secret = form.client_secret] =
    /^([^:]*):(.*)$/s.exec(Buffer.from(basic ?? "", "base64").toString()) ?? [];
  const client = id === undefined ? undefined : clientOf(id);
  if (client?.secretHash === undefined || client.secretHash === digest(secret ?? "")) return client;
  throw new OAuthRefusal("invalid_client", "The client_secret is wrong.");
}

function sendRefusal(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const { status, detail } =
    error instanceof OAuthRefusal
      ? { status: error.code === "invalid_client" ? 401 : 400, detail: error.message }
      : problemOf(error, request);
  const code = error instanceof OAuthRefusal ? error.code : status < 500 ? "invalid_request" : "server_error";
  if (status === 401) reply.header("www-authenticate", 'Basic realm="ifcsync"');
  reply.code(status).send({ error: code, error_description: detail, message: detail });
}

export function oauthRoutes(app: Api, { store }: Parts, authenticate: Authenticate): void {
  const { catalog } = store;
  const grants = new Grants(catalog);
  const passwords = passwordsOf(catalog);
  const onRequest = async (_request: FastifyRequest, reply: FastifyReply): Promise<void> =>
    void reply.header("cache-control", "no-store");

  async function byPassword(name: string, password: string, ip: string): Promise<Grantor> {
    const wrong = problemError("unauthorized", say("wrongPassword"));
    const account = await passwords.check(name, password, ip);
    if (!account) throw wrong;
    const { user, passwordHash } = account;
    const check = (): void => {
      if (catalog.accounts.find(user)?.passwordHash !== passwordHash) throw wrong;
    };
    return { user, role: "member", check };
  }

  async function byToken(token: string): Promise<Grantor> {
    const principal = await authenticate(token);
    const { user, role, organization, model, tokenId, expires } = principal;
    if (role === "client") throw problemError("forbidden", say("clientNoIssues"));
    const check = (): void => checkNotRevoked(store, principal);
    return { user, role, organization, model, parent: tokenId, expires: expires?.toISOString(), check };
  }

  // A request that is at fault is told on the page, so nobody is sent anywhere before they have answered.
  const page = {
    onRequest,
    schema: { querystring: authorization },
    errorHandler: (error: unknown, request: FastifyRequest, reply: FastifyReply): void =>
      void sendSignInPage(reply, { failure: problemOf(error, request) }),
  };

  app.get(`${OAUTH_PATH}/auth`, page, ({ query }, reply) => {
    const client = clientOf(query.client_id);
    return sendSignInPage(reply, {
      consent: { client: client.name, redirect: redirectOf(client, query.redirect_uri) },
    });
  });

  app.post(`${OAUTH_PATH}/auth`, page, async (request, reply) => {
    const { client_id, redirect_uri, state, code_challenge } = request.query;
    const client = clientOf(client_id);
    const redirect = redirectOf(client, redirect_uri);
    const { user = "", password = "", token = "", answer } = Object.fromEntries(await readForm(request, reply));
    try {
      if (answer === "deny") redirect.searchParams.set("error", "access_denied");
      else {
        const grantor = await (token ? byToken(token.trim()) : byPassword(user.trim(), password, request.ip));
        redirect.searchParams.set("code", await grants.makeCode(grantor, client, redirect_uri, code_challenge));
      }
    } catch (error) {
      const failure = knownProblem(error);
      if (!failure) throw error;
      return sendSignInPage(reply, { consent: { client: client.name, redirect, user }, failure });
    }
    if (state !== undefined) redirect.searchParams.set("state", state);
    return reply.redirect(redirect.href, 303);
  });

  app.post(
    `${OAUTH_PATH}/token`,
    { onRequest, errorHandler: sendRefusal, schema: { querystring: z.record(z.string(), z.string()) } },
    async (request, reply): Promise<TokenAnswer> => {
      // The Foundation API's own examples put the parameters in the query.
      const form: Record<string, string | undefined> = {
        ...request.query,
        ...Object.fromEntries(await readForm(request, reply)),
      };
      const needed = (name: string): string => {
        if (form[name]) return form[name];
        throw new OAuthRefusal("invalid_request", `${name} is needed.`);
      };
      const client = provenClient(request, form);
      const type = needed("grant_type");
      if (type === "refresh_token") return grants.refresh(needed("refresh_token"), client);
      if (type !== "authorization_code") {
        throw new OAuthRefusal("unsupported_grant_type", "grant_type must be authorization_code or refresh_token.");
      }
      const proof = { redirect: form.redirect_uri, verifier: form.code_verifier };
      return grants.exchange(needed("code"), client ?? clientOf(needed("client_id")), proof);
    },
  );

  app.post(`${OAUTH_PATH}/reg`, { onRequest, schema: { body: registration } }, ({ body }, reply) =>
    reply.code(201).send(register(body)),
  );
}
