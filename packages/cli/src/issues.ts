import { type Command, Option } from "commander";
import { withServer } from "./options.ts";
import type { Output } from "./output.ts";

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function withFields(command: Command): Command {
  return command
    .option("--description <text>")
    .option("--status <status>", "Open, Resolved, Closed or one of the project's own")
    .option("--assignee <user>")
    .option("--due <date>", "such as 2027-03-01")
    .option("--type <type>")
    .option("--priority <priority>")
    .option("--stage <stage>")
    .option("--label <label>", "may be repeated", collect);
}

function withElements(command: Command): Command {
  return command
    .option("--model <name>", "the model of --element")
    .option("--element <key>", "an element that it is about; may be repeated", collect);
}

export function addIssues(program: Command, output: Output): void {
  const load = (): Promise<typeof import("./commands/issues.ts")> => import("./commands/issues.ts");
  const loadMany = (): Promise<typeof import("./commands/raise-many.ts")> => import("./commands/raise-many.ts");
  const loadBcf = (): Promise<typeof import("./commands/issue-files.ts")> => import("./commands/issue-files.ts");
  const issue = program.command("issue").description("raise, assign, discuss and close a project's issues");
  const command = (usage: string, description: string): Command =>
    withServer(issue.command(usage)).description(description);

  command("list <project>", "list the issues that match, newest first")
    .option("--open", "those that are neither resolved nor closed")
    .option("--status <status>")
    .option("--stage <stage>")
    .option("--assignee <user>")
    .option("--author <user>")
    .option("--type <type>")
    .option("--priority <priority>")
    .option("--label <label>")
    .option("--model <name>", "those about this model")
    .option("--element <key>", "with --model: those about this element")
    .option("--clash <id>", "those tied to this clash")
    .option("--text <words>", "of the title or the description")
    .option("--all", "list every issue, and not only the first 50")
    .action(async (project, options) => (await load()).listIssues(project, options, output));
  command(
    "show <project> <issue>",
    "print an issue, by its number or id, with its comments, its history and what has changed",
  )
    .option("--all", "list every element, finding and clash, and not only the first 50")
    .action(async (project, id, options) => (await load()).showIssue(project, id, options, output));
  withElements(withFields(command("raise <project> <title>", "raise an issue")))
    .option("--rule <rule>", "tie it to the elements' findings of this rule")
    .option("--clash <id>", "tie it to this clash; may be repeated", collect)
    .option("--id <uuid>", "the issue's id: a retry with it gets the same issue")
    .action(async (project, title, options) => (await load()).raiseIssue(project, title, options, output));
  withFields(command("raise-findings <project> <model>", "raise issues for the findings that have none yet"))
    .addOption(new Option("--by <what>", "one issue for each").choices(["rule", "element"]).default("rule"))
    .addOption(
      new Option("--severity <severity>", "(default: error, or any with --rule)").choices(["error", "warning", "note"]),
    )
    .option("--rule <rule>", "only those of this rule, rule set or attached IDS file")
    .option("--dry-run", "list the issues, and raise none")
    .action(async (project, model, options) => (await loadMany()).raiseFindings(project, model, options, output));
  withFields(command("raise-clashes <project> <test>", "raise issues for the open clashes that have none yet"))
    .addOption(new Option("--by <what>", "one issue for each").choices(["clash", "element", "storey"]).default("clash"))
    .option("--dry-run", "list the issues, and raise none")
    .action(async (project, test, options) => (await loadMany()).raiseClashes(project, test, options, output));
  withElements(withFields(command("set <project> <issue>", 'change the fields that are given; "" empties one')))
    .option("--title <text>")
    .action(async (project, id, options) => (await load()).setIssue(project, id, options, output));
  command("comment <project> <issue> <text>", "add a comment, in which @name mentions a member")
    .option("--picture <file>", "a PNG or JPEG file; may be repeated", collect)
    .option("--id <uuid>", "the comment's id: a retry with it gets the same comment")
    .action(async (project, id, text, options) => (await load()).addComment(project, id, text, options, output));
  command("delete <project> <issue>", "delete an issue, with its comments").action(async (project, id, options) =>
    (await load()).deleteIssue(project, id, options, output),
  );
  command("settings <project>", "print the values that the project offers, or replace the lists that are given")
    .option("--types <type...>")
    .option("--statuses <status...>")
    .option("--priorities <priority...>")
    .option("--labels <label...>")
    .option("--stages <stage...>")
    .action(async (project, options) => (await load()).issueSettings(project, options, output));
  command("import <project> <file>", "merge a BCF 2.1 or 3.0 file into the issues, by GUID").action(
    async (project, file, options) => (await loadBcf()).importBcf(project, file, options, output),
  );
  command("export <project>", "write the issues as a BCF file")
    .requiredOption("-o, --output <file>", "it ends in .bcf or .bcfzip")
    .addOption(new Option("--bcf-version <version>").choices(["2.1", "3.0"]).default("2.1"))
    .action(async (project, options) => (await loadBcf()).exportBcf(project, options, output));

  withServer(program.command("inbox"))
    .description("list your issues, your mentions and the reviews that wait for you")
    .action(async (options) => (await load()).showInbox(options, output));
}
