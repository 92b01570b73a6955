import type { Command } from "commander";
import type { Output } from "../output.ts";
import { t } from "../texts/history-help.ts";
import { withBranch } from "./options.ts";

export function addRevisions(program: Command, output: Output): void {
  const load = (): Promise<typeof import("../commands/history/revisions.ts")> =>
    import("../commands/history/revisions.ts");
  withBranch(program.command("diff <model> <from> [to]"))
    .description(t("diff"))
    .action(async (model, from, to, options) => (await load()).showDiff(model, from, to, options, output));
  withBranch(program.command("show <model> <entity>"))
    .description(t("show"))
    .option("--at <revision>", t("at"))
    .action(async (model, key, options) => (await load()).showEntity(model, key, options, output));

  const name = program.command("name").description(t("name"));
  withBranch(name.command("add <model> <name> [revision]"))
    .description(t("nameAdd"))
    .action(async (model, text, revision, options) => (await load()).addName(model, text, revision, options, output));
  withBranch(name.command("list <model>"))
    .description(t("nameList"))
    .action(async (model, options) => (await load()).listNames(model, options, output));
  withBranch(name.command("remove <model> <name>"))
    .description(t("nameRemove"))
    .action(async (model, text, options) => (await load()).removeName(model, text, options, output));
}
