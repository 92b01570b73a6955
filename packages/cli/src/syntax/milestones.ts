import { type Command, Option } from "commander";
import type { Output } from "../output.ts";
import { t } from "../texts/project-help.ts";
import { withServer } from "./options.ts";

export function addMilestones(program: Command, output: Output): void {
  const load = (): Promise<typeof import("../commands/projects/milestones.ts")> =>
    import("../commands/projects/milestones.ts");
  const milestone = program.command("milestone").description(t("milestone"));
  withServer(milestone.command("create <project> <name>"))
    .description(t("milestoneCreate"))
    .addOption(
      new Option("--state <state>", t("milestoneAudience")).choices(["shared", "published"]).makeOptionMandatory(),
    )
    .option("--suitability <code>", t("milestoneSuitability"))
    .option("--comment <text>", t("purpose"))
    .action(async (project, name, options) => (await load()).createMilestone(project, name, options, output));
  withServer(milestone.command("list <project>"))
    .description(t("milestoneList"))
    .action(async (project, options) => (await load()).listMilestones(project, options, output));
  withServer(milestone.command("show <project> <name>"))
    .description(t("milestoneShow"))
    .action(async (project, name, options) => (await load()).showMilestone(project, name, options, output));
  for (const decision of ["approve", "reject"] as const) {
    withServer(milestone.command(`${decision} <project> <name>`))
      .description(t("milestoneDecide", { decision }))
      .option("--comment <text>", "why")
      .action(async (project, name, options) => (await load()).review(project, name, decision, options, output));
  }
  withServer(milestone.command("diff <project> <from> [to]"))
    .description(t("milestoneDiff"))
    .action(async (project, from, to, options) => (await load()).compare(project, from, to, options, output));
}
