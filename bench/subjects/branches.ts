import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Commit, Review } from "#protocol";
import { EDITS, editsOf, elementsToEdit } from "../branch-edits.ts";
import { bothSizes } from "../peer-tools.ts";
import { Server } from "../server.ts";
import type { BenchModel, Comparison, Subject } from "../subject.ts";
import { PATIENCE_MS } from "../timing.ts";

const SCRIPT = fileURLToPath(new URL("../open-branches.ts", import.meta.url));
const EDITS_ON_MAIN = 10;
const OPEN_BRANCHES = 50;
const STEPS = ["Fork, and read an element", `Review ${EDITS} edits`, "Merge them"];

export const branches: Subject = {
  name: "branches",
  title: "Forking, reviewing and merging against a smaller model, and the memory of open branches",
  async *run(models, runs) {
    const bySize = models.toSorted((a, b) => a.bytes.length - b.bytes.length);
    const [largest, grown] = bothSizes(models);
    // A model alone is set against itself, which shows the noise.
    const pair = grown ? [grown, largest] : [largest, bySize.at(-2) ?? largest];
    yield* compareTimes(pair, runs);
    for (const model of new Set(pair)) yield* compareMemory(model);
  },
};

async function* compareTimes(pair: readonly BenchModel[], runs: number): AsyncIterable<Comparison> {
  const servers: Server[] = [];
  const rounds = pair.map((): number[][] => []);
  try {
    for (const [at, { bytes }] of pair.entries()) {
      servers.push(await Server.start());
      await servers[at].ask("PUT", "bench", bytes);
      // The validation that follows an import would otherwise run beside the first rounds.
      await servers[at].ask("GET", "bench/findings?limit=1");
    }
    for (let run = 0; run <= runs; run++) {
      for (const [at, server] of servers.entries()) rounds[at].push(await round(server, `run-${run}`));
    }
  } finally {
    for (const server of servers) await server.stop();
  }
  const compare = (measure: string, figuresOf: (own: number[][]) => number[]): Comparison => ({
    measure,
    subject: { label: pair[0].name, figures: figuresOf(rounds[0]) },
    peer: { label: pair[1].name, figures: figuresOf(rounds[1]) },
  });
  const total = (times: number[]): number => times.reduce((sum, time) => sum + time);
  for (const [step, measure] of STEPS.entries())
    yield compare(measure, (own) => own.slice(1).map((times) => times[step]));
  yield compare("All three", (own) => own.slice(1).map(total));
  yield compare("All three, the first time", ([first]) => [total(first)]);
}

/** The milliseconds of each step. The edits on both sides, one commit each, are not timed. */
async function round(server: Server, name: string): Promise<number[]> {
  const keys = await elementsToEdit((path) => server.ask("GET", `bench${path}`), EDITS + EDITS_ON_MAIN);
  const times: number[] = [];
  const step = async <Result>(work: () => Promise<Result>): Promise<Result> => {
    const start = performance.now();
    const result = await work();
    times.push(performance.now() - start);
    return result;
  };
  await step(async () => {
    await server.ask("POST", "bench/branches", JSON.stringify({ name }));
    await server.ask("GET", `bench/entities/${encodeURIComponent(keys[0])}?branch=${name}`);
  });
  for (const [at, op] of editsOf(keys, name).entries()) {
    await server.ask("POST", `bench/commits${at < EDITS ? `?branch=${name}` : ""}`, JSON.stringify({ ops: [op] }));
  }
  const review = await step(() => server.ask<Review>("GET", `bench/branches/${name}/review`));
  const merge = await step(() => server.ask<Commit>("POST", `bench/branches/${name}/merge`, "{}"));
  if (Math.min(review.changes.length, merge.changes.length) >= EDITS) return times;
  throw new Error(`Of ${EDITS} edits, the review has ${review.changes.length} and the merge ${merge.changes.length}.`);
}

function* compareMemory({ name, bytes }: BenchModel): Iterable<Comparison> {
  const args = [...process.execArgv, "--expose-gc", SCRIPT, String(OPEN_BRANCHES)];
  const printed = execFileSync(process.execPath, args, { input: bytes, timeout: PATIENCE_MS });
  const { model, opened, edited }: Record<string, number> = JSON.parse(printed.toString());
  const compare = (label: string, added: number): Comparison => ({
    measure: `Heap and buffers, ${name}`,
    unit: "MB",
    subject: { label: `${OPEN_BRANCHES} branches, ${label}`, figures: [added] },
    peer: { label: "the model", figures: [model] },
  });
  yield compare("one edit each", opened);
  yield compare(`${EDITS} edits each`, edited);
}
