import { type Command, Option } from "commander";
import { withServer } from "./options.ts";
import type { Output } from "./output.ts";

export function addMilestones(program: Command, output: Output): void {
  const load = (): Promise<typeof import("./commands/milestones.ts")> => import("./commands/milestones.ts");
  const milestone = program.command("milestone").description("pin a project's revisions, and approve or reject them");
  withServer(milestone.command("create <project> <name>"))
    .description("pin the newest revision of each model that is not archived")
    .addOption(new Option("--state <state>", "who sees it").choices(["shared", "published"]).makeOptionMandatory())
    .option("--suitability <code>", "a code of ISO 19650, such as S2 or A1")
    .option("--comment <text>", "what it is for")
    .action(async (project, name, options) => (await load()).createMilestone(project, name, options, output));
  withServer(milestone.command("list <project>"))
    .description("list the milestones, newest first")
    .action(async (project, options) => (await load()).listMilestones(project, options, output));
  withServer(milestone.command("show <project> <name>"))
    .description("print a milestone's revisions and approvals")
    .action(async (project, name, options) => (await load()).showMilestone(project, name, options, output));
  for (const decision of ["approve", "reject"] as const) {
    withServer(milestone.command(`${decision} <project> <name>`))
      .description(`${decision} a milestone`)
      .option("--comment <text>", "why")
      .action(async (project, name, options) => (await load()).review(project, name, decision, options, output));
  }
  withServer(milestone.command("diff <project> <from> [to]"))
    .description("list what differs between two milestones (default: between one and now)")
    .action(async (project, from, to, options) => (await load()).compare(project, from, to, options, output));
}
