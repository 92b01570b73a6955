import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { say } from "#messages/accounts";
import { account, newToken, ownTokenRequest, passwordChange, problemError, tokenList, tokensQuery } from "#protocol";
import { page, type TokenEntry } from "#store";
import type { Principal } from "../../access.ts";
import { passwordsOf } from "../../accounts/passwords.ts";
import { passwordActs, summarizeToken } from "../../accounts/sessions.ts";
import type { Api, Parts } from "../../http/api.ts";
import { checkNotRevoked } from "../../http/guards.ts";

const tags = ["accounts"];
const MOST_OWN_TOKENS = 100;
const done = { 204: z.undefined().describe("Done") };

/** What people do with their own account. */
export function accountRoutes(app: Api, { store }: Parts): void {
  const { catalog } = store;
  const passwords = passwordsOf(catalog);
  const isSession = ({ tokenId = "" }: Principal): boolean => catalog.findTokenById(tokenId)?.session === true;
  /** A BCF tool is listed once, by its refresh token, which its access tokens end with. */
  const isListed = ({ parent, oauth }: TokenEntry): boolean => (oauth ? oauth.kind === "refresh" : !parent);
  const tokensOf = (user: string): TokenEntry[] =>
    catalog.listTokens().filter((token) => token.user === user && token.role === "member" && isListed(token));

  /** A program's token that has leaked must not be able to outlive its revocation, or lock its owner out. */
  async function onRequest({ principal }: FastifyRequest): Promise<void> {
    if (isSession(principal)) return;
    throw problemError("forbidden", say("needsSession"));
  }

  app.get(
    "/me/account",
    { schema: { tags, summary: "How the user signs in", response: { 200: account } } },
    ({ principal }) => {
      const session = isSession(principal);
      const { user } = principal;
      return { user, session, password: session && catalog.accounts.find(user)?.passwordHash !== undefined };
    },
  );

  app.delete(
    "/sessions/current",
    { onRequest, schema: { tags, summary: "Sign out", response: done } },
    async ({ principal: { tokenId = "", user } }, reply) => {
      await catalog.revokeToken(tokenId, user);
      return reply.code(204).send();
    },
  );

  app.put(
    "/me/password",
    {
      onRequest,
      schema: {
        tags,
        summary: "Change your password, and end your other sessions",
        body: passwordChange,
        response: done,
      },
    },
    async ({ principal, body, ip }, reply) => {
      const { user, tokenId } = principal;
      const known = await passwords.check(user, body.current, ip);
      // Not 401, on which a client gives up its session.
      if (known?.user !== user) throw problemError("forbidden", say("wrongCurrentPassword"));
      const hash = await passwords.hash(body.password);
      await catalog.recordAll(user, () => {
        checkNotRevoked(store, principal);
        return passwordActs(catalog, user, hash, tokenId);
      });
      return reply.code(204).send();
    },
  );

  app.post(
    "/me/tokens",
    {
      onRequest,
      schema: {
        tags,
        summary: "Make a token of your own, for a program",
        body: ownTokenRequest,
        response: { 201: newToken },
      },
    },
    async ({ principal, body }, reply) => {
      const { user } = principal;
      const made = await catalog.createToken({ ...body, user, role: "member" }, user, () => {
        checkNotRevoked(store, principal);
        if (tokensOf(user).filter(({ session }) => !session).length >= MOST_OWN_TOKENS) {
          throw problemError("too-large", say("tooManyTokens", { n: MOST_OWN_TOKENS }));
        }
      });
      return reply
        .code(201)
        .header("cache-control", "no-store")
        .send({ ...summarizeToken(catalog, made), token: made.token });
    },
  );

  app.get(
    "/me/tokens",
    {
      onRequest,
      schema: {
        tags,
        summary: "List your tokens and sessions",
        querystring: tokensQuery,
        response: { 200: tokenList },
      },
    },
    ({ principal, query }) => {
      const { items, next } = page(tokensOf(principal.user), ({ created, id }) => `${created}_${id}`, query);
      return { tokens: items.map((token) => summarizeToken(catalog, token)), next };
    },
  );

  app.delete(
    "/me/tokens/:id",
    {
      onRequest,
      schema: {
        tags,
        summary: "Revoke a token or a session of yours",
        params: z.object({ id: z.string() }),
        response: done,
      },
    },
    async ({ principal: { user }, params }, reply) => {
      if (!tokensOf(user).some(({ id }) => id === params.id)) throw problemError("not-found", say("noOwnToken"));
      await catalog.revokeToken(params.id, user);
      return reply.code(204).send();
    },
  );
}
