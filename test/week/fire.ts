import { setTimeout } from "node:timers/promises";
import type { Dice } from "./dice.ts";
import type { Ledger } from "./ledger.ts";
import type { ServerProcess, Servers } from "./servers.ts";

export type Fault = "kill" | "pause" | "long pause" | "kill of NATS" | "pause of NATS";

/** Longer than a model's owner keeps its lease. */
const LONG_PAUSE_MS = 4800;
/** Time for the answers that were on their way to arrive, so that what is left was caught. */
const DRAIN_MS = 30;

/** A fault or none for each day. Every week has a kill and a pause. */
export function planFaults(dice: Dice, days: number, onNats: boolean): (Fault | undefined)[] {
  const extras: Fault[] = onNats
    ? ["long pause", "long pause", "kill of NATS", "pause of NATS", "kill"]
    : ["pause", "pause", "kill"];
  const left: Fault[] = ["kill", "pause", dice.pick(extras)];
  left.length = days;
  return Array.from({ length: days }, () => left.splice(dice.below(left.length), 1)[0]);
}

/**
 * Strikes while a write is unanswered, and mends the damage. The victim is frozen first, which shows for certain
 * whether it holds one. `onStrike` is called once it does.
 */
export async function strike(
  fault: Fault,
  servers: Servers,
  dice: Dice,
  ledger: Ledger,
  ended: AbortSignal,
  onStrike: () => void,
) {
  const wait = (ms: number) => setTimeout(ms, undefined, { signal: ended });
  const victim = fault.endsWith("NATS") ? natsOf(servers) : nodeOf(dice.pick(servers.nodes));
  await wait(dice.below(250));
  const pauseMs = fault === "long pause" ? LONG_PAUSE_MS : 100 + dice.below(500);
  for (; ; await wait(3)) {
    if (victim.inFlight() === 0) continue;
    victim.freeze();
    await wait(DRAIN_MS);
    if (victim.inFlight() > 0) break;
    victim.thaw();
  }
  ledger.faults.push({ kind: fault, caught: victim.inFlight() });
  onStrike();
  if (fault.startsWith("kill")) {
    await victim.kill();
    ended.throwIfAborted();
    await victim.start();
  } else await wait(pauseMs).then(victim.thaw);
}

const nodeOf = (node: ServerProcess) => ({
  inFlight: () => node.writesInFlight,
  freeze: () => node.signal("SIGSTOP"),
  thaw: () => node.signal("SIGCONT"),
  kill: () => node.kill(),
  start: () => node.start(),
});

const natsOf = ({ nats, nodes }: Servers) => ({
  inFlight: () => nodes.reduce((sum, node) => sum + node.writesInFlight, 0),
  freeze: () => nats.pause(),
  thaw: () => nats.resume(),
  kill: () => nats.kill(),
  start: () => nats.start(),
});
