import { type Command, Option } from "commander";
import type { Output } from "../output.ts";
import { t } from "../texts/issue-help.ts";
import { collect, withServer } from "./options.ts";

function withFields(command: Command): Command {
  return command
    .option("--description <text>")
    .option("--status <status>", t("issueStatus"))
    .option("--assignee <user>")
    .option("--due <date>", t("issueDue"))
    .option("--type <type>")
    .option("--priority <priority>")
    .option("--stage <stage>")
    .option("--label <label>", t("repeatable"), collect);
}

function withElements(command: Command): Command {
  return command.option("--model <name>", t("elementModel")).option("--element <key>", t("issueElement"), collect);
}

export function addIssues(program: Command, output: Output): void {
  const load = (): Promise<typeof import("../commands/issues/issues.ts")> => import("../commands/issues/issues.ts");
  const loadMany = (): Promise<typeof import("../commands/issues/raise-many.ts")> =>
    import("../commands/issues/raise-many.ts");
  const loadBcf = (): Promise<typeof import("../commands/issues/issue-files.ts")> =>
    import("../commands/issues/issue-files.ts");
  const issue = program.command("issue").description(t("issue"));
  const command = (usage: string, description: string): Command =>
    withServer(issue.command(usage)).description(description);

  command("list <project>", t("issueList"))
    .option("--open", t("issueListOpen"))
    .option("--status <status>")
    .option("--stage <stage>")
    .option("--assignee <user>")
    .option("--author <user>")
    .option("--type <type>")
    .option("--priority <priority>")
    .option("--label <label>")
    .option("--model <name>", t("issueListModel"))
    .option("--element <key>", t("issueListElement"))
    .option("--clash <id>", t("issueListClash"))
    .option("--text <words>", t("issueListText"))
    .option("--all", t("allIssues"))
    .action(async (project, options) => (await load()).listIssues(project, options, output));
  command("show <project> <issue>", t("issueShow"))
    .option("--all", t("issueShowAll"))
    .action(async (project, id, options) => (await load()).showIssue(project, id, options, output));
  withElements(withFields(command("raise <project> <title>", t("issueRaise"))))
    .option("--rule <rule>", t("issueRule"))
    .option("--clash <id>", t("issueClash"), collect)
    .option("--id <uuid>", t("issueId"))
    .action(async (project, title, options) => (await load()).raiseIssue(project, title, options, output));
  withFields(command("raise-findings <project> <model>", t("raiseFindings")))
    .addOption(new Option("--by <what>", t("oneIssueEach")).choices(["rule", "element"]).default("rule"))
    .addOption(new Option("--severity <severity>", t("raiseSeverity")).choices(["error", "warning", "note"]))
    .option("--rule <rule>", t("findingsRule"))
    .option("--dry-run", t("raiseDryRun"))
    .action(async (project, model, options) => (await loadMany()).raiseFindings(project, model, options, output));
  withFields(command("raise-clashes <project> <test>", t("raiseClashes")))
    .addOption(new Option("--by <what>", t("oneIssueEach")).choices(["clash", "element", "storey"]).default("clash"))
    .option("--dry-run", t("raiseDryRun"))
    .action(async (project, test, options) => (await loadMany()).raiseClashes(project, test, options, output));
  withElements(withFields(command("set <project> <issue>", t("issueEdit"))))
    .option("--title <text>")
    .action(async (project, id, options) => (await load()).setIssue(project, id, options, output));
  command("comment <project> <issue> <text>", t("issueComment"))
    .option("--picture <file>", t("commentPicture"), collect)
    .option("--id <uuid>", t("commentId"))
    .action(async (project, id, text, options) => (await load()).addComment(project, id, text, options, output));
  command("delete <project> <issue>", t("issueDelete")).action(async (project, id, options) =>
    (await load()).deleteIssue(project, id, options, output),
  );
  command("settings <project>", t("issueValues"))
    .option("--types <type...>")
    .option("--statuses <status...>")
    .option("--priorities <priority...>")
    .option("--labels <label...>")
    .option("--stages <stage...>")
    .action(async (project, options) => (await load()).issueSettings(project, options, output));
  command("import <project> <file>", t("issueImport")).action(async (project, file, options) =>
    (await loadBcf()).importBcf(project, file, options, output),
  );
  command("export <project>", t("issueExport"))
    .requiredOption("-o, --output <file>", t("issueOutput"))
    .addOption(new Option("--bcf-version <version>").choices(["2.1", "3.0"]).default("2.1"))
    .action(async (project, options) => (await loadBcf()).exportBcf(project, options, output));

  withServer(program.command("inbox"))
    .description(t("inbox"))
    .action(async (options) => (await load()).showInbox(options, output));
}
