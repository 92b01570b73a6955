import { Command, CommanderError, type HelpConfiguration } from "commander";
import { LANGUAGES } from "#catalogue";
import { exitCodeOf, problemOf, Refusal, UsageError } from "./failure.ts";
import { VERSION } from "./installation.ts";
import { Output } from "./output.ts";
import { blameFlag } from "./syntax/blamed-flag.ts";
import { setting } from "./syntax/options.ts";
import { addCommands } from "./syntax/program.ts";
import { refuseRepeatedFlags } from "./syntax/repeated-flags.ts";
import { chooseLanguage, language, withTranslations } from "./texts/language.ts";
import { t } from "./texts/usage.ts";
import { reportUnusedInputs } from "./unused-inputs.ts";

const ENDLESS_COMMANDS = ["serve", "watch", "link"];

/** Runs one command, and resolves with its exit code. */
export async function main(args: readonly string[]): Promise<number> {
  // Looked for by hand, since an error in the other arguments must be JSON too.
  const flags = args.slice(0, args.includes("--") ? args.indexOf("--") : undefined);
  const json = flags.includes("--json");
  await chooseLanguage(flags, json);
  const output = new Output(json);
  let exitCode = 0;

  // Commander speaks English by itself, and measuring wide characters takes a library that is slow to load.
  const parser = language() === "en" ? undefined : await import("./syntax/parser-language.ts");
  const setExitCode = (code: number): void => {
    exitCode = code;
  };
  const program = createProgram(output, setExitCode, parser?.HELP_IN_LANGUAGE);
  let running = program;
  program.hook("preAction", (_, command) => {
    running = command;
  });

  try {
    await program.parseAsync(args, { from: "user" });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return 0;
    const cause = error instanceof CommanderError ? usageError(error, parser?.parserError) : error;
    // These are in the reader's language already, and a second pass could take a name in them for a message.
    const isTranslated = cause instanceof UsageError || cause instanceof Refusal;
    const problem = isTranslated ? cause.problem : withTranslations(problemOf(cause));
    output.failure(problem, `ifcsync: ${blameFlag(problem.detail, running)}`);
    if (problem.mistake && !json) {
      const { describeMistake } = await import("./reports/tables.ts");
      for (const line of describeMistake(problem.mistake)) output.note(line);
    }
    return exitCodeOf(problem);
  } finally {
    output.endProgress();
  }
}

export function createProgram(output: Output, setExitCode: (code: number) => void, help?: HelpConfiguration): Command {
  const program = new Command("ifcsync")
    .description(t("program"))
    .version(VERSION, "-V, --version", t("version"))
    .helpOption("-h, --help", t("help"))
    .option("--json", t("json"))
    .addOption(setting("--language <code>", t("language")).choices(LANGUAGES))
    .configureHelp({ ...help, showGlobalOptions: true })
    .configureOutput({ outputError: () => {} })
    .exitOverride();
  addCommands(program, output, setExitCode);
  describeHelpCommands(program);
  refuseRepeatedFlags(program);
  reportUnusedInputs(program, output);
  program.hook("preAction", (_, command) => showProgressOf(command, output));
  return program;
}

/** Until the command has something more exact to say. */
function showProgressOf(command: Command, output: Output): void {
  if (ENDLESS_COMMANDS.includes(command.name())) return;
  const name = command.parent?.parent ? `${command.parent.name()} ${command.name()}` : command.name();
  output.progress("server" in command.opts() ? t("waitingForServer", { name }) : t("running", { name }));
}

function describeHelpCommands(command: Command): void {
  if (command.commands.length === 0) return;
  command.helpCommand("help [command]", t("help"));
  for (const each of command.commands) describeHelpCommands(each);
}

function usageError({ code, message }: CommanderError, translate = (english: string): string => english): UsageError {
  if (code === "commander.help") return new UsageError(t("commandNeeded"));
  const error = translate(message.replace(/^error: /, "").replaceAll("\n", " "));
  return new UsageError(t("seeHelp", { error }));
}
