import type { Command } from "commander";
import type { Output } from "../output.ts";
import { t } from "../texts/project-help.ts";
import { withServer } from "./options.ts";

export function addWaiversAndReport(program: Command, output: Output): void {
  const load = (): Promise<typeof import("../commands/findings/waivers.ts")> =>
    import("../commands/findings/waivers.ts");
  const waiver = program.command("waiver").description(t("waiver"));
  withServer(waiver.command("add <model> <rule> [entity...]"))
    .description(t("waiverAdd"))
    .requiredOption("--reason <text>", t("waiverReason"))
    .option("--all", t("waiverAll"))
    .action(async (model, rule, entities, options) =>
      (await load()).addWaivers(model, rule, entities, options, output),
    );
  withServer(waiver.command("list <model>"))
    .description(t("waiverList"))
    .option("--at <revision>", t("atOrMilestone"))
    .action(async (model, options) => (await load()).listWaivers(model, options, output));
  withServer(waiver.command("remove <model> <rule> [entity]"))
    .description(t("waiverRemove"))
    .option("--all", t("waiverRemoveAll"))
    .action(async (model, rule, entity, options) => (await load()).removeWaivers(model, rule, entity, options, output));

  withServer(program.command("report <project>"))
    .description(t("report"))
    .requiredOption("-o, --output <file>", t("reportOutput"))
    .option("--model", t("reportModel"))
    .option("--at <revision>", t("reportAt"))
    .option("--since <milestone>", t("reportSince"))
    .action(async (name, options) =>
      (await import("../commands/findings/report.ts")).writeReport(name, options, output),
    );
}
