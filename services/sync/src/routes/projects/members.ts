import { z } from "zod";
import { say } from "#messages/projects";
import {
  MAX_MEMBERS,
  member,
  memberList,
  memberRequest,
  organization,
  organizationName,
  organizationRequest,
  problemError,
  userName,
} from "#protocol";
import { nameKey } from "#store";
import { isMember, type Principal, principalIn } from "../../access.ts";
import { shownGrants, storedGrants, storedMember } from "../../grants.ts";
import type { Api, Parts } from "../../http/api.ts";
import { needsOnProject, projectParameters } from "../../http/guards.ts";

const tags = ["projects"];
const ofMember = projectParameters.extend({ user: userName });
const ofOrganization = projectParameters.extend({ name: organizationName });
const removed = { 204: z.undefined().describe("Removed") };

export function memberRoutes(app: Api, { store }: Parts): void {
  const { catalog, projects } = store;
  const onRequest = needsOnProject(store, "admin");

  /** The right is asked again at the moment of the act, which two managers may be racing for. */
  async function act(
    principal: Principal,
    project: string,
    decide: Parameters<typeof catalog.record>[1],
  ): Promise<void> {
    await projects.ensure(project, principal.user);
    await catalog.record(principal.user, (time) => {
      if (principalIn(catalog, principal, project)?.role === "admin") return decide(time);
      throw problemError("forbidden", say("noLongerManager"));
    });
  }

  /** Only an admin of the server could let anyone in again. */
  function checkManagerStays(principal: Principal, project: string, user: string): void {
    const managers = catalog.members.list(project).filter(({ role }) => role === "manager");
    if (!isMember(principal) || managers.some((each) => each.user !== user)) return;
    throw problemError("conflict", say("lastManager"));
  }

  app.get(
    "/projects/:project/members",
    {
      onRequest: needsOnProject(store, "viewer"),
      schema: {
        tags,
        summary: "List members and organizations",
        params: projectParameters,
        response: { 200: memberList },
      },
    },
    ({ params: { project } }) => ({
      members: catalog.members
        .list(project)
        .map((each) => ({ ...each, write: each.write && shownGrants(catalog, project, each.write) })),
      organizations: catalog.members
        .organizations(project)
        .map(({ name, write }) => ({ name, write: shownGrants(catalog, project, write) })),
    }),
  );

  app.put(
    "/projects/:project/members/:user",
    {
      onRequest,
      schema: {
        tags,
        summary: "Add a member, or replace their role and grants",
        params: ofMember,
        body: memberRequest,
        response: { 200: member },
      },
    },
    async ({ principal, params: { project, user }, body }) => {
      const entry = storedMember(store, project, user, body);
      await act(principal, project, () => {
        // Any manager can have made an account of that name. Only the person meant can use a link that is sent to them.
        if (isMember(principal) && !catalog.members.find(project, user) && catalog.accounts.find(user)?.passwordHash) {
          throw problemError("conflict", say("needsInvitation", { user: JSON.stringify(user) }));
        }
        if (entry.role !== "manager") checkManagerStays(principal, project, user);
        if (!catalog.members.find(project, user) && catalog.members.list(project).length >= MAX_MEMBERS) {
          throw problemError("too-large", say("tooManyMembers", { n: MAX_MEMBERS }));
        }
        return { kind: "member-set", project, member: entry };
      });
      return { user, ...body };
    },
  );

  app.delete(
    "/projects/:project/members/:user",
    { onRequest, schema: { tags, summary: "Remove a member", params: ofMember, response: removed } },
    async ({ principal, params: { project, user } }, reply) => {
      await act(principal, project, () => {
        if (!catalog.members.find(project, user)) {
          throw problemError("not-found", say("noMember", { user: JSON.stringify(user) }));
        }
        checkManagerStays(principal, project, user);
        return { kind: "member-removed", project, user };
      });
      return reply.code(204).send();
    },
  );

  app.put(
    "/projects/:project/organizations/:name",
    {
      onRequest,
      schema: {
        tags,
        summary: "Set what an organization's editors may write",
        params: ofOrganization,
        body: organizationRequest,
        response: { 200: organization },
      },
    },
    async ({ principal, params: { project, name }, body }) => {
      const write = storedGrants(store, project, body.write);
      await act(principal, project, () => ({ kind: "organization-set", project, organization: { name, write } }));
      return { name, ...body };
    },
  );

  app.delete(
    "/projects/:project/organizations/:name",
    {
      onRequest,
      schema: { tags, summary: "Remove an organization's grants", params: ofOrganization, response: removed },
    },
    async ({ principal, params: { project, name } }, reply) => {
      const isNamed = (other: string | undefined): boolean => other !== undefined && nameKey(other) === nameKey(name);
      await act(principal, project, () => {
        if (!catalog.members.organizations(project).some((each) => isNamed(each.name))) {
          throw problemError("not-found", say("noOrganization", { name: JSON.stringify(name) }));
        }
        const invited = catalog.accounts
          .linksOf(project)
          .flatMap(({ user, joins }) => (joins ? { ...joins.member, user } : []));
        const groups = catalog.groups
          .list(project)
          .map(({ group, ...given }) => ({ ...given, user: say("theGroup", { group }) }));
        const widened = [...catalog.members.list(project), ...invited, ...groups].find(
          (each) => each.role === "editor" && !each.write && isNamed(each.organization),
        );
        if (!widened) return { kind: "organization-removed", project, name };
        const detail = say("wouldWiden", { Who: widened.user });
        throw problemError("conflict", detail);
      });
      return reply.code(204).send();
    },
  );
}
