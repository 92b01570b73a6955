import { type Command, Option } from "commander";
import { addProjectHistory } from "./history.ts";
import { addMilestones } from "./milestones.ts";
import { withServer } from "./options.ts";
import type { Output } from "./output.ts";
import { addRules } from "./rules.ts";

export function addProjects(program: Command, output: Output): void {
  const load = (): Promise<typeof import("./commands/members.ts")> => import("./commands/members.ts");
  const project = program.command("project").description("make and list projects");
  withServer(project.command("create <project>"))
    .description("make a project without models")
    .action(async (name, options) => (await load()).createProject(name, options, output));
  withServer(project.command("list"))
    .description("list your projects")
    .action(async (options) => (await load()).listProjects(options, output));
  addProjectHistory(project, output);
  addRules(project.command("rules").description("set the rules of all a project's models"), output, "project");

  const member = program.command("member").description("set who is in a project, and what they may write");
  const role = new Option("--role <role>").choices(["client", "viewer", "editor", "manager"]).makeOptionMandatory();
  withGrant(withServer(member.command("set <project> <user>")).addOption(role))
    .description("add a member, or replace their role and grants")
    .option("--organization <name>", "their firm")
    .action(async (name, user, options) => (await load()).setMember(name, user, options, output));
  withServer(member.command("list <project>"))
    .description("list the members and the organizations' grants")
    .action(async (name, options) => (await load()).listMembers(name, options, output));
  withServer(member.command("remove <project> <user>"))
    .description("remove a member")
    .action(async (name, user, options) => (await load()).removeMember(name, user, options, output));

  const groups = (): Promise<typeof import("./commands/groups.ts")> => import("./commands/groups.ts");
  const group = program.command("group").description("give memberships to an identity provider's groups");
  withGrant(withServer(group.command("set <project> <group>")).addOption(role))
    .description("set the role and grants of those in a group")
    .option("--organization <name>", "their firm")
    .action(async (name, which, options) => (await groups()).setGroup(name, which, options, output));
  withServer(group.command("list <project>"))
    .description("list the groups, and who is a member through each")
    .action(async (name, options) => (await groups()).listGroups(name, options, output));
  withServer(group.command("remove <project> <group>"))
    .description("remove a group, and the memberships that it gave")
    .action(async (name, which, options) => (await groups()).removeGroup(name, which, options, output));

  const organization = program.command("organization").description("set what a firm's editors may write");
  withGrant(withServer(organization.command("set <project> <name>")))
    .description("replace an organization's grants")
    .action(async (name, firm, options) => (await load()).setOrganization(name, firm, options, output));
  withServer(organization.command("remove <project> <name>"))
    .description("remove an organization's grants")
    .action(async (name, firm, options) => (await load()).removeOrganization(name, firm, options, output));
  addMilestones(program, output);
}

export function withGrant(command: Command): Command {
  const several = new Option("--write <json>", "several grants, as a JSON list of {models, where, fields, direct}");
  return command
    .option("--models <name...>", "write only in these models")
    .option("--where <query>", "write only these elements")
    .option("--fields <path...>", "write only these fields, such as *.FireRating")
    .option("--direct", "write that without review too, where a model's policy asks for approvals")
    .addOption(several.conflicts(["models", "where", "fields", "direct"]));
}
