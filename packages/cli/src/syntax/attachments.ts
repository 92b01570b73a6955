import { type Command, Option } from "commander";
import type { Output } from "../output.ts";
import { t } from "../texts/history-help.ts";
import { withBranch } from "./options.ts";

export function addAttachments(program: Command, output: Output): void {
  const load = (): Promise<typeof import("../commands/models/attachments.ts")> =>
    import("../commands/models/attachments.ts");
  const group = program.command("attachment").description(t("attachment"));
  withBranch(group.command("add <model> <file> [more...]"))
    .description(t("attachmentAdd"))
    .option("--name <name>", t("nameOfFile"))
    .option("--entity <key>", t("attachmentEntity"))
    .option("--replace", t("attachmentReplace"))
    .addOption(new Option("--keep-both", t("attachmentKeepBoth")).conflicts("replace"))
    .option("-m, --message <text>", t("message"))
    .action(async (model, file, more, options) => (await load()).add(model, [file, ...more], options, output));
  withBranch(group.command("list <model>"))
    .description(t("attachmentList"))
    .option("--entity <key>", t("attachmentListEntity"))
    .option("--at <revision>", t("at"))
    .action(async (model, options) => (await load()).list(model, options, output));
  withBranch(group.command("download <model> <name>"))
    .description(t("attachmentGet"))
    .requiredOption("-o, --output <file>")
    .option("--at <revision>", t("at"))
    .action(async (model, name, options) => (await load()).save(model, name, options, output));
  withBranch(group.command("remove <model> <name>"))
    .description(t("attachmentRemove"))
    .option("--entity <key>", t("attachmentUntie"))
    .option("-m, --message <text>", t("message"))
    .action(async (model, name, options) => (await load()).remove(model, name, options, output));
}
