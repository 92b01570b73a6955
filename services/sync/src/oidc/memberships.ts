import { say } from "#messages/projects";
import { MAX_MEMBERS, memberRole, type ProjectGroup, problemError } from "#protocol";
import type { Act, Catalog, MemberEntry } from "#store";
import { includesGroup, type Person } from "./claims.ts";

/** What brings a person's memberships in line with the groups that they are in now. */
export function membershipActsOf(catalog: Catalog, { user, groups, groupsNote }: Person): Act[] {
  return catalog.groups.projects().flatMap((project) => {
    const mapped = catalog.groups.list(project);
    if (groupsNote && mapped.length > 0) throw problemError("forbidden", groupsNote);
    const held = mapped.filter(({ group }) => includesGroup(groups, group));
    if (
      held.length > 0 &&
      !catalog.members.find(project, user) &&
      catalog.members.list(project).length >= MAX_MEMBERS
    ) {
      throw problemError("too-large", say("membersFull", { project, n: MAX_MEMBERS }));
    }
    return membershipAct(catalog, project, user, held) ?? [];
  });
}

/** What follows for those who are members through a group, when it is replaced by `next` or else removed. */
export function actsAfterGroupChange(catalog: Catalog, project: string, name: string, next?: ProjectGroup): Act[] {
  const mapped = [...catalog.groups.list(project).filter(({ group }) => group !== name), ...(next ? [next] : [])];
  return [...catalog.groups.members(project)].flatMap(([user, names]) => {
    if (!names.includes(name)) return [];
    return (
      membershipAct(
        catalog,
        project,
        user,
        mapped.filter(({ group }) => names.includes(group)),
      ) ?? []
    );
  });
}

function membershipAct(catalog: Catalog, project: string, user: string, held: ProjectGroup[]): Act | undefined {
  const [present, source] = [catalog.members.find(project, user), catalog.groups.members(project).get(user)];
  if (present && !source) return undefined;
  if (held.length === 0) return present && { kind: "member-removed", project, user };
  const sorted = [...held].sort((a, b) => (a.group < b.group ? -1 : 1));
  const [member, groups] = [memberFrom(user, sorted), sorted.map(({ group }) => group)];
  const textOf = (each: MemberEntry | undefined, names: readonly string[] | undefined): string =>
    JSON.stringify([
      each?.role,
      each?.organization,
      each?.write?.map((grant) => [grant.models, grant.where, grant.fields]),
      names,
    ]);
  return textOf(member, groups) === textOf(present, source)
    ? undefined
    : { kind: "member-set", project, member, groups };
}

/** The highest role wins. The groups that give it add up their grants, and the first to name an organization gives that. */
function memberFrom(user: string, held: readonly ProjectGroup[]): MemberEntry {
  const role = memberRole.options[Math.max(...held.map((each) => memberRole.options.indexOf(each.role)))];
  const giving = held.filter((each) => each.role === role);
  const organization = giving.find((each) => each.organization)?.organization;
  if (role !== "editor") return { user, role, organization };
  if (giving.length === 1) return { user, role, organization, write: giving[0].write };
  if (giving.some((each) => !each.write && !each.organization)) return { user, role, organization, write: [{}] };
  const write = giving.some((each) => each.write) ? giving.flatMap((each) => each.write ?? []) : undefined;
  return { user, role, organization, write };
}
