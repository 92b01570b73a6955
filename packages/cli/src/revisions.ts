import type { Command } from "commander";
import { withBranch } from "./options.ts";
import type { Output } from "./output.ts";

export function addRevisions(program: Command, output: Output): void {
  const load = (): Promise<typeof import("./commands/revisions.ts")> => import("./commands/revisions.ts");
  withBranch(program.command("diff <model> <from> [to]"))
    .description("list what differs between two revisions, each a number, a time or a name (default: the newest)")
    .action(async (model, from, to, options) => (await load()).showDiff(model, from, to, options, output));
  withBranch(program.command("show <model> <entity>"))
    .description("print an entity, by its key, its GlobalId or #n")
    .option("--at <revision>", "a number, a time or a name (default: the newest)")
    .action(async (model, key, options) => (await load()).showEntity(model, key, options, output));

  const name = program.command("name").description("give revisions names, list them and remove them");
  withBranch(name.command("add <model> <name> [revision]"))
    .description("name a revision (default: the newest)")
    .action(async (model, text, revision, options) => (await load()).addName(model, text, revision, options, output));
  withBranch(name.command("list <model>"))
    .description("list the names")
    .action(async (model, options) => (await load()).listNames(model, options, output));
  withBranch(name.command("remove <model> <name>"))
    .description("remove a name; the revision stays")
    .action(async (model, text, options) => (await load()).removeName(model, text, options, output));
}
