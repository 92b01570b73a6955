import type { Command } from "commander";
import { withServer } from "./options.ts";
import type { Output } from "./output.ts";

export function addWaiversAndReport(program: Command, output: Output): void {
  const load = (): Promise<typeof import("./commands/waivers.ts")> => import("./commands/waivers.ts");
  const waiver = program.command("waiver").description("let findings stand, with a reason");
  withServer(waiver.command("add <model> <rule> [entity...]"))
    .description("waive a rule's findings on some entities")
    .requiredOption("--reason <text>", "why they may stay")
    .option("--all", "on every entity that breaks the rule now")
    .action(async (model, rule, entities, options) =>
      (await load()).addWaivers(model, rule, entities, options, output),
    );
  withServer(waiver.command("list <model>"))
    .description("list the waivers")
    .option("--at <revision>", "a number, a time, a name or a milestone (default: the newest)")
    .action(async (model, options) => (await load()).listWaivers(model, options, output));
  withServer(waiver.command("remove <model> <rule> [entity]"))
    .description("withdraw a waiver")
    .option("--all", "all those of the rule")
    .action(async (model, rule, entity, options) => (await load()).removeWaivers(model, rule, entity, options, output));

  withServer(program.command("report <project>"))
    .description("write each IDS specification's pass rate, failing elements and trend, for the client")
    .requiredOption("-o, --output <file>", "a name that ends in .html, .xlsx or .json")
    .option("--model", "the name is that of a model, and not of a project")
    .option("--at <revision>", "a milestone or a time (default: the newest revisions)")
    .option("--since <milestone>", "the milestone to compare with (default: the last one before)")
    .action(async (name, options) => (await import("./commands/report.ts")).writeReport(name, options, output));
}
