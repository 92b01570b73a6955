import type { Grant, Member, MemberList, MemberRole, Organization, ProjectSummary } from "#protocol";
import { UsageError } from "../failure.ts";
import { jsonOption } from "../options.ts";
import { type Output, table } from "../output.ts";
import { projectPath, Remote, type RemoteOptions, segment } from "../remote.ts";

export interface GrantOptions extends Grant {
  readonly write?: string;
}

/** Undefined if no flag says what is written. The server checks their shape. */
export function grantsOf({ models, where, fields, direct, write }: GrantOptions): Grant[] | undefined {
  if (write !== undefined) return jsonOption("--write", write);
  if ((models ?? where ?? fields ?? direct) === undefined) return undefined;
  return [{ models, where, fields, direct }];
}

export function describe(grants: readonly Grant[]): string {
  const one = ({ models, where, fields, direct }: Grant): string =>
    [
      fields?.join(", ") ?? "everything",
      where && `of ${where}`,
      models && `in ${models.join(", ") || "no model"}`,
      direct && "without review",
    ]
      .filter(Boolean)
      .join(" ");
  return grants.map(one).join("; ") || "nothing";
}

export async function createProject(project: string, options: RemoteOptions, output: Output): Promise<void> {
  const made = await new Remote(options).json<ProjectSummary>("PUT", projectPath(project), { body: "{}" });
  output.result(made, [`The project "${made.project}" is there.`]);
}

export async function listProjects(options: RemoteOptions, output: Output): Promise<void> {
  const projects = await new Remote(options).list<ProjectSummary>("projects");
  const rows = projects.map(({ project, role, models }) => [project, role, models.join(", ")]);
  output.result(
    { projects },
    rows.length > 0 ? table([["PROJECT", "YOUR ROLE", "MODELS"], ...rows]) : ["No projects."],
  );
}

export async function setMember(
  project: string,
  user: string,
  options: RemoteOptions & GrantOptions & { readonly role: MemberRole; readonly organization?: string },
  output: Output,
): Promise<void> {
  const body = JSON.stringify({ role: options.role, organization: options.organization, write: grantsOf(options) });
  const member = await new Remote(options).json<Member>("PUT", memberPath(project, user), { body });
  output.result(member, [`${member.user} has the role ${member.role} in ${project}.`]);
}

export async function listMembers(project: string, options: RemoteOptions, output: Output): Promise<void> {
  const list = await new Remote(options).json<MemberList>("GET", `${projectPath(project)}/members`);
  const rows = list.members.map(({ user, role, organization = "", write }) => [
    user,
    role,
    organization,
    write ? describe(write) : "",
  ]);
  output.result(list, [
    ...table([["USER", "ROLE", "ORGANIZATION", "OWN GRANTS"], ...rows]),
    ...list.organizations.map(({ name, write }) => `The editors of ${name} may write ${describe(write)}.`),
  ]);
}

export async function removeMember(
  project: string,
  user: string,
  options: RemoteOptions,
  output: Output,
): Promise<void> {
  await new Remote(options).delete(memberPath(project, user));
  output.result({ removed: user }, [`Removed ${user} from ${project}.`]);
}

export async function setOrganization(
  project: string,
  name: string,
  options: RemoteOptions & GrantOptions,
  output: Output,
): Promise<void> {
  const write = grantsOf(options);
  if (!write) throw new UsageError("Say what they may write, with --models, --where, --fields or --write.");
  const body = JSON.stringify({ write });
  const set = await new Remote(options).json<Organization>("PUT", organizationPath(project, name), { body });
  output.result(set, [`The editors of ${set.name} may write ${describe(set.write)}.`]);
}

export async function removeOrganization(
  project: string,
  name: string,
  options: RemoteOptions,
  output: Output,
): Promise<void> {
  await new Remote(options).delete(organizationPath(project, name));
  output.result({ removed: name }, [`Removed the grants of ${name}.`]);
}

const memberPath = (project: string, user: string): string => `${projectPath(project)}/members/${segment(user)}`;
const organizationPath = (project: string, name: string): string =>
  `${projectPath(project)}/organizations/${segment(name)}`;
