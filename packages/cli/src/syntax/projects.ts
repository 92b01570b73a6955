import { type Command, Option } from "commander";
import type { Output } from "../output.ts";
import { t } from "../texts/project-help.ts";
import { addProjectHistory } from "./history.ts";
import { addMilestones } from "./milestones.ts";
import { withServer } from "./options.ts";
import { addRules } from "./rules.ts";

export function addProjects(program: Command, output: Output): void {
  const load = (): Promise<typeof import("../commands/projects/members.ts")> =>
    import("../commands/projects/members.ts");
  const project = program.command("project").description(t("project"));
  withServer(project.command("create <project>"))
    .description(t("projectCreate"))
    .action(async (name, options) => (await load()).createProject(name, options, output));
  withServer(project.command("list"))
    .description(t("projectList"))
    .action(async (options) => (await load()).listProjects(options, output));
  addProjectHistory(project, output);
  addRules(project.command("rules").description(t("projectRules")), output, "project");

  const member = program.command("member").description(t("member"));
  const role = new Option("--role <role>").choices(["client", "viewer", "editor", "manager"]).makeOptionMandatory();
  withGrant(withServer(member.command("set <project> <user>")).addOption(role))
    .description(t("memberAdd"))
    .option("--organization <name>", t("firm"))
    .action(async (name, user, options) => (await load()).setMember(name, user, options, output));
  withServer(member.command("list <project>"))
    .description(t("memberList"))
    .action(async (name, options) => (await load()).listMembers(name, options, output));
  withServer(member.command("remove <project> <user>"))
    .description(t("memberRemove"))
    .action(async (name, user, options) => (await load()).removeMember(name, user, options, output));

  const groups = (): Promise<typeof import("../commands/projects/groups.ts")> =>
    import("../commands/projects/groups.ts");
  const group = program.command("group").description(t("group"));
  withGrant(withServer(group.command("set <project> <group>")).addOption(role))
    .description(t("groupGrant"))
    .option("--organization <name>", t("firm"))
    .action(async (name, which, options) => (await groups()).setGroup(name, which, options, output));
  withServer(group.command("list <project>"))
    .description(t("groupList"))
    .action(async (name, options) => (await groups()).listGroups(name, options, output));
  withServer(group.command("remove <project> <group>"))
    .description(t("groupRemove"))
    .action(async (name, which, options) => (await groups()).removeGroup(name, which, options, output));

  const organization = program.command("organization").description(t("organization"));
  withGrant(withServer(organization.command("set <project> <name>")))
    .description(t("organizationSet"))
    .action(async (name, firm, options) => (await load()).setOrganization(name, firm, options, output));
  withServer(organization.command("remove <project> <name>"))
    .description(t("organizationRemove"))
    .action(async (name, firm, options) => (await load()).removeOrganization(name, firm, options, output));
  addMilestones(program, output);
}

export function withGrant(command: Command): Command {
  const several = new Option("--write <json>", t("grants", { shape: "{models, where, fields, direct}" }));
  return command
    .option("--models <name...>", t("writeModels"))
    .option("--where <query>", t("writeWhere"))
    .option("--fields <path...>", t("writeFields"))
    .option("--direct", t("writeDirect"))
    .addOption(several.conflicts(["models", "where", "fields", "direct"]));
}
