import { setTimeout } from "node:timers/promises";
import type { Dice } from "./dice.ts";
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

/** The writes that a fault waits for. Left to the clock, it would mostly hit the day's first requests. */
export const AIMS = {
  merge: /^checker .*\/merge/,
  proposal: /\/pushes/,
  approval: /^(checker|client) .*\/approvals/,
  sheet: /\/sheets/,
  issue: /^visitor .*\/issues/,
  member: /^manager .*\/members/,
  milestone: /^manager .*\/milestones/,
  edit: /^(fire|fitter) .*\/commits/,
  live: / live$/,
};

export interface Strike {
  readonly fault: Fault;
  readonly servers: Servers;
  readonly dice: Dice;
  readonly ended: AbortSignal;
  /** Once the day is over, any write will do. */
  isDayOver(): boolean;
  /** Is told the writes that the victim holds unanswered. */
  onStrike(caught: string[]): void;
}

/** Strikes while a write is unanswered, and mends the damage. The victim is frozen first, to be sure that it holds one. */
export async function strike({ fault, servers, dice, ended, isDayOver, onStrike }: Strike): Promise<void> {
  const wait = (ms: number) => setTimeout(ms, undefined, { signal: ended });
  const aim = dice.pick(Object.values(AIMS));
  const pauseMs = fault === "long pause" ? LONG_PAUSE_MS : 100 + dice.below(500);
  const victims = fault.endsWith("NATS") ? [natsOf(servers)] : servers.nodes.map(nodeOf);
  const isHit = ({ inFlight }: (typeof victims)[number]) => inFlight().some((write) => isDayOver() || aim.test(write));
  for (; ; await wait(2)) {
    const victim = victims.find(isHit);
    if (!victim) continue;
    // Some way into the request, which may then have landed.
    await wait(dice.below(15));
    victim.freeze();
    await wait(DRAIN_MS);
    if (victim.inFlight().length === 0) {
      victim.thaw();
      continue;
    }
    onStrike([...victim.inFlight()]);
    if (!fault.startsWith("kill")) return wait(pauseMs).then(victim.thaw);
    await victim.kill();
    ended.throwIfAborted();
    return victim.start();
  }
}

const nodeOf = (node: ServerProcess) => ({
  inFlight: () => node.writesInFlight,
  freeze: () => node.signal("SIGSTOP"),
  thaw: () => node.signal("SIGCONT"),
  kill: () => node.kill(),
  start: () => node.start(),
});

const natsOf = ({ nats, nodes }: Servers) => ({
  inFlight: () => nodes.flatMap((node) => node.writesInFlight),
  freeze: () => nats.pause(),
  thaw: () => nats.resume(),
  kill: () => nats.kill(),
  start: () => nats.start(),
});
