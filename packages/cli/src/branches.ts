import { type Command, Option } from "commander";
import { integer, withBranch, withServer } from "./options.ts";
import type { Output } from "./output.ts";

const ALL = "list everything, and not only the first 50 of each kind";

export function addBranches(program: Command, output: Output, setExitCode: (code: number) => void): void {
  const load = (): Promise<typeof import("./commands/branches.ts")> => import("./commands/branches.ts");
  const loadReview = (): Promise<typeof import("./commands/review.ts")> => import("./commands/review.ts");
  const branch = program.command("branch").description("fork a model, and review and merge branches and proposals");
  withServer(branch.command("create <model> <name>"))
    .description("fork a model; other commands work on the branch with --branch")
    .option("--from <revision>", "a number, a time or a name (default: the newest)")
    .option("--description <text>", "what it is for")
    .action(async (model, name, options) => (await load()).createBranch(model, name, options, output));
  withServer(branch.command("list <model>"))
    .description("list the branches and proposed files, newest first")
    .addOption(new Option("--state <state>", "(default: open)").choices(["open", "merged", "closed", "all"]))
    .action(async (model, options) => (await load()).listBranches(model, options, output));
  withLeaveOut(withResolutions(withServer(branch.command("review <model> <name>"))))
    .description("show what a merge would do now; the exit code is 1 if it would be refused")
    .action(async (model, name, options) => {
      setExitCode(await (await loadReview()).showReview(model, name, options, output));
    });
  withCommit(withResolutions(withServer(branch.command("update <model> <name>"))))
    .description("bring main's changes into a branch")
    .action(async (model, name, options) => {
      setExitCode(await (await loadReview()).land("update", model, name, options, output));
    });
  for (const decision of ["approve", "reject"] as const) {
    withRevision(withServer(branch.command(`${decision} <model> <name>`)))
      .description(`${decision} a branch as it is now; a new commit on it voids that`)
      .option("--comment <text>")
      .action(async (model, name, options) => (await load()).decide(model, name, decision, options, output));
  }
  withRevision(withCommit(withLeaveOut(withResolutions(withServer(branch.command("merge <model> <name>"))))))
    .description("land a branch on main as one commit, and end it")
    .action(async (model, name, options) => {
      setExitCode(await (await loadReview()).land("merge", model, name, options, output));
    });
  withServer(branch.command("close <model> <name>"))
    .description("end a branch without merging it; it stays on the record")
    .action(async (model, name, options) => (await load()).closeBranch(model, name, options, output));
  withServer(branch.command("matches <model> <name>"))
    .description("list the elements of a proposed file that came back with new GlobalIds, and decide the doubtful ones")
    .option("--same <pair...>", "these are one element: each OLD=NEW, or the OLD of a listed match")
    .option("--different <pair...>", "these are two elements")
    .option("--all", ALL)
    .action(async (model, name, options) =>
      (await import("./commands/matches.ts")).decideMatches(model, name, options, output),
    );

  addPolicy(program.command("policy").description("set the approvals that a merge needs, and who owns what"), output);
  addSources(program.command("source").description("list where a model's files come from, and compare"), output);
}

function withResolutions(command: Command): Command {
  return command
    .option("--take-main <conflict...>", "settle these for main: each a conflict's id, or a key, a field or a class")
    .option("--take-branch <conflict...>", "settle these for the branch")
    .addOption(new Option("--take <side>", "settle all other open conflicts").choices(["main", "branch"]))
    .option("--all", ALL);
}

function withLeaveOut(command: Command): Command {
  return command.option("--leave-out <change...>", "changes that are not to land: each a key, or KEY:FIELD");
}

function withCommit(command: Command): Command {
  return command
    .option("--accept-errors", "take the errors that it adds, on the record")
    .option("-m, --message <text>", "why, for the log");
}

function withRevision(command: Command): Command {
  const description = "the revision of the branch that you reviewed; a newer one refuses this";
  return command.option("--revision <n>", description, integer(1, Number.MAX_SAFE_INTEGER));
}

function addPolicy(policy: Command, output: Output): void {
  const load = (): Promise<typeof import("./commands/policy.ts")> => import("./commands/policy.ts");
  const owners = new Option("--owners <json>", "all the owners in order, as a JSON list of {fields, where, keep}");
  withServer(policy.command("show <model>"))
    .description("print a model's policy")
    .action(async (model, options) => (await load()).showPolicy(model, options, output));
  withServer(policy.command("set <model>"))
    .description("change the number of approvals, replace the owners, or both")
    .option(
      "--approvals <n>",
      "how many a merge needs; above 0, members change main only through review",
      integer(0, 20),
    )
    .option("--model-keeps <field...>", "the model wins conflicts on these, such as *.FireRating or classification")
    .option("--file-keeps <field...>", "the file wins other conflicts on these, such as geometry or existence")
    .addOption(owners.conflicts(["modelKeeps", "fileKeeps"]))
    .action(async (model, options) => (await load()).setPolicy(model, options, output));
}

function addSources(source: Command, output: Output): void {
  const load = (): Promise<typeof import("./commands/sources.ts")> => import("./commands/sources.ts");
  withBranch(source.command("list <model>"))
    .description("list the sources, and the revision at which the last file of each came")
    .action(async (model, options) => (await load()).listSources(model, options, output));
  withBranch(source.command("diff <model> <source>"))
    .description("list where the model differs from a source's last file")
    .action(async (model, name, options) => (await load()).showDifferences(model, name, options, output));
}
