import { type Command, InvalidArgumentError, Option } from "commander";
import { UsageError } from "./failure.ts";

export const DEFAULT_PORT = 4380;

const UNITS = new Map(
  Object.entries({ "": 1, b: 1, kb: 1e3, mb: 1e6, gb: 1e9, kib: 2 ** 10, mib: 2 ** 20, gib: 2 ** 30 }),
);

export function integer(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

const SECONDS: Record<string, number> = { "": 1, s: 1, m: 60, h: 3600, d: 86_400 };

/** In seconds. */
export function duration(text: string): number {
  const [, count, unit] = /^([1-9]\d*)([smhd]?)$/.exec(text) ?? [];
  if (count) return Number(count) * SECONDS[unit];
  throw new InvalidArgumentError("It must be a time such as 90s, 30m, 12h or 7d.");
}

export function byteCount(most: string): (text: string) => number {
  return (text) => {
    const bytes = parseBytes(text);
    if (bytes >= 1 && bytes <= parseBytes(most)) return bytes;
    throw new InvalidArgumentError(`It must be a size such as 65536, 500kB or 32MiB, up to ${most}.`);
  };
}

function parseBytes(text: string): number {
  const [, number, unit = ""] = /^(\d+(?:\.\d+)?) ?([a-z]*)$/.exec(text.toLowerCase()) ?? [];
  return Math.floor(Number(number) * (UNITS.get(unit) ?? Number.NaN));
}

/** An option that the environment can give too: `--max-ops` is IFCSYNC_MAX_OPS. */
export function setting(flags: string, description: string): Option {
  const option = new Option(flags, description);
  const variable = `IFCSYNC_${option.name().toUpperCase().replaceAll("-", "_")}`;
  // Compose files and CI give an unset variable as an empty one.
  return process.env[variable] === "" ? option : option.env(variable);
}

export function withServer(command: Command): Command {
  return command
    .addOption(setting("--server <url>", "the server's address").default(`http://127.0.0.1:${DEFAULT_PORT}`))
    .addOption(setting("--token <token>", "a token of that server (default: that of `login`)"));
}

/** For a command that reads or edits a model. */
export function withBranch(command: Command): Command {
  return withServer(command).option("--branch <name>", "a branch of the model (default: main)");
}

/** The server checks its shape. */
export function jsonOption<Value>(flag: string, text: string): Value {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new UsageError(`${flag} is not JSON: ${error instanceof Error ? error.message : error}.`);
  }
}

export function encodingOption(): Option {
  return new Option("--encoding <name>", "what raw 8-bit text is read as, such as gbk or latin1 (default: a guess)");
}

export function uploadOption(): Option {
  return setting("--max-upload <size>", "the largest file, packed or unpacked (default: 2GB)").argParser(
    byteCount("2GiB"),
  );
}
