import { type Command, Option } from "commander";
import { integer, withBranch, withServer } from "./options.ts";
import type { Output } from "./output.ts";

function withSpan(command: Command): Command {
  return command
    .option("--user <id>", "only those of this user")
    .option("--from <time>", "none before this date or time, such as 2026-01-05 or 2026-01-05T09:30+08:00")
    .option("--to <time>", "none after this date or time")
    .option("--newest", "the newest first")
    .option("-n, --limit <count>", "at most so many", integer(1, 1e12));
}

export function addHistory(program: Command, output: Output): void {
  const load = (): Promise<typeof import("./commands/history.ts")> => import("./commands/history.ts");
  withSpan(withBranch(program.command("log <model>")))
    .description("list a model's commits: who changed what, when and why")
    .option("--entity <id>", "only changes of this entity, a deleted one too")
    .option("--type <class>", "only changes of this class and its subtypes")
    .addOption(new Option("--class <class>").hideHelp())
    .option("--action <action>", "only changes of this kind: added, modified or deleted")
    .option("--after <revision>", "start after this revision")
    .addOption(new Option("--format <format>", "a file's format (default: by --output)").choices(["csv", "jsonl"]))
    .option("-o, --output <file>", "write a file, ending in .csv or .jsonl")
    .action(async (model, options) => (await load()).showLog(model, options, output));

  withBranch(program.command("blame <model> <entity>"))
    .description("tell who last changed each attribute and property of an entity")
    .action(async (model, entity, options) => (await load()).showBlame(model, entity, options, output));

  withSpan(withServer(program.command("audit [model]")))
    .description("list refused commits and administrative acts")
    .addOption(new Option("--outcome <outcome>", "only these").choices(["done", "refused"]))
    .action(async (model, options) => (await load()).showAudit(model, options, output));
}

export function addProjectHistory(project: Command, output: Output): void {
  const load = (): Promise<typeof import("./commands/history.ts")> => import("./commands/history.ts");
  withServer(project.command("activity <project>"))
    .description("list what has happened in a project, newest first")
    .option("-n, --limit <count>", "at most so many", integer(1, 1e12), 50)
    .action(async (name, options) => (await load()).showActivity(name, options, output));
  withSpan(withServer(project.command("log <project>")))
    .description("list the commits of all a project's models")
    .option("--type <class>", "only changes of this class and its subtypes")
    .option("--action <action>", "only changes of this kind: added, modified or deleted")
    .action(async (name, options) => (await load()).showProjectLog(name, options, output));
  withSpan(withServer(project.command("audit <project>")))
    .description("list a project's refused commits and administrative acts")
    .addOption(new Option("--outcome <outcome>", "only these").choices(["done", "refused"]))
    .action(async (name, options) => (await load()).showAudit(undefined, { ...options, project: name }, output));
}
