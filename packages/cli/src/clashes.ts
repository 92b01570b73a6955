import { type Command, InvalidArgumentError, Option } from "commander";
import { withServer } from "./options.ts";
import type { Output } from "./output.ts";

/** The server checks its range. */
function decimal(text: string): number {
  if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("It must be a number without a unit, such as 0.05.");
}

function vector(text: string): number[] {
  const parts = text.split(",");
  if (parts.length === 3) return parts.map(decimal);
  throw new InvalidArgumentError("It must be three numbers, such as 12.5,0,-0.3.");
}

export function addClashes(program: Command, output: Output, setExitCode: (code: number) => void): void {
  const loadTests = (): Promise<typeof import("./commands/clash-tests.ts")> => import("./commands/clash-tests.ts");
  const test = program.command("clash-test").description("set which of a project's elements must not clash");
  withServer(test.command("set <project> <name>"))
    .description("save a test, or replace it; without --a and --b, the one suggested as a project's first")
    .option("--a <query>", "the elements of one side")
    .option("--b <query>", "the elements of the other side")
    .option("--a-models <name...>", "the models of --a (default: all)")
    .option("--b-models <name...>", "the models of --b (default: all)")
    .option("--between-models", "leave out pairs within one model")
    .option("--tolerance <metres>", "the overlap that does not count (default: 0.002)", decimal)
    .addOption(
      new Option("--clearance <metres>", "the gap that must stay free").argParser(decimal).conflicts("tolerance"),
    )
    .action(async (project, name, options) => (await loadTests()).setTest(project, name, options, output));
  withServer(test.command("list <project>"))
    .description("list the tests")
    .action(async (project, options) => (await loadTests()).listTests(project, options, output));
  withServer(test.command("remove <project> <name>"))
    .description("remove a test, with its clashes")
    .action(async (project, name, options) => (await loadTests()).removeTest(project, name, options, output));

  const load = (): Promise<typeof import("./commands/clashes.ts")> => import("./commands/clashes.ts");
  const clashes = program.command("clashes").description("list and accept a project's clashes");
  withServer(clashes.command("list <project> [test]", { isDefault: true }))
    .description("list the clashes of one test or of all, and exit with 1 if any is open; `list` may be left out")
    .option("--wait", "until the results reflect every commit so far")
    .addOption(
      new Option("--status <status>", "(default: open and accepted)").choices(["open", "accepted", "ended", "all"]),
    )
    .addOption(new Option("--group-by <what>").choices(["element", "storey"]))
    .option("--all", "list every clash, and not only the first 50")
    .action(async (project, name, options) => {
      setExitCode(await (await load()).listClashes(project, name, options, output));
    });
  withServer(clashes.command("show <project> <id>"))
    .description("print a clash and its history")
    .action(async (project, id, options) => (await load()).showClash(project, id, options, output));
  withServer(clashes.command("accept <project> <id>"))
    .description("accept a clash, until either element is moved or reshaped")
    .requiredOption("--reason <text>", "why it may stay")
    .action(async (project, id, options) => (await load()).acceptClash(project, id, options, output));
  withServer(clashes.command("reopen <project> <id>"))
    .description("take an acceptance back")
    .action(async (project, id, options) => (await load()).reopenClash(project, id, options, output));

  const loadOffsets = (): Promise<typeof import("./commands/offsets.ts")> => import("./commands/offsets.ts");
  const offset = program.command("offset").description("correct where a model stands in its project");
  withServer(offset.command("set <project> <model>"))
    .description("set a model's offset, or replace it")
    .requiredOption("--by <x,y,z>", "in metres", vector)
    .option("--rotation <degrees>", "anticlockwise about the model's origin", decimal)
    .action(async (project, model, options) => (await loadOffsets()).setOffset(project, model, options, output));
  withServer(offset.command("list <project>"))
    .description("list the offsets")
    .action(async (project, options) => (await loadOffsets()).listOffsets(project, options, output));
  withServer(offset.command("remove <project> <model>"))
    .description("put a model back where its file has it")
    .action(async (project, model, options) => (await loadOffsets()).removeOffset(project, model, options, output));
}
