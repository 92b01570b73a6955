import {
  type Grant,
  type Member,
  type MemberList,
  type MemberRequest,
  type MemberRole,
  missesOrganization,
  type Organization,
  type ProjectSummary,
} from "#protocol";
import { UsageError } from "../../failure.ts";
import type { Output } from "../../output.ts";
import { projectPath, Remote, type RemoteOptions, segment } from "../../remote/remote.ts";
import { describeGrants } from "../../reports/grants.ts";
import { table } from "../../reports/text-table.ts";
import { jsonOption } from "../../syntax/options.ts";
import { t } from "../../texts/administration.ts";
import { headings } from "../../texts/headings.ts";
import { term } from "../../texts/terms.ts";

export interface GrantOptions extends Grant {
  readonly write?: string;
}

/** Undefined if no flag says what is written. The server checks their shape. */
export function grantsOf({ models, where, fields, direct, write }: GrantOptions): Grant[] | undefined {
  if (write !== undefined) return jsonOption("--write", write);
  if ((models ?? where ?? fields ?? direct) === undefined) return undefined;
  return [{ models, where, fields, direct }];
}

export interface MemberOptions extends RemoteOptions, GrantOptions {
  readonly role: MemberRole;
  readonly organization?: string;
}

export const requestOf = (options: MemberOptions): MemberRequest => ({
  role: options.role,
  organization: options.organization,
  write: grantsOf(options),
});

export async function warnOfOrganization(project: string, options: MemberOptions, output: Output): Promise<void> {
  const { organization } = options;
  if (!organization) return;
  const { organizations } = await new Remote(options).json<MemberList>("GET", `${projectPath(project)}/members`);
  if (!missesOrganization(requestOf(options), organizations)) return;
  output.note(
    t("organizationWithoutGrants", { organization, others: organizations.map(({ name }) => name).join(", ") }),
  );
}

export async function createProject(project: string, options: RemoteOptions, output: Output): Promise<void> {
  const made = await new Remote(options).json<ProjectSummary>("PUT", projectPath(project), { body: "{}" });
  output.result(made, [t("projectMade", { project: made.project })]);
}

export async function listProjects(options: RemoteOptions, output: Output): Promise<void> {
  const projects = await new Remote(options).list<ProjectSummary>("projects");
  const rows = projects.map(({ project, role, models }) => [project, term(role), models.join(", ")]);
  output.result(
    { projects },
    rows.length > 0 ? table([headings("PROJECT", "YOUR ROLE", "MODELS"), ...rows]) : [t("noProjects")],
  );
}

export async function setMember(project: string, user: string, options: MemberOptions, output: Output): Promise<void> {
  const body = JSON.stringify(requestOf(options));
  const member = await new Remote(options).json<Member>("PUT", memberPath(project, user), { body });
  await warnOfOrganization(project, options, output);
  output.result(member, [t("memberSet", { user: member.user, role: term(member.role), project })]);
}

export async function listMembers(project: string, options: RemoteOptions, output: Output): Promise<void> {
  const list = await new Remote(options).json<MemberList>("GET", `${projectPath(project)}/members`);
  const rows = list.members.map(({ user, role, organization = "", write }) => [
    user,
    term(role),
    organization,
    write ? describeGrants(write) : "",
  ]);
  output.result(list, [
    ...table([headings("USER", "ROLE", "ORGANIZATION", "OWN GRANTS"), ...rows]),
    ...list.organizations.map(({ name, write }) => t("editorsMayWrite", { name, write: describeGrants(write) })),
  ]);
}

export async function removeMember(
  project: string,
  user: string,
  options: RemoteOptions,
  output: Output,
): Promise<void> {
  await new Remote(options).delete(memberPath(project, user));
  output.result({ removed: user }, [t("memberRemoved", { user, project })]);
}

export async function setOrganization(
  project: string,
  name: string,
  options: RemoteOptions & GrantOptions,
  output: Output,
): Promise<void> {
  const write = grantsOf(options);
  if (!write) throw new UsageError(t("noGrant"));
  const body = JSON.stringify({ write });
  const set = await new Remote(options).json<Organization>("PUT", organizationPath(project, name), { body });
  output.result(set, [t("editorsMayWrite", { name: set.name, write: describeGrants(set.write) })]);
}

export async function removeOrganization(
  project: string,
  name: string,
  options: RemoteOptions,
  output: Output,
): Promise<void> {
  await new Remote(options).delete(organizationPath(project, name));
  output.result({ removed: name }, [t("grantsRemoved", { name })]);
}

const memberPath = (project: string, user: string): string => `${projectPath(project)}/members/${segment(user)}`;
const organizationPath = (project: string, name: string): string =>
  `${projectPath(project)}/organizations/${segment(name)}`;
