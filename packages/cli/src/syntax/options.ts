import { type Command, InvalidArgumentError, Option } from "commander";
import { UsageError } from "../failure.ts";
import { t } from "../texts/usage.ts";

export const DEFAULT_PORT = 4380;

const UNITS = new Map(
  Object.entries({ "": 1, b: 1, kb: 1e3, mb: 1e6, gb: 1e9, kib: 2 ** 10, mib: 2 ** 20, gib: 2 ** 30 }),
);

export function integer(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(t("notInteger", { least, most }));
  };
}

const SECONDS: Record<string, number> = { "": 1, s: 1, m: 60, h: 3600, d: 86_400 };

/** In seconds. */
export function duration(text: string): number {
  const [, count, unit] = /^([1-9]\d*)([smhd]?)$/.exec(text) ?? [];
  if (count) return Number(count) * SECONDS[unit];
  throw new InvalidArgumentError(t("notDuration"));
}

export function byteCount(most: string): (text: string) => number {
  return (text) => {
    const bytes = parseBytes(text);
    if (bytes >= 1 && bytes <= parseBytes(most)) return bytes;
    throw new InvalidArgumentError(t("notSize", { most }));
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
    .addOption(setting("--server <url>", t("server")).default(`http://127.0.0.1:${DEFAULT_PORT}`))
    .addOption(setting("--token <token>", t("serverToken")));
}

/** For a command that reads or edits a model. */
export function withBranch(command: Command): Command {
  return withServer(command).option("--branch <name>", t("branchOption"));
}

/** The server checks its shape. */
export function jsonOption<Value>(flag: string, text: string): Value {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new UsageError(t("notJson", { flag, cause: error instanceof Error ? error.message : String(error) }));
  }
}

export function encodingOption(): Option {
  return new Option("--encoding <name>", t("encoding"));
}

export function uploadOption(): Option {
  return setting("--max-upload <size>", t("maxUpload")).argParser(byteCount("2GiB"));
}

/** The parser of a flag that may be given several times. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
