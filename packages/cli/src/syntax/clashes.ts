import { type Command, InvalidArgumentError, Option } from "commander";
import type { Output } from "../output.ts";
import { t } from "../texts/issue-help.ts";
import { withServer } from "./options.ts";

/** The server checks its range. */
function decimal(text: string): number {
  if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError(t("notPlainNumber"));
}

function vector(text: string): number[] {
  const parts = text.split(",");
  if (parts.length === 3) return parts.map(decimal);
  throw new InvalidArgumentError(t("notThreeNumbers"));
}

export function addClashes(program: Command, output: Output, setExitCode: (code: number) => void): void {
  const loadTests = (): Promise<typeof import("../commands/geometry/clash-tests.ts")> =>
    import("../commands/geometry/clash-tests.ts");
  const test = program.command("clash-test").description(t("clashTest"));
  withServer(test.command("set <project> <name>"))
    .description(t("clashTestSet"))
    .option("--a <query>", t("sideA"))
    .option("--b <query>", t("sideB"))
    .option("--a-models <name...>", t("modelsA"))
    .option("--b-models <name...>", t("modelsB"))
    .option("--between-models", t("betweenModels"))
    .option("--tolerance <metres>", t("tolerance"), decimal)
    .addOption(new Option("--clearance <metres>", t("clearance")).argParser(decimal).conflicts("tolerance"))
    .action(async (project, name, options) => (await loadTests()).setTest(project, name, options, output));
  withServer(test.command("list <project>"))
    .description(t("clashTestList"))
    .action(async (project, options) => (await loadTests()).listTests(project, options, output));
  withServer(test.command("remove <project> <name>"))
    .description(t("clashTestRemove"))
    .action(async (project, name, options) => (await loadTests()).removeTest(project, name, options, output));

  const load = (): Promise<typeof import("../commands/geometry/clashes.ts")> =>
    import("../commands/geometry/clashes.ts");
  const clashes = program.command("clashes").description(t("clashes"));
  withServer(clashes.command("list <project> [test]", { isDefault: true }))
    .description(t("clashesList"))
    .option("--wait", t("clashesWait"))
    .addOption(new Option("--status <status>", t("clashesStatus")).choices(["open", "accepted", "ended", "all"]))
    .addOption(new Option("--group-by <what>").choices(["element", "storey"]))
    .option("--all", t("allClashes"))
    .action(async (project, name, options) => {
      setExitCode(await (await load()).listClashes(project, name, options, output));
    });
  withServer(clashes.command("show <project> <id>"))
    .description(t("clashesShow"))
    .action(async (project, id, options) => (await load()).showClash(project, id, options, output));
  withServer(clashes.command("accept <project> <id>"))
    .description(t("clashesAccept"))
    .requiredOption("--reason <text>", t("clashReason"))
    .action(async (project, id, options) => (await load()).acceptClash(project, id, options, output));
  withServer(clashes.command("reopen <project> <id>"))
    .description(t("clashesReopen"))
    .action(async (project, id, options) => (await load()).reopenClash(project, id, options, output));

  const loadOffsets = (): Promise<typeof import("../commands/geometry/offsets.ts")> =>
    import("../commands/geometry/offsets.ts");
  const offset = program.command("offset").description(t("offset"));
  withServer(offset.command("set <project> <model>"))
    .description(t("offsetSet"))
    .requiredOption("--by <x,y,z>", t("offsetBy"), vector)
    .option("--rotation <degrees>", t("offsetRotation"), decimal)
    .action(async (project, model, options) => (await loadOffsets()).setOffset(project, model, options, output));
  withServer(offset.command("list <project>"))
    .description(t("offsetList"))
    .action(async (project, options) => (await loadOffsets()).listOffsets(project, options, output));
  withServer(offset.command("remove <project> <model>"))
    .description(t("offsetRemove"))
    .action(async (project, model, options) => (await loadOffsets()).removeOffset(project, model, options, output));
}
