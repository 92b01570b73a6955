import { z } from "zod";
import { say } from "#messages/projects";
import { groupName, memberRequest, type ProjectGroup, problemError, projectGroup, projectGroupList } from "#protocol";
import type { Act } from "#store";
import { isMember, type Principal, principalIn } from "../../access.ts";
import { shownGrants, storedMember } from "../../grants.ts";
import type { Api, Parts } from "../../http/api.ts";
import { needsOnProject, projectParameters } from "../../http/guards.ts";
import { actsAfterGroupChange } from "../../oidc/memberships.ts";

/** One person may be in every group, and a member may have this many. */
const MAX_GRANTS = 100;

const tags = ["projects"];
const ofGroup = projectParameters.extend({ group: groupName });

export function groupRoutes(app: Api, { store }: Parts): void {
  const { catalog, projects } = store;
  const onRequest = needsOnProject(store, "admin");

  /** Without `next` it removes the group. Those who are members through it follow in the same entry. */
  async function change(principal: Principal, project: string, name: string, next?: ProjectGroup): Promise<void> {
    await projects.ensure(project, principal.user);
    await catalog.recordAll(principal.user, (): Act[] => {
      if (principalIn(catalog, principal, project)?.role !== "admin") {
        throw problemError("forbidden", say("noLongerManager"));
      }
      const all = catalog.groups.list(project);
      const others = all.filter(({ group }) => group !== name);
      if (!next && others.length === all.length) {
        throw problemError("not-found", say("noGroup", { name: JSON.stringify(name) }));
      }
      if ([...others, next].flatMap((each) => each?.write ?? []).length > MAX_GRANTS) {
        throw problemError("too-large", say("tooManyGrants", { n: MAX_GRANTS }));
      }
      const following = actsAfterGroupChange(catalog, project, name, next);
      if (isMember(principal)) checkManagerStays(project, following);
      return [
        next ? { kind: "group-set", project, group: next } : { kind: "group-removed", project, name },
        ...following,
      ];
    });
  }

  function checkManagerStays(project: string, acts: readonly Act[]): void {
    const roles = new Map(catalog.members.list(project).map(({ user, role }) => [user, role]));
    for (const act of acts) {
      if (act.kind === "member-set") roles.set(act.member.user, act.member.role);
      else if (act.kind === "member-removed") roles.delete(act.user);
    }
    if ([...roles.values()].includes("manager")) return;
    throw problemError("conflict", say("lastManagersGroup"));
  }

  app.get(
    "/projects/:project/groups",
    {
      onRequest,
      schema: {
        tags,
        summary: "List the provider's groups that give memberships",
        params: projectParameters,
        response: { 200: projectGroupList },
      },
    },
    ({ params: { project } }) => ({
      groups: catalog.groups.list(project).map((each) => ({
        ...each,
        write: each.write && shownGrants(catalog, project, each.write),
        members: [...catalog.groups.members(project)].flatMap(([user, names]) =>
          names.includes(each.group) ? user : [],
        ),
      })),
    }),
  );

  app.put(
    "/projects/:project/groups/:group",
    {
      onRequest,
      schema: {
        tags,
        summary: "Set the membership that a provider's group gives",
        params: ofGroup,
        body: memberRequest,
        response: { 200: projectGroup },
      },
    },
    async ({ principal, params: { project, group }, body }) => {
      const { role, organization, write } = storedMember(store, project, group, body);
      await change(principal, project, group, { group, role, organization, write });
      return { group, ...body };
    },
  );

  app.delete(
    "/projects/:project/groups/:group",
    {
      onRequest,
      schema: {
        tags,
        summary: "Remove a group, and the memberships that it gave",
        params: ofGroup,
        response: { 204: z.undefined().describe("Removed") },
      },
    },
    async ({ principal, params: { project, group } }, reply) => {
      await change(principal, project, group);
      return reply.code(204).send();
    },
  );
}
