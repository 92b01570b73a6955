import { type Command, Option } from "commander";
import type { Output } from "../output.ts";
import { t } from "../texts/project-help.ts";
import { withServer } from "./options.ts";

export function addSchedules(program: Command, output: Output): void {
  const load = (): Promise<typeof import("../commands/tables/schedules.ts")> =>
    import("../commands/tables/schedules.ts");
  const schedule = program.command("schedule").description(t("schedule"));
  withServer(schedule.command("save <project> <name> <query>"))
    .description(t("scheduleSet"))
    .requiredOption("--columns <paths>", t("scheduleColumns"))
    .option("--sort <paths>", t("sort"))
    .option("--group <paths>")
    .option("--model <name...>", t("scheduleModels"))
    .addOption(new Option("--units <system>", t("scheduleUnits")).choices(["model", "si"]))
    .action(async (project, name, query, options) => (await load()).save(project, name, query, options, output));
  withServer(schedule.command("list <project>"))
    .description(t("scheduleList"))
    .action(async (project, options) => (await load()).list(project, options, output));
  withServer(schedule.command("show <project> <name>"))
    .description(t("scheduleGet"))
    .option("-o, --output <file>", t("scheduleOutput"))
    .option("--at <revision>", t("scheduleAt"))
    .action(async (project, name, options) => (await load()).show(project, name, options, output));
  withServer(schedule.command("remove <project> <name>"))
    .description(t("scheduleRemove"))
    .action(async (project, name, options) => (await load()).remove(project, name, options, output));
}
