import { bothSizes } from "../peer-tools.ts";
import type { Comparison, Subject } from "../subject.ts";
import { mean } from "../timing.ts";
import { KINDS, type Kind, Workload } from "../workload.ts";

const COMMITS_A_RUN = 300;

export type Run = { kind: Kind; milliseconds: number }[];

export const commit: Subject = {
  name: "commit",
  title: "One commit, validated and flushed to Level, against a smaller model",
  async *run(models, runs) {
    const [smallest, ...larger] = models.toSorted((a, b) => a.bytes.length - b.bytes.length);
    const pairs = larger.map((model) => [model, smallest]);
    const [largest, grown] = bothSizes(models);
    // A model alone is set against itself, which shows the noise.
    if (grown || pairs.length === 0) pairs.push([grown ?? largest, largest]);
    for (const [model, smaller] of pairs) {
      const [large, small] = await commitInTurns([() => Workload.open(model), () => Workload.open(smaller)], runs);
      const compare = (measure: string, kinds: readonly Kind[]): Comparison => {
        const cost = (run: Run): number =>
          mean(run.filter(({ kind }) => kinds.includes(kind)).map((c) => c.milliseconds));
        return {
          measure,
          subject: { label: model.name, figures: large.map(cost) },
          peer: { label: smaller.name, figures: small.map(cost) },
        };
      };
      yield compare("all ops", KINDS);
      for (const kind of KINDS) yield compare(kind, [kind]);
    }
  },
};

/** For each workload its runs, less a first one that warms up. They alternate commit by commit, and in who goes first. */
export async function commitInTurns(openers: (() => Promise<Workload>)[], runs: number): Promise<Run[][]> {
  const workloads: Workload[] = [];
  try {
    for (const open of openers) workloads.push(await open());
    const results = openers.map(() => Array.from({ length: runs + 1 }, (): Run => []));
    for (let run = 0; run <= runs; run++) {
      for (let count = 0; count < COMMITS_A_RUN; count++) {
        const turns = [...workloads.entries()];
        if (Math.floor(count / KINDS.length) % 2 === 1) turns.reverse();
        for (const [index, workload] of turns) results[index][run].push(await workload.commit());
      }
    }
    return results.map((result) => result.slice(1));
  } finally {
    for (const workload of workloads) await workload.close();
  }
}
