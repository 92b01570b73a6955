import { say } from "#messages/accounts";
import { say as sayProjects } from "#messages/projects";
import {
  type Acceptance,
  acceptance,
  acceptRequest,
  invitationPreview,
  MAX_MEMBERS,
  newToken,
  previewRequest,
  problemError,
  SESSION_SECONDS,
  signInRequest,
} from "#protocol";
import { type Act, type LinkEntry, personKey } from "#store";
import type { Authenticate, Principal } from "../../access.ts";
import { requireLink } from "../../accounts/links.ts";
import { passwordsOf } from "../../accounts/passwords.ts";
import { passwordActs, startSession } from "../../accounts/sessions.ts";
import type { Api, Parts } from "../../http/api.ts";

const open = { tags: ["accounts"], security: [] };
const wrongPassword = (): Error => problemError("unauthorized", say("wrongPassword"));

/** The routes for someone who has no token yet. */
export function signInRoutes(app: Api, { store }: Parts, authenticate: Authenticate): void {
  const { catalog } = store;
  const { accounts } = catalog;
  const passwords = passwordsOf(catalog);

  const needsSignIn = (link: LinkEntry): boolean => link.joins !== undefined && accounts.isTaken(link.user);
  const mustSignIn = ({ user }: LinkEntry): Error =>
    problemError("forbidden", say("userExists", { user: JSON.stringify(user) }));

  /** The password may have been changed while it was being hashed. */
  const sessionFor = (user: string, passwordHash: string | undefined): ReturnType<typeof startSession> =>
    startSession(catalog, user, SESSION_SECONDS, () => {
      if (accounts.find(user)?.passwordHash !== passwordHash) throw wrongPassword();
    });

  function useLink({ id, joins }: LinkEntry, user: string): Act[] {
    const used: Act = { kind: "invitation-accepted", id, user, project: joins?.project };
    if (!joins) return [used];
    if (catalog.members.list(joins.project).length >= MAX_MEMBERS) {
      throw problemError("too-large", sayProjects("tooManyMembers", { n: MAX_MEMBERS }));
    }
    return [used, { kind: "member-set", project: joins.project, member: { ...joins.member, user } }];
  }

  /** A reset also takes the account from whoever had it, with the tokens that they made. Sessions end in any case. */
  function ownTokensEnded(user: string): Act[] {
    if (!accounts.find(user)?.passwordHash) return [];
    const own = catalog
      .listTokens()
      .filter((token) => token.user === user && token.role === "member" && !token.session);
    return own.map(({ id }) => ({ kind: "token-revoked", id }));
  }

  async function acceptWithPassword(secret: string, password: string): Promise<Acceptance> {
    const permitted = (): LinkEntry => {
      const link = requireLink(store, secret);
      const account = accounts.find(link.user);
      if (needsSignIn(link) || (account && (account.provider || account.user !== link.user))) throw mustSignIn(link);
      return link;
    };
    const { user, joins } = permitted();
    const hash = await passwords.hash(password);
    await catalog.recordAll(user, () => [
      ...useLink(permitted(), user),
      ...passwordActs(catalog, user, hash),
      ...ownTokensEnded(user),
    ]);
    return { user, project: joins?.project, session: await sessionFor(user, hash) };
  }

  async function acceptAs(secret: string, principal: Principal | undefined): Promise<Acceptance> {
    const link = requireLink(store, secret);
    if (!link.joins || (!principal && !needsSignIn(link))) {
      throw problemError("bad-request", say("passwordNeeded"));
    }
    // Whoever manages one model can make a token for it in any name.
    if (!principal || principal.model !== undefined) throw mustSignIn(link);
    const { user } = principal;
    const isMeant = accounts.hasExactly(link.user) ? user === link.user : personKey(user) === personKey(link.user);
    if (!isMeant) throw problemError("forbidden", say("linkForOther", { user: link.user, current: user }));
    await catalog.recordAll(user, () => useLink(requireLink(store, secret), user));
    return { user, project: link.joins.project };
  }

  app.post(
    "/v1/sessions",
    {
      schema: { ...open, summary: "Sign in with a password", body: signInRequest, response: { 201: newToken } },
    },
    async ({ body, ip }, reply) => {
      const account = await passwords.check(body.user, body.password, ip);
      if (!account) throw wrongPassword();
      const session = await sessionFor(account.user, account.passwordHash);
      return reply.code(201).header("cache-control", "no-store").send(session);
    },
  );

  app.post(
    "/v1/invitations/preview",
    {
      schema: {
        ...open,
        summary: "Read a link without using it",
        body: previewRequest,
        response: { 200: invitationPreview },
      },
    },
    async ({ body }) => {
      await catalog.refresh();
      const link = requireLink(store, body.secret);
      const { user, by, expires, joins } = link;
      const needs = needsSignIn(link) ? ("sign-in" as const) : ("password" as const);
      return { user, by, expires, project: joins?.project, role: joins?.member.role, needs };
    },
  );

  app.post(
    "/v1/invitations/accept",
    {
      schema: {
        ...open,
        summary: "Use a link: with a new password, or with a token of the user if they exist",
        body: acceptRequest,
        response: { 200: acceptance },
      },
    },
    async ({ body: { secret, password }, headers }, reply) => {
      await catalog.refresh();
      reply.header("cache-control", "no-store");
      if (password !== undefined) return acceptWithPassword(secret, password);
      const token = /^Bearer +(.+)$/i.exec(headers.authorization ?? "")?.[1];
      return acceptAs(secret, token === undefined ? undefined : await authenticate(token));
    },
  );
}
