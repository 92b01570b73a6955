import { z } from "zod";
import { say } from "#messages/projects";
import { invitationList, invitationRequest, newLink, problemError, userName } from "#protocol";
import { type LinkEntry, personKey } from "#store";
import { authorize, principalIn } from "../../access.ts";
import { isOpen, sendLink } from "../../accounts/links.ts";
import { ADMIN_USER } from "../../authenticate.ts";
import { shownGrants, storedMember } from "../../grants.ts";
import type { Api, Parts } from "../../http/api.ts";
import { needsOnProject, projectParameters } from "../../http/guards.ts";

const tags = ["accounts"];
const MOST_OPEN = 1000;
const RESET_SECONDS = 86_400;

export function invitationRoutes(app: Api, { store }: Parts): void {
  const { catalog } = store;
  const onRequest = needsOnProject(store, "admin");
  const openLinks = (project: string): LinkEntry[] =>
    catalog.accounts.linksOf(project).filter((link) => isOpen(store, link));

  app.post(
    "/projects/:project/invitations",
    {
      onRequest,
      schema: {
        tags,
        summary: "Invite someone, by a link that works once",
        params: projectParameters,
        body: invitationRequest,
        response: { 201: newLink },
      },
    },
    async (request, reply) => {
      const { principal, params } = request;
      const { project } = params;
      const { user, expiresIn, ...rights } = request.body;
      if (personKey(user) === "") throw problemError("bad-request", say("invisibleUser"));
      const member = storedMember(store, project, user, rights);
      await store.projects.ensure(project, principal.user);
      const made = await sendLink(store, request, { user, joins: { project, member }, expiresIn }, () => {
        if (principalIn(catalog, principal, project)?.role !== "admin") {
          throw problemError("forbidden", say("noLongerManager"));
        }
        const twin = catalog.members.list(project).find((each) => personKey(each.user) === personKey(user));
        if (twin) throw problemError("exists", say("alreadyMember", { user: JSON.stringify(twin.user) }));
        if (openLinks(project).length >= MOST_OPEN) {
          throw problemError("too-large", say("tooManyInvitations", { n: MOST_OPEN }));
        }
      });
      return reply.code(201).header("cache-control", "no-store").send(made);
    },
  );

  app.get(
    "/projects/:project/invitations",
    {
      onRequest,
      schema: { tags, summary: "List open invitations", params: projectParameters, response: { 200: invitationList } },
    },
    ({ params: { project } }) => ({
      invitations: openLinks(project).flatMap(({ id, joins, by, created, expires }) => {
        if (!joins) return [];
        const { write } = joins.member;
        return { id, ...joins.member, write: write && shownGrants(catalog, project, write), by, created, expires };
      }),
    }),
  );

  app.delete(
    "/projects/:project/invitations/:id",
    {
      onRequest,
      schema: {
        tags,
        summary: "Withdraw an invitation",
        params: projectParameters.extend({ id: z.string() }),
        response: { 204: z.undefined().describe("Withdrawn") },
      },
    },
    async ({ principal, params: { project, id } }, reply) => {
      await catalog.record(principal.user, () => {
        const link = openLinks(project).find((each) => each.id === id);
        if (!link) throw problemError("not-found", say("noInvitation"));
        return { kind: "invitation-withdrawn", id, user: link.user, project };
      });
      return reply.code(204).send();
    },
  );

  app.post(
    "/accounts/:user/reset",
    {
      onRequest: async ({ principal }) => authorize(principal, "admin"),
      schema: {
        tags,
        summary: "Make a link with which a user sets a new password",
        params: z.object({ user: userName }),
        response: { 201: newLink },
      },
    },
    async (request, reply) => {
      const account = catalog.accounts.find(request.params.user);
      const user = account?.user ?? request.params.user;
      const made = await sendLink(store, request, { user, expiresIn: RESET_SECONDS }, () => {
        if (account?.provider || personKey(user) === ADMIN_USER) {
          throw problemError("conflict", say("noPasswordUser", { user: JSON.stringify(user) }));
        }
        if (!catalog.accounts.hasExactly(user))
          throw problemError("not-found", say("noUser", { user: JSON.stringify(user) }));
      });
      return reply.code(201).header("cache-control", "no-store").send(made);
    },
  );
}
