import { type Command, Option } from "commander";
import { encodingOption, uploadOption, withBranch } from "./options.ts";
import type { Output } from "./output.ts";

export function addQuery(program: Command, output: Output): void {
  withBranch(program.command("query"))
    .description("list what a query selects as a table; a file needs no server")
    .argument("<source>", "a model or an IFC file, or with --project a project")
    .argument("<query>", 'such as "IfcWall, Pset_WallCommon.IsExternal=TRUE"')
    .option("--columns <paths>", "separated by commas, such as Name,type.Name (default: GlobalId,class,Name)")
    .option("--sort <paths>", "each with a leading - to descend")
    .option("--group <paths>", "count and total the rows that agree in these")
    .addOption(new Option("--units <system>", "(default: model, and si for a project)").choices(["model", "si"]))
    .option("--at <revision>", "a number, a time or a name (default: the newest)")
    .option("--project", "take <source> for a project, and list all its models")
    .option("-o, --output <file>", "write a file, ending in .xlsx, .csv, .parquet or .json")
    .addOption(encodingOption())
    .addOption(uploadOption())
    .action(async (source, where, options) =>
      (await import("./commands/query.ts")).query(source, where, options, output),
    );
}
