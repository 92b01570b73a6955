import { type Command, InvalidArgumentError, Option } from "commander";
import type { Output } from "../output.ts";
import { t } from "../texts/issue-help.ts";
import { encodingOption, integer, uploadOption } from "./options.ts";

function metres(mayBeZero: boolean): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? Number.NaN : Number(text);
    if (value <= 10 && (value > 0 || (mayBeZero && value === 0))) return value;
    throw new InvalidArgumentError(t("notMetres", { least: mayBeZero ? t("fromZero") : t("aboveZero") }));
  };
}

export function addFileClash(program: Command, output: Output, setExitCode: (code: number) => void): void {
  program
    .command("clash <file> [other]")
    .description(t("clash"))
    .option("--a <query>", t("firstFile"), "IfcElement")
    .option("--b <query>", t("otherFile"), "IfcElement")
    .option("--tolerance <metres>", t("tolerance"), metres(true))
    .addOption(new Option("--clearance <metres>", t("clearance")).argParser(metres(false)).conflicts("tolerance"))
    .option("--include-joined", t("meantToTouch"))
    .option("--threads <n>", t("meshThreads"), integer(1, 64))
    .option("--all", t("allClashes"))
    .addOption(encodingOption())
    .addOption(uploadOption())
    .action(async (file, other, options) => {
      setExitCode(await (await import("../commands/geometry/clash.ts")).clashFiles(file, other, options, output));
    });
}
