import { type Command, InvalidArgumentError } from "commander";
import { withBranch } from "./options.ts";
import type { Output } from "./output.ts";

const SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400 };

function expiry(text: string): { expiresIn: number } | { expires: string } {
  const [, count, unit] = /^(\d+(?:\.\d+)?)([smhd])$/.exec(text) ?? [];
  if (unit) return { expiresIn: Number(count) * SECONDS[unit] };
  const time = /^(\d{4}-\d\d-\d\dT\d\d:\d\d)(:\d\d(?:\.\d+)?)?(Z|[+-]\d\d:\d\d)$/.exec(text);
  if (time) return { expires: `${time[1]}${time[2] ?? ":00"}${time[3]}` };
  throw new InvalidArgumentError("Give a span such as 30m, 8h or 2d, or a time with its zone: 2030-01-31T17:00+01:00.");
}

export function addLocks(program: Command, output: Output): void {
  const load = (): Promise<typeof import("./commands/locks.ts")> => import("./commands/locks.ts");
  withBranch(program.command("lock <model> <entities...>"))
    .description("keep others from editing entities, and all that is in them")
    .option("--expires <when>", "a span such as 8h, or a time with its zone (default: never)", expiry)
    .option("--reason <text>", "shown to those whom it stops")
    .action(async (model, keys, options) => (await load()).lock(model, keys, options, output));
  withBranch(program.command("unlock <model> <entities...>"))
    .description("lift your own locks or, as an admin, anyone's")
    .action(async (model, keys, options) => (await load()).unlock(model, keys, options, output));
  withBranch(program.command("locks <model>"))
    .description("list the locks in force")
    .option("--holder <user>", "only this user's")
    .option("--entity <key>", "only those on this entity, and on what it is in")
    .action(async (model, options) => (await load()).showLocks(model, options, output));
}
