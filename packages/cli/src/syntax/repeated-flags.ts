import { isDeepStrictEqual } from "node:util";
import type { Command, Option } from "commander";
import { UsageError } from "../failure.ts";
import { t } from "../texts/usage.ts";

/** Of a flag that is given twice, commander keeps the last value. This covers the commands below `command` too. */
export function refuseRepeatedFlags(command: Command): void {
  for (const option of command.options) watch(command, option);
  for (const each of command.commands) refuseRepeatedFlags(each);
}

function watch(command: Command, option: Option): void {
  let earlier: unknown;
  // Commander's own listener came first, so the option has its new value.
  command.on(`option:${option.name()}`, (text?: string) => {
    if (typeof text !== "string") return;
    const value: unknown = command.getOptionValue(option.attributeName());
    // A flag that collects its values has more than this one alone gives.
    const replaced = isDeepStrictEqual(value, option.parseArg?.(text, undefined) ?? text);
    if (earlier !== undefined && replaced && !isDeepStrictEqual(value, earlier)) {
      // The values are not repeated, since they may be secrets.
      throw new UsageError(t("givenTwice", { name: option.name() }));
    }
    earlier = value;
  });
}
