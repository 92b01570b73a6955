import { Argument, type Command, Option } from "commander";
import { withServer } from "./options.ts";
import type { Output } from "./output.ts";

const LEVELS = ["refuse", "warn", "off"];

export function addRules(rules: Command, output: Output): void {
  const load = (): Promise<typeof import("./commands/rules.ts")> => import("./commands/rules.ts");
  withServer(rules.command("show <model>"))
    .description("list the rule sets, the rules whose level was set, and the IDS files")
    .action(async (model, options) => (await load()).showRules(model, options, output));
  for (const word of ["on", "off"]) {
    withServer(rules.command(`${word} <model> <set>`))
      .description(`turn a rule set ${word}`)
      .action(async (model, set, options) => (await load()).switchSet(model, set, word === "on", options, output));
  }
  withServer(rules.command("level <model> <rule>"))
    .description("make a rule, or an attached IDS file, refuse commits or only warn, or turn it off")
    .addArgument(new Argument("<level>").choices([...LEVELS, "default"]))
    .action(async (model, rule, level, options) => (await load()).setLevel(model, rule, level, options, output));
  withServer(rules.command("attach <model> <file>"))
    .description("check the model against an IDS file from now on")
    .option("--name <name>", "what to call it (default: the file's name)")
    .addOption(new Option("--level <level>", "default: that of the file that it replaces, or warn").choices(LEVELS))
    .action(async (model, file, options) => (await load()).attach(model, file, options, output));
  withServer(rules.command("download <model> <name>"))
    .description("write an attached IDS file to a file")
    .requiredOption("-o, --output <file>")
    .action(async (model, name, options) => (await load()).downloadIds(model, name, options, output));
  withServer(rules.command("detach <model> <name>"))
    .description("stop checking the model against an IDS file")
    .action(async (model, name, options) => (await load()).detach(model, name, options, output));
}
