import { type Command, Option } from "commander";
import type { Output } from "../output.ts";
import { t } from "../texts/history-help.ts";
import { integer, withBranch, withServer } from "./options.ts";

function withSpan(command: Command): Command {
  return command
    .option("--user <id>", t("onlyUser"))
    .option("--from <time>", t("since"))
    .option("--to <time>", t("until"))
    .option("--newest", t("newestFirst"))
    .option("-n, --limit <count>", t("limit"), integer(1, 1e12));
}

export function addHistory(program: Command, output: Output): void {
  const load = (): Promise<typeof import("../commands/history/history.ts")> => import("../commands/history/history.ts");
  withSpan(withBranch(program.command("log <model>")))
    .description(t("log"))
    .option("--entity <id>", t("logEntity"))
    .option("--type <class>", t("logClass"))
    .addOption(new Option("--class <class>").hideHelp())
    .option("--action <action>", t("logAction"))
    .option("--after <revision>", t("logAfter"))
    .addOption(new Option("--format <format>", t("logFormat")).choices(["csv", "jsonl"]))
    .option("-o, --output <file>", t("logOutput"))
    .action(async (model, options) => (await load()).showLog(model, options, output));

  withBranch(program.command("blame <model> <entity>"))
    .description(t("blame"))
    .action(async (model, entity, options) => (await load()).showBlame(model, entity, options, output));

  withSpan(withServer(program.command("audit [model]")))
    .description(t("audit"))
    .addOption(new Option("--outcome <outcome>", t("onlyThese")).choices(["done", "refused"]))
    .action(async (model, options) => (await load()).showAudit(model, options, output));
}

export function addProjectHistory(project: Command, output: Output): void {
  const load = (): Promise<typeof import("../commands/history/history.ts")> => import("../commands/history/history.ts");
  withServer(project.command("activity <project>"))
    .description(t("activity"))
    .option("-n, --limit <count>", t("limit"), integer(1, 1e12), 50)
    .action(async (name, options) => (await load()).showActivity(name, options, output));
  withSpan(withServer(project.command("log <project>")))
    .description(t("projectLog"))
    .option("--type <class>", t("logClass"))
    .option("--action <action>", t("logAction"))
    .action(async (name, options) => (await load()).showProjectLog(name, options, output));
  withSpan(withServer(project.command("audit <project>")))
    .description(t("projectAudit"))
    .addOption(new Option("--outcome <outcome>", t("onlyThese")).choices(["done", "refused"]))
    .action(async (name, options) => (await load()).showAudit(undefined, { ...options, project: name }, output));
}
