import { type Command, Option } from "commander";
import { withServer } from "./options.ts";
import type { Output } from "./output.ts";

export function addSchedules(program: Command, output: Output): void {
  const load = (): Promise<typeof import("./commands/schedules.ts")> => import("./commands/schedules.ts");
  const schedule = program.command("schedule").description("save a project's tables under names, and fetch them");
  withServer(schedule.command("save <project> <name> <query>"))
    .description("save a schedule, or replace it")
    .requiredOption("--columns <paths>", "separated by commas")
    .option("--sort <paths>", "each with a leading - to descend")
    .option("--group <paths>")
    .option("--model <name...>", "only these models (default: all that the project has)")
    .addOption(new Option("--units <system>", "(default: si)").choices(["model", "si"]))
    .action(async (project, name, query, options) => (await load()).save(project, name, query, options, output));
  withServer(schedule.command("list <project>"))
    .description("list the schedules")
    .action(async (project, options) => (await load()).list(project, options, output));
  withServer(schedule.command("show <project> <name>"))
    .description("print a schedule's table, or write it to a file")
    .option("-o, --output <file>", "a .csv, .xlsx or .parquet file")
    .option("--at <revision>", "a time, or a name that each model has (default: the newest)")
    .action(async (project, name, options) => (await load()).show(project, name, options, output));
  withServer(schedule.command("remove <project> <name>"))
    .description("remove a schedule")
    .action(async (project, name, options) => (await load()).remove(project, name, options, output));
}
