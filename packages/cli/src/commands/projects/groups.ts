import type { ProjectGroup, ProjectGroupList } from "#protocol";
import type { Output } from "../../output.ts";
import { projectPath, Remote, type RemoteOptions, segment } from "../../remote/remote.ts";
import { describeGrants } from "../../reports/grants.ts";
import { table } from "../../reports/text-table.ts";
import { t } from "../../texts/administration.ts";
import { headings } from "../../texts/headings.ts";
import { term } from "../../texts/terms.ts";
import { type MemberOptions, requestOf, warnOfOrganization } from "./members.ts";

const groupPath = (project: string, group: string): string => `${projectPath(project)}/groups/${segment(group)}`;

export async function setGroup(project: string, group: string, options: MemberOptions, output: Output): Promise<void> {
  const body = JSON.stringify(requestOf(options));
  const set = await new Remote(options).json<ProjectGroup>("PUT", groupPath(project, group), { body });
  await warnOfOrganization(project, options, output);
  output.result(set, [t("groupSet", { group: set.group, role: term(set.role), project })]);
}

export async function listGroups(project: string, options: RemoteOptions, output: Output): Promise<void> {
  const list = await new Remote(options).json<ProjectGroupList>("GET", `${projectPath(project)}/groups`);
  const rows = list.groups.map(({ group, role, organization = "", write, members }) => [
    group,
    term(role),
    organization,
    write ? describeGrants(write) : "",
    members.join(", "),
  ]);
  output.result(
    list,
    rows.length > 0
      ? table([headings("GROUP", "ROLE", "ORGANIZATION", "GRANTS", "MEMBERS"), ...rows])
      : [t("noGroups")],
  );
}

export async function removeGroup(
  project: string,
  group: string,
  options: RemoteOptions,
  output: Output,
): Promise<void> {
  await new Remote(options).delete(groupPath(project, group));
  output.result({ removed: group }, [t("groupRemoved", { group, project })]);
}
