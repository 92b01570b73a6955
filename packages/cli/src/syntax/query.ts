import { type Command, Option } from "commander";
import type { Output } from "../output.ts";
import { t } from "../texts/project-help.ts";
import { encodingOption, uploadOption, withBranch } from "./options.ts";

export function addQuery(program: Command, output: Output): void {
  withBranch(program.command("query"))
    .description(t("query"))
    .argument("<source>", t("querySource"))
    .argument("<query>", t("queryText"))
    .option("--columns <paths>", t("queryColumns"))
    .option("--sort <paths>", t("sort"))
    .option("--group <paths>", t("queryGroup"))
    .addOption(new Option("--units <system>", t("queryUnits")).choices(["model", "si"]))
    .option("--at <revision>", t("at"))
    .option("--project", t("queryProject"))
    .option("-o, --output <file>", t("queryOutput"))
    .addOption(encodingOption())
    .addOption(uploadOption())
    .action(async (source, where, options) =>
      (await import("../commands/tables/query.ts")).query(source, where, options, output),
    );
}
