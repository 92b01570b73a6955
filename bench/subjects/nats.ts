import { connectNats, openNatsLog } from "#log";
import { startNats } from "../../test/support/nats.ts";
import type { BenchModel, Comparison, Subject } from "../subject.ts";
import { inTurns, mean } from "../timing.ts";
import { KINDS, Workload } from "../workload.ts";

const COMMITS_A_RUN = 20 * KINDS.length;
/** Their product is a multiple of the kinds, so that the rotation of ops goes on where it was. */
const WRITERS = 30;
const COMMITS_A_WRITER = 20;

export const nats: Subject = {
  name: "nats",
  title: "Commits on NATS, against embedded",
  async *run(models, runs) {
    const [largest] = models.toSorted((a, b) => b.bytes.length - a.bytes.length);
    for (const replicas of [1, 3] as const) yield* compare(largest, replicas, runs);
  },
};

async function* compare(model: BenchModel, replicas: 1 | 3, runs: number): AsyncIterable<Comparison> {
  const cleanups: (() => unknown)[] = [];
  try {
    const servers = await startNats({ size: replicas });
    cleanups.push(() => servers.stop());
    const client = await connectNats({ servers: servers.urls, replicas });
    cleanups.push(() => client.close());
    const workloads: Workload[] = [];
    for (const openLog of [() => openNatsLog(client), undefined]) {
      const workload = await Workload.open(model, openLog);
      cleanups.push(workload.close);
      workloads.push(workload);
    }
    const label = `NATS ${client.connection.info?.version}, ${replicas} ${replicas === 1 ? "replica" : "replicas"}`;
    for (const [measure, unit, take] of [
      ["one at a time", "ms", commitTime],
      [`${WRITERS} writers`, "commits a second", commitRate],
    ] as const) {
      const [onNats, embedded] = await inTurns(
        runs,
        workloads.map((workload) => () => take(workload)),
      );
      yield { measure, unit, subject: { label, figures: onNats }, peer: { label: "embedded", figures: embedded } };
    }
  } finally {
    for (const cleanup of cleanups.reverse()) await cleanup();
  }
}

async function commitTime(workload: Workload): Promise<number> {
  const times: number[] = [];
  for (let count = 0; count < COMMITS_A_RUN; count++) times.push((await workload.commit()).milliseconds);
  return mean(times);
}

async function commitRate(workload: Workload): Promise<number> {
  return (WRITERS * COMMITS_A_WRITER * 1000) / (await workload.renameAtOnce(WRITERS, COMMITS_A_WRITER));
}
