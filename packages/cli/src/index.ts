import { Command, CommanderError } from "commander";
import { exitCodeOf, problemOf, UsageError } from "./failure.ts";
import { VERSION } from "./installation.ts";
import { Output } from "./output.ts";
import { addCommands } from "./program.ts";
import { refuseRepeatedFlags } from "./repeated-flags.ts";
import { describeMistake } from "./table-report.ts";
import { reportUnusedInputs } from "./unused-inputs.ts";

const ENDLESS_COMMANDS = ["serve", "watch", "link"];

/** Runs one command, and resolves with its exit code. */
export async function main(args: readonly string[]): Promise<number> {
  // Looked for by hand, since an error in the other arguments must be JSON too.
  const json = args.slice(0, args.includes("--") ? args.indexOf("--") : undefined).includes("--json");
  const output = new Output(json);
  let exitCode = 0;

  const program = createProgram(output, (code) => {
    exitCode = code;
  });

  try {
    await program.parseAsync(args, { from: "user" });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return 0;
    const problem = problemOf(error instanceof CommanderError ? usageError(error) : error);
    output.failure(problem, `ifcsync: ${problem.detail}`);
    if (problem.mistake && !json) for (const line of describeMistake(problem.mistake)) output.note(line);
    return exitCodeOf(problem);
  } finally {
    output.endProgress();
  }
}

export function createProgram(output: Output, setExitCode: (code: number) => void): Command {
  const program = new Command("ifcsync")
    .description("Edit one IFC model together, live.")
    .version(VERSION)
    .option("--json", "print the result, or the error, as JSON")
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: () => {} })
    .exitOverride();
  addCommands(program, output, setExitCode);
  refuseRepeatedFlags(program);
  reportUnusedInputs(program, output);
  program.hook("preAction", (_, command) => showProgressOf(command, output));
  return program;
}

/** Until the command has something more exact to say. */
function showProgressOf(command: Command, output: Output): void {
  if (ENDLESS_COMMANDS.includes(command.name())) return;
  const name = command.parent?.parent ? `${command.parent.name()} ${command.name()}` : command.name();
  output.progress("server" in command.opts() ? `Waiting for the server (${name})` : `Running ${name}`);
}

function usageError({ code, message }: CommanderError): UsageError {
  if (code === "commander.help") return new UsageError("A command is needed.");
  return new UsageError(`${message.replace(/^error: /, "").replaceAll("\n", " ")} (see --help)`);
}
