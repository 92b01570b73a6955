import { type Client, connect } from "#client";
import { HAS_PEAK_MEMORY } from "../peak-memory.ts";
import { smallest } from "../peer-tools.ts";
import { Server } from "../server.ts";
import type { Subject } from "../subject.ts";

const MODELS = 200;
const CLIENTS_EACH = 5;
const EDITS_EACH = 5;
/** A model with a client is never unloaded, so the budget must hold them all. */
const BUDGET_IN_FILES = 3;

export const office: Subject = {
  name: "office",
  title: `${(MODELS * CLIENTS_EACH).toLocaleString("en")} clients on ${MODELS} models`,
  async *run(models) {
    const { name, bytes } = smallest(models);
    const budget = MODELS * bytes.length * BUDGET_IN_FILES;
    const server = await Server.start("--memory-budget", String(budget));
    const teams: Client[][] = [];
    try {
      const alone: number[] = [];
      for (let at = 0; at < MODELS; at++) {
        const model = `model-${at}`;
        await server.ask("PUT", model, bytes);
        const joining = (): Promise<Client> => connect({ server: server.url, model, token: server.token });
        teams.push(await Promise.all(Array.from({ length: CLIENTS_EACH }, joining)));
        while (alone.length < MODELS) alone.push(await editInTurn(teams[0], `Alone ${alone.length}`));
      }
      const together: number[] = [];
      for (let round = 0; round < EDITS_EACH; round++) {
        for (const team of teams) together.push(await editInTurn(team, `Round ${round}`));
      }
      yield {
        measure: `An edit, ${name}`,
        subject: { label: "all connected", figures: together },
        peer: { label: "one model", figures: alone },
      };
      if (!HAS_PEAK_MEMORY) return;
      yield {
        measure: "Peak resident memory",
        unit: "MB",
        subject: { label: "the server", figures: [server.peakMemory()] },
        peer: { label: "its budget", figures: [budget / 1e6] },
      };
    } finally {
      for (const client of teams.flat()) client.close();
      await server.stop();
    }
  },
};

/** Each client renames the project. Gives the mean milliseconds until a rename is acknowledged. */
async function editInTurn(team: readonly Client[], name: string): Promise<number> {
  let total = 0;
  for (const [at, client] of team.entries()) {
    const [{ key }] = (await client.search({ type: "IfcProject", limit: 1 })).entities;
    await client.load(key);
    const start = performance.now();
    await client.set(key, "Name", `${name}, client ${at}`);
    total += performance.now() - start;
  }
  return total / team.length;
}
