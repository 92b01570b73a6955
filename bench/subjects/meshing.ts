import { setTimeout } from "node:timers/promises";
import { Child } from "../live/child.ts";
import { startIfcsync } from "../live/ifcsync.ts";
import { meshed } from "../meshed.ts";
import { largest, smallest } from "../peer-tools.ts";
import type { Subject } from "../subject.ts";
import { quantile } from "../timing.ts";

const IDLE_MS = 2000;
/** One pass times hundreds of edits. */
const RUNS_PER_PASS = 3;

export const meshing: Subject = {
  name: "meshing",
  title: "Edits while a model is being meshed",
  async *run(models, runs) {
    const large = largest(models);
    const passes: Delays[] = [];
    while (passes.length < runs / RUNS_PER_PASS) passes.push(await pass(smallest(models).bytes, large.bytes));
    for (const [measure, share] of Object.entries({ p99: 0.99, worst: 1 })) {
      const figures = (when: keyof Delays): number[] => passes.map((delays) => quantile(delays[when], share));
      yield {
        measure: `An edit, ${measure}`,
        subject: {
          label: `while ${large.name} is meshed, ${passes[0].meshing.length} edits`,
          figures: figures("meshing"),
        },
        peer: { label: "idle", figures: figures("idle") },
      };
    }
  },
};

interface Delays {
  readonly idle: number[];
  readonly meshing: number[];
}

/** On a new server, since one that has the shapes would mesh nothing. */
async function pass(small: Uint8Array, large: Uint8Array): Promise<Delays> {
  const { server } = await startIfcsync(small);
  const bystander = new Child(new URL("../live/bystander.ts", import.meta.url), [server.url, server.token]);
  async function during(work: () => Promise<unknown>): Promise<number[]> {
    await bystander.ask({});
    await work();
    return bystander.ask<number[]>({});
  }
  try {
    await bystander.ask();
    await meshed(server, "bench");
    const idle = await during(() => setTimeout(IDLE_MS));
    await server.ask("PUT", "large", large);
    return { idle, meshing: await during(() => meshed(server, "large")) };
  } finally {
    await bystander.stop();
    await server.stop();
  }
}
