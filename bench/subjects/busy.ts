import { setTimeout } from "node:timers/promises";
import { readStep } from "#formats";
import type { Commit } from "#protocol";
import { Child } from "../live/child.ts";
import { startIfcsync } from "../live/ifcsync.ts";
import { bothSizes, largest, smallest } from "../peer-tools.ts";
import type { Subject } from "../subject.ts";

const IDLE_MS = 2000;
/** One pass over the jobs times thousands of edits. */
const RUNS_PER_PASS = 3;

export const busy: Subject = {
  name: "busy",
  title: "Edits to another model during heavy work",
  async *run(models, runs) {
    const { bytes } = largest(bothSizes(models));
    const passes: Map<string, number[]>[] = [];
    for (let run = 0; run < runs; run += RUNS_PER_PASS) passes.push(await pass(smallest(models).bytes, bytes));
    const size = `${Math.round(bytes.length / 1e6)} MB`;
    for (const job of ["imported", "validated", "exported", "pushed"]) {
      for (const [measure, share] of Object.entries({ p99: 0.99, longest: 1 })) {
        const figures = (name: string): number[] => passes.map((delays) => quantile(delays.get(name) ?? [], share));
        yield {
          measure: `An edit, ${measure}`,
          subject: { label: `while ${size} is ${job}`, figures: figures(job) },
          peer: { label: "nothing else runs", figures: figures("idle") },
        };
      }
    }
  },
};

/** By job, the delays of the edits that were made during it. */
async function pass(small: Uint8Array, large: Uint8Array): Promise<Map<string, number[]>> {
  const { server } = await startIfcsync(small);
  const bystander = new Child(new URL("../live/bystander.ts", import.meta.url), [server.url, server.token]);
  const delays = new Map<string, number[]>();
  async function during<Result>(job: string, work: () => Promise<Result>): Promise<Result> {
    await bystander.ask({});
    const result = await work();
    delays.set(job, await bystander.ask<number[]>({}));
    return result;
  }
  try {
    await bystander.ask();
    await setTimeout(IDLE_MS);
    await during("idle", () => setTimeout(IDLE_MS));
    await during("imported", () => server.ask("PUT", "large", large));
    await during("validated", () => server.ask("GET", "large/findings/groups"));
    const exported = await during("exported", async () => (await server.call("GET", "large/export")).toArray());
    const edited = withProjectRenamed(Buffer.concat(exported));
    const { changes } = await during("pushed", () => server.ask<Commit>("POST", "large/pushes", edited));
    if (changes.length !== 1) throw new Error(`The push made ${changes.length} changes, and not one.`);
    return delays;
  } finally {
    await bystander.stop();
    await server.stop();
  }
}

function withProjectRenamed(bytes: Uint8Array): Buffer {
  const file = readStep(bytes);
  const row = file.keywordOf.indexOf(file.keywords.indexOf("IFCPROJECT"));
  return Buffer.concat(file.write(new Map([[file.ids[row], file.splice(row, new Map([[2, "Pushed"]]))]])));
}

function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];
}
