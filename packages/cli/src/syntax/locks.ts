import { type Command, InvalidArgumentError } from "commander";
import type { Output } from "../output.ts";
import { t } from "../texts/history-help.ts";
import { withBranch } from "./options.ts";

const SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400 };

function expiry(text: string): { expiresIn: number } | { expires: string } {
  const [, count, unit] = /^(\d+(?:\.\d+)?)([smhd])$/.exec(text) ?? [];
  if (unit) return { expiresIn: Number(count) * SECONDS[unit] };
  const time = /^(\d{4}-\d\d-\d\dT\d\d:\d\d)(:\d\d(?:\.\d+)?)?(Z|[+-]\d\d:\d\d)$/.exec(text);
  if (time) return { expires: `${time[1]}${time[2] ?? ":00"}${time[3]}` };
  throw new InvalidArgumentError(t("notSpanOrTime"));
}

export function addLocks(program: Command, output: Output): void {
  const load = (): Promise<typeof import("../commands/models/locks.ts")> => import("../commands/models/locks.ts");
  withBranch(program.command("lock <model> <entities...>"))
    .description(t("lock"))
    .option("--expires <when>", t("lockExpiry"), expiry)
    .option("--reason <text>", t("lockReason"))
    .action(async (model, keys, options) => (await load()).lock(model, keys, options, output));
  withBranch(program.command("unlock <model> <entities...>"))
    .description(t("unlock"))
    .action(async (model, keys, options) => (await load()).unlock(model, keys, options, output));
  withBranch(program.command("locks <model>"))
    .description(t("locks"))
    .option("--holder <user>", t("locksUser"))
    .option("--entity <key>", t("locksEntity"))
    .action(async (model, options) => (await load()).showLocks(model, options, output));
}
