// biome-ignore-all lint/style/noRestrictedImports: the command line has no #name, since no package may import it.
import type { Command, Option } from "commander";
import { createProgram } from "../packages/cli/src/index.ts";
import { Output } from "../packages/cli/src/output.ts";
import { code, page, prose, sentence, table } from "./reference-markdown.ts";

const INTRODUCTION = `# Look up a command

To see what a command takes, ask it, or find it below.

\`\`\`sh
npx ifcsync export --help
\`\`\`

[Use the command line](../operations.md#use-the-command-line) explains the output and the exit codes.`;

/** Most commands have these, so they are listed once. */
const SERVER_FLAGS = ["--server", "--token"];
const isServerFlag = ({ long = "" }: Option): boolean => SERVER_FLAGS.includes(long);

export function commandsPage(): string {
  const program = createProgram(new Output(false), () => {});
  const commands = runnable(program);
  const overview = commands.map((command) => [
    `[${code(nameOf(command))}](#${nameOf(command).replaceAll(" ", "-")})`,
    sentence(command.description()),
  ]);
  const serverFlags = commands.flatMap(({ options }) => options.filter(isServerFlag)).slice(0, SERVER_FLAGS.length);
  return page([
    INTRODUCTION,
    table(["Command", "Purpose"], overview),
    "## Common flags",
    "Every command takes `--json`. A command whose usage ends in `[server flags]` also takes `--server` and `--token`.",
    flagTable([...program.options, ...serverFlags]),
    ...commands.flatMap(section),
  ]);
}

function runnable(command: Command): Command[] {
  return command.commands.flatMap((child) => (child.commands.length > 0 ? runnable(child) : [child]));
}

function nameOf(command: Command): string {
  return command.parent?.parent ? `${nameOf(command.parent)} ${command.name()}` : command.name();
}

function section(command: Command): string[] {
  const own = command.options.filter((option) => !isServerFlag(option));
  const usage = [
    `ifcsync ${nameOf(command)}`,
    ...command.registeredArguments.map((argument) => {
      const name = argument.name() + (argument.variadic ? "..." : "");
      return argument.required ? `<${name}>` : `[${name}]`;
    }),
    ...own.filter(({ mandatory }) => mandatory).map(({ flags }) => flags.replace(/^-\w, /, "")),
    ...(own.some(({ mandatory }) => !mandatory) ? ["[flags]"] : []),
    ...(own.length < command.options.length ? ["[server flags]"] : []),
  ];
  const explained = command.registeredArguments.filter(({ description }) => description);
  return [
    `## ${nameOf(command)}`,
    sentence(command.description()),
    `\`\`\`\n${usage.join(" ")}\n\`\`\``,
    table(
      ["Argument", "Meaning"],
      explained.map((argument) => [code(argument.name()), sentence(argument.description)]),
    ),
    flagTable(own),
  ];
}

function flagTable(options: readonly Option[]): string {
  const rows = options.map(({ flags, description, argChoices, defaultValue, envVar }) => [
    code(flags),
    [sentence(description), argChoices ? `One of ${argChoices.map(code).join(", ")}.` : ""].filter(Boolean).join(" "),
    defaultValue === undefined ? "" : prose(String(defaultValue)),
    envVar ? code(envVar) : "",
  ]);
  return table(["Flag", "Meaning", "Default", "Variable"], rows);
}
