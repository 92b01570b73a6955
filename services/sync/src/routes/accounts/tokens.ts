import { z } from "zod";
import { say } from "#messages/accounts";
import { newToken, problemError, type TokenSummary, tokenList, tokenRequest, tokensQuery } from "#protocol";
import type { TokenEntry } from "#store";
import { page } from "#store";
import { authorize, type Principal } from "../../access.ts";
import { summarizeToken } from "../../accounts/sessions.ts";
import type { Api, Parts } from "../../http/api.ts";
import { needs, permittedModel } from "../../http/guards.ts";

export function tokenRoutes(app: Api, { store }: Parts): void {
  const { catalog } = store;
  const onRequest = needs("admin");
  const tags = ["tokens"];
  const summarize = (token: TokenEntry): TokenSummary => summarizeToken(catalog, token);

  app.post(
    "/tokens",
    { onRequest, schema: { tags, summary: "Make a token", body: tokenRequest, response: { 201: newToken } } },
    async ({ principal, body }, reply) => {
      // A member's token speaks for its user in their projects, which the admin of one model cannot give.
      if (body.model === undefined || body.role === "member") authorize(principal, "admin");
      const model = body.model === undefined ? undefined : permittedModel(store, principal, "admin", body.model).id;
      // No token outlives the one that made it. A provider's token is short-lived, though its user stays an admin.
      const expires = principal.tokenId === undefined ? undefined : principal.expires?.toISOString();
      const made = await catalog.createToken({ ...body, model, expires }, principal.user);
      return reply
        .code(201)
        .header("cache-control", "no-store")
        .send({ ...summarize(made), token: made.token });
    },
  );

  app.get(
    "/tokens",
    { onRequest, schema: { tags, summary: "List tokens", querystring: tokensQuery, response: { 200: tokenList } } },
    ({ principal, query }) => {
      const visible = catalog.listTokens().filter((token) => manages(principal, token));
      const { items, next } = page(visible, ({ created, id }) => `${created}_${id}`, query);
      return { tokens: items.map(summarize), next };
    },
  );

  app.delete(
    "/tokens/:id",
    {
      onRequest,
      schema: {
        tags,
        summary: "Revoke a token, and close its sockets",
        params: z.object({ id: z.string() }),
        response: { 204: z.undefined().describe("Revoked") },
      },
    },
    async ({ principal, params }, reply) => {
      const token = catalog.findTokenById(params.id);
      // The id is not repeated, since a secret may have been given in its place.
      if (!token || !manages(principal, token)) throw problemError("not-found", say("noToken"));
      await catalog.revokeToken(token.id, principal.user);
      return reply.code(204).send();
    },
  );
}

function manages(admin: Principal, token: TokenEntry): boolean {
  return admin.model === undefined || admin.model === token.model;
}
