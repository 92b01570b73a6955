import { Argument, type Command, Option } from "commander";
import type { Output } from "../output.ts";
import { t } from "../texts/project-help.ts";
import { withBranch, withServer } from "./options.ts";

const LEVELS = ["refuse", "warn", "off"];

export function addRules(rules: Command, output: Output, kind: "model" | "project" = "model"): void {
  const load = (): Promise<typeof import("../commands/findings/rules.ts")> => import("../commands/findings/rules.ts");
  // A branch keeps the rules that it forked with, which can be read and not changed.
  const withReading = kind === "model" ? withBranch : withServer;
  withReading(rules.command(`show <${kind}>`))
    .description(t("rulesList"))
    .action(async (owner, options) => (await load()).showRules({ kind, name: owner }, options, output));
  for (const word of ["on", "off"]) {
    withServer(rules.command(`${word} <${kind}> <set>`))
      .description(t("rulesTurn", { word }))
      .action(async (owner, set, options) =>
        (await load()).switchSet({ kind, name: owner }, set, word === "on", options, output),
      );
  }
  withServer(rules.command(`level <${kind}> <rule>`))
    .description(t("rulesLevel"))
    .addArgument(new Argument("<level>").choices([...LEVELS, "default"]))
    .action(async (owner, rule, level, options) =>
      (await load()).setLevel({ kind, name: owner }, rule, level, options, output),
    );
  withServer(rules.command(`attach <${kind}> <file>`))
    .description(t("rulesAttach", { kind }))
    .option("--name <name>", t("nameOfFile"))
    .addOption(new Option("--level <level>", t("rulesAttachLevel")).choices(LEVELS))
    .action(async (owner, file, options) => (await load()).attach({ kind, name: owner }, file, options, output));
  withReading(rules.command(`download <${kind}> <name>`))
    .description(t("rulesGet"))
    .requiredOption("-o, --output <file>")
    .action(async (owner, name, options) => (await load()).downloadIds({ kind, name: owner }, name, options, output));
  withServer(rules.command(`detach <${kind}> <name>`))
    .description(t("rulesDetach", { kind }))
    .action(async (owner, name, options) => (await load()).detach({ kind, name: owner }, name, options, output));
}
