import { type Command, Option } from "commander";
import { withBranch } from "./options.ts";
import type { Output } from "./output.ts";

const AT = "a number, a time or a name (default: the newest)";

export function addAttachments(program: Command, output: Output): void {
  const load = (): Promise<typeof import("./commands/attachments.ts")> => import("./commands/attachments.ts");
  const group = program.command("attachment").description("add, list, download and remove a model's attachments");
  withBranch(group.command("add <model> <file> [more...]"))
    .description("keep files with a model, each as one commit")
    .option("--name <name>", "what to call it (default: the file's name)")
    .option("--entity <key>", "tie it to this entity")
    .option("--replace", "replace other content under this name, for every entity that has it")
    .addOption(new Option("--keep-both", "if other content has this name, add a number to it").conflicts("replace"))
    .option("-m, --message <text>", "why, for the log")
    .action(async (model, file, more, options) => (await load()).add(model, [file, ...more], options, output));
  withBranch(group.command("list <model>"))
    .description("list the attachments")
    .option("--entity <key>", "only those that are tied to this entity")
    .option("--at <revision>", AT)
    .action(async (model, options) => (await load()).list(model, options, output));
  withBranch(group.command("download <model> <name>"))
    .description("write an attachment to a file")
    .requiredOption("-o, --output <file>")
    .option("--at <revision>", AT)
    .action(async (model, name, options) => (await load()).save(model, name, options, output));
  withBranch(group.command("remove <model> <name>"))
    .description("remove an attachment and its ties, as one commit")
    .option("--entity <key>", "only untie it from this entity")
    .option("-m, --message <text>", "why, for the log")
    .action(async (model, name, options) => (await load()).remove(model, name, options, output));
}
