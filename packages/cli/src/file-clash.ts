import { type Command, InvalidArgumentError, Option } from "commander";
import { encodingOption, integer, uploadOption } from "./options.ts";
import type { Output } from "./output.ts";

function metres(mayBeZero: boolean): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? Number.NaN : Number(text);
    if (value <= 10 && (value > 0 || (mayBeZero && value === 0))) return value;
    throw new InvalidArgumentError(
      `It must be a number of metres, ${mayBeZero ? "from 0" : "above 0 and up"} to 10, such as 0.05.`,
    );
  };
}

export function addFileClash(program: Command, output: Output, setExitCode: (code: number) => void): void {
  program
    .command("clash <file> [other]")
    .description("find the clashes within a file or between two, without a server; exit with 1 if there are any")
    .option("--a <query>", "the elements of the first file", "IfcElement")
    .option("--b <query>", "the elements of the other file, or of the only one", "IfcElement")
    .option("--tolerance <metres>", "the overlap that does not count (default: 0.002)", metres(true))
    .addOption(
      new Option("--clearance <metres>", "the gap that must stay free").argParser(metres(false)).conflicts("tolerance"),
    )
    .option("--include-joined", "also test what is meant to touch, such as a door and its wall")
    .option("--threads <n>", "how many threads mesh (default: one less than the cores, at most 4)", integer(1, 64))
    .option("--all", "list every clash, and not only the first 50")
    .addOption(encodingOption())
    .addOption(uploadOption())
    .action(async (file, other, options) => {
      setExitCode(await (await import("./commands/clash.ts")).clashFiles(file, other, options, output));
    });
}
