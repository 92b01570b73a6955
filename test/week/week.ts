import { setMaxListeners } from "node:events";
import { setTimeout } from "node:timers/promises";
import { ADMIN_TOKEN } from "../support/server.ts";
import { faultsIn } from "./checks/index.ts";
import { playDay } from "./day.ts";
import { Dice } from "./dice.ts";
import { editOverHttp, freshValue } from "./edits.ts";
import { type Evidence, readDerived, readRecords, rebuild } from "./evidence.ts";
import { type Fault, planFaults, strike } from "./fire.ts";
import { Ledger } from "./ledger.ts";
import { Member } from "./member.ts";
import { startOtherSystem } from "./other-system.ts";
import { openScreen, readScreen, type Screen } from "./screens.ts";
import { type Backend, Servers } from "./servers.ts";
import { setUp, type Team } from "./set-up.ts";
import { DUCTS } from "./site.ts";

const DAYS = 5;

/** Plays a seed's week. The seed fixes the members' choices and the faults, but not how their timing falls. */
export async function playWeek(seed: number, backend: Backend, withinMs: number): Promise<Evidence> {
  const week = new Week(seed, withinMs / 5);
  const overdue = setTimeout(withinMs, undefined, { signal: week.ending.signal }).then(() => {
    throw new Error(`The week is stuck at ${week.stage}.`);
  });
  try {
    return await Promise.race([week.play(backend), overdue]);
  } catch (error) {
    const logs = week.servers.nodes.map(({ log }, at) => `\nNode ${at} logged:\n${log.slice(-3000)}`);
    throw new Error(`At ${week.stage}: ${error.message}${logs.join("")}`, { cause: error });
  } finally {
    await week.end();
  }
}

class Week {
  readonly servers = new Servers();
  readonly ending = new AbortController();
  stage = "the start";
  private readonly ledger = new Ledger();
  private readonly dice: Dice;
  private readonly members: Member[] = [];
  private otherSystem?: Awaited<ReturnType<typeof startOtherSystem>>;

  /** `catchUpMs` is how long webhooks and issues may take once the week is over. */
  constructor(
    private readonly seed: number,
    private readonly catchUpMs: number,
  ) {
    this.dice = new Dice(seed);
    setMaxListeners(0, this.ending.signal);
  }

  async play(backend: Backend): Promise<Evidence> {
    const { dice, ledger, servers } = this;
    const plan = planFaults(dice, DAYS, backend === "NATS");
    // A model's worker doubles the cost of a start, so one seed in five has one.
    await servers.start(backend, this.seed % 5 === 0 ? 1 : 0);
    this.otherSystem = await startOtherSystem(dice.split());
    const { tokens, secret } = await setUp(this.join("admin", ADMIN_TOKEN), ledger, this.otherSystem.url);
    const team = Object.fromEntries(
      Object.entries(tokens).map(([user, token]) => [user, this.join(user, token)]),
    ) as Team;
    const screens = await Promise.all([team.engineer, team.visitor].map(openScreen));
    for (const [at, fault] of plan.entries()) {
      this.stage = `day ${at + 1} of [${plan.map((each) => each ?? "calm").join(", ")}]`;
      const working = playDay({ number: at + 1, team, ledger });
      await Promise.all([working, fault && this.strikeDuring(working, fault, team.engineer)]);
    }
    this.stage = "the end";
    return this.gather(secret, await Promise.all(screens.map(readScreen)));
  }

  async end(): Promise<void> {
    this.ending.abort();
    for (const member of this.members) member.hangUp();
    await this.servers.stop();
    this.otherSystem?.stop();
  }

  private join(user: string, token: string): Member {
    const member = new Member(user, token, this.dice.split(), this.servers, this.ending.signal);
    this.members.push(member);
    return member;
  }

  /** If the day's work is done before the fault has caught a write, one member works late. */
  private async strikeDuring(working: Promise<void>, fault: Fault, late: Member): Promise<void> {
    let [hasStruck, isDayOver] = [false, false];
    const overtime = working.then(async () => {
      isDayOver = true;
      while (!hasStruck) {
        await editOverHttp(this.ledger, late, {
          model: "ducts",
          key: DUCTS[0].key,
          field: "Name",
          value: freshValue(),
        });
      }
    });
    const striking = strike({
      fault,
      servers: this.servers,
      dice: this.dice.split(),
      ended: this.ending.signal,
      isDayOver: () => isDayOver,
      onStrike: (caught) => {
        hasStruck = true;
        this.ledger.faults.push({ kind: fault, caught });
      },
    });
    await Promise.all([striking, overtime]);
  }

  private async gather(secret: string, screens: Screen[]): Promise<Evidence> {
    const { ledger, servers } = this;
    const [admin] = this.members;
    const read = (path: string) => admin.must("GET", path);
    const served = await Promise.all(
      servers.running.map((node) => {
        const reader = new Member("admin", ADMIN_TOKEN, this.dice, { running: [node] }, this.ending.signal);
        return readDerived((path) => reader.must("GET", path), ledger, "ducts");
      }),
    );
    const copy = await rebuild((await read("/v1/backup")).bytes, servers.folder, ledger);
    for (const deadline = Date.now() + this.catchUpMs; ; await setTimeout(500)) {
      const records = await readRecords(read);
      const crashes = servers.nodes.reduce((sum, node) => sum + node.crashes, 0);
      const deliveries = [...this.otherSystem.deliveries];
      const evidence = { ...records, ...copy, ledger, served, screens, deliveries, secret, crashes };
      const { webhooks, ties, kept, chains } = faultsIn(evidence);
      // After a loss, what follows the log may never catch up.
      if (!(webhooks || ties) || kept || chains || Date.now() > deadline) return evidence;
    }
  }
}
