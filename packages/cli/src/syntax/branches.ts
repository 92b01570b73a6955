import { type Command, Option } from "commander";
import type { Output } from "../output.ts";
import { t } from "../texts/history-help.ts";
import { integer, withBranch, withServer } from "./options.ts";

export function addBranches(program: Command, output: Output, setExitCode: (code: number) => void): void {
  const load = (): Promise<typeof import("../commands/review/branches.ts")> => import("../commands/review/branches.ts");
  const loadReview = (): Promise<typeof import("../commands/review/review.ts")> =>
    import("../commands/review/review.ts");
  const branch = program.command("branch").description(t("branch"));
  withServer(branch.command("create <model> <name>"))
    .description(t("branchCreate"))
    .option("--from <revision>", t("at"))
    .option("--description <text>", t("purpose"))
    .action(async (model, name, options) => (await load()).createBranch(model, name, options, output));
  withServer(branch.command("list <model>"))
    .description(t("branchList"))
    .addOption(new Option("--state <state>", t("defaultOpen")).choices(["open", "merged", "closed", "all"]))
    .action(async (model, options) => (await load()).listBranches(model, options, output));
  withLeaveOut(withResolutions(withServer(branch.command("review <model> <name>"))))
    .description(t("branchReview"))
    .action(async (model, name, options) => {
      setExitCode(await (await loadReview()).showReview(model, name, options, output));
    });
  withCommit(withResolutions(withServer(branch.command("update <model> <name>"))))
    .description(t("branchUpdate"))
    .action(async (model, name, options) => {
      setExitCode(await (await loadReview()).land("update", model, name, options, output));
    });
  for (const decision of ["approve", "reject"] as const) {
    withRevision(withServer(branch.command(`${decision} <model> <name>`)))
      .description(t("branchDecide", { decision }))
      .option("--comment <text>")
      .action(async (model, name, options) => (await load()).decide(model, name, decision, options, output));
  }
  withRevision(withCommit(withLeaveOut(withResolutions(withServer(branch.command("merge <model> <name>"))))))
    .description(t("branchMerge"))
    .action(async (model, name, options) => {
      setExitCode(await (await loadReview()).land("merge", model, name, options, output));
    });
  withServer(branch.command("close <model> <name>"))
    .description(t("branchClose"))
    .action(async (model, name, options) => (await load()).closeBranch(model, name, options, output));
  withServer(branch.command("matches <model> <name>"))
    .description(t("branchMatches"))
    .option("--same <pair...>", t("matchesSame"))
    .option("--different <pair...>", t("matchesDifferent"))
    .option("--all", t("allOfEachKind"))
    .action(async (model, name, options) =>
      (await import("../commands/review/matches.ts")).decideMatches(model, name, options, output),
    );

  addPolicy(program.command("policy").description(t("policy")), output);
  addSources(program.command("source").description(t("source")), output);
}

function withResolutions(command: Command): Command {
  return command
    .option("--take-main <conflict...>", t("takeMain"))
    .option("--take-branch <conflict...>", t("takeBranch"))
    .addOption(new Option("--take <side>", t("takeRest")).choices(["main", "branch"]))
    .option("--all", t("allOfEachKind"));
}

function withLeaveOut(command: Command): Command {
  return command.option("--leave-out <change...>", t("leaveOut"));
}

function withCommit(command: Command): Command {
  return command.option("--accept-errors", t("mergeAcceptErrors")).option("-m, --message <text>", t("message"));
}

function withRevision(command: Command): Command {
  const description = t("reviewedRevision");
  return command.option("--revision <n>", description, integer(1, Number.MAX_SAFE_INTEGER));
}

function addPolicy(policy: Command, output: Output): void {
  const load = (): Promise<typeof import("../commands/review/policy.ts")> => import("../commands/review/policy.ts");
  const owners = new Option("--owners <json>", t("policyOwners", { shape: "{fields, where, keep}" }));
  withServer(policy.command("show <model>"))
    .description(t("policyShow"))
    .action(async (model, options) => (await load()).showPolicy(model, options, output));
  withServer(policy.command("set <model>"))
    .description(t("policySet"))
    .option("--approvals <n>", t("policyApprovals"), integer(0, 20))
    .option("--model-keeps <field...>", t("policyModelKeeps"))
    .option("--file-keeps <field...>", t("policyFileKeeps"))
    .addOption(owners.conflicts(["modelKeeps", "fileKeeps"]))
    .action(async (model, options) => (await load()).setPolicy(model, options, output));
}

function addSources(source: Command, output: Output): void {
  const load = (): Promise<typeof import("../commands/review/sources.ts")> => import("../commands/review/sources.ts");
  withBranch(source.command("list <model>"))
    .description(t("sourceList"))
    .action(async (model, options) => (await load()).listSources(model, options, output));
  withBranch(source.command("diff <model> <source>"))
    .description(t("sourceDiff"))
    .action(async (model, name, options) => (await load()).showDifferences(model, name, options, output));
}
