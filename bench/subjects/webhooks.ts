import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { Worker } from "node:worker_threads";
import { addressPolicy } from "#addresses";
import type { WebhookFilter } from "#protocol";
import { startNats } from "../../test/support/nats.ts";
import { startServer, type TestServer } from "../../test/support/server.ts";
import type { BenchModel, Comparison, Sample, Subject } from "../subject.ts";
import { median } from "../timing.ts";
import { globalIds } from "../workload.ts";

const SINGLE_COMMITS = 50;
const SUBSCRIPTIONS = 100;
const ELEMENTS = 10;
const RATE = 100;
const SECONDS = 5;
const DEAD_SUBSCRIPTIONS = 10;
const BACKLOG = 2000;
const TEXT_BYTES = 2000;
const PATIENCE_MS = 60_000;

/** Milliseconds, on a clock that threads share. */
const now = (): number => Number(process.hrtime.bigint()) / 1e6;

export const webhooks: Subject = {
  name: "webhooks",
  title: "Webhooks, from commit to delivery",
  async *run(models, runs) {
    const [model] = models.toSorted((a, b) => a.bytes.length - b.bytes.length);
    for (const log of ["Level", "NATS"] as const) {
      const take = async (
        measure: (site: Site) => Promise<number[]>,
      ): Promise<(label: string, at: number) => Sample> => {
        const results: number[][] = [];
        for (let run = 0; run < runs; run++) results.push(await onSite(model, log, measure));
        return (label, at) => ({ label, figures: results.map((figures) => figures[at]) });
      };
      const compare = (measure: string, unit: string, subject: Sample, peer: Sample): Comparison => ({
        measure: `${log}, ${measure}`,
        unit,
        subject,
        peer,
      });
      const one = await take(latency);
      yield compare("one subscription", "ms", one("delivered", 0), one("acknowledged", 1));
      const many = await take(load);
      yield compare(`${SUBSCRIPTIONS} subscriptions`, "events a second", many("delivered", 0), many("offered", 1));
      yield compare(`${SUBSCRIPTIONS} subscriptions`, "ms", many("the last second", 2), many("the first second", 3));
      const [dead, none] = [await take((site) => growth(site, true)), await take((site) => growth(site, false))];
      yield compare(`growth over ${BACKLOG} commits`, "MB", dead("a dead receiver", 0), none("no subscription", 0));
    }
  },
};

interface Site {
  readonly server: TestServer;
  readonly elements: string[];
  /** In the order of arrival. The paths /hung and /dead take nothing. */
  readonly arrivals: { path: string; revision: number; time: number }[];
  subscribe(path: string, filter?: WebhookFilter): Promise<void>;
}

async function onSite(model: BenchModel, log: string, measure: (site: Site) => Promise<number[]>): Promise<number[]> {
  const cleanups: (() => unknown)[] = [];
  try {
    const arrivals: Site["arrivals"] = [];
    const receiver = new Worker(new URL("../webhook-receiver.mjs", import.meta.url), { execArgv: [] });
    cleanups.push(() => receiver.terminate());
    const [port] = await once(receiver, "message");
    receiver.on("message", (arrival) => arrivals.push(arrival));
    const nats = log === "NATS" ? await startNats() : undefined;
    cleanups.push(() => nats?.stop());
    const server = await startServer({
      nats: nats?.urls.join(),
      webhookAddresses: addressPolicy(false, ["127.0.0.1"]),
    });
    cleanups.push(() => server.stop());
    await server.importModel("bench", model.bytes);
    const elements = globalIds((await server.store.model("bench")).state.graph, "IfcElement").slice(0, ELEMENTS);
    if (elements.length < ELEMENTS) throw new Error(`${model.name} has fewer than ${ELEMENTS} elements.`);
    const subscribe = async (path: string, filter?: WebhookFilter): Promise<void> => {
      const url = `http://127.0.0.1:${port}${path}`;
      const { status, bytes } = await server.call("POST", "/v1/models/bench/webhooks", { body: { url, filter } });
      if (status !== 201) throw new Error(`Subscribing failed: ${bytes}`);
    };
    return await measure({ server, elements, arrivals, subscribe });
  } finally {
    for (const cleanup of cleanups.reverse()) await cleanup();
  }
}

/** Commit number `step`, over HTTP. */
async function edit(site: Site, step: number, padding = 0): Promise<{ revision: number; sent: number; took: number }> {
  const value = `Step ${step}`.padEnd(padding, ".");
  const op = { op: "set", id: site.elements[step % ELEMENTS], attribute: "Description", value };
  const sent = now();
  const { status, body, bytes } = await site.server.commit("bench", [op]);
  if (status !== 201) throw new Error(`A commit was refused: ${bytes}`);
  return { revision: body.revision, sent, took: now() - sent };
}

async function arrived({ arrivals }: Site, count: number): Promise<void> {
  for (const deadline = now() + PATIENCE_MS; arrivals.length < count; await setTimeout(5)) {
    if (now() > deadline) throw new Error(`Only ${arrivals.length} of ${count} events arrived.`);
  }
}

async function latency(site: Site): Promise<number[]> {
  await site.subscribe("/one");
  const [delivered, acknowledged]: number[][] = [[], []];
  for (let step = 0; step < SINGLE_COMMITS; step++) {
    const { sent, took } = await edit(site, step);
    await arrived(site, step + 1);
    delivered.push(site.arrivals[step].time - sent);
    acknowledged.push(took);
  }
  return [median(delivered), median(acknowledged)];
}

async function load(site: Site): Promise<number[]> {
  for (let n = 0; n < SUBSCRIPTIONS; n++) {
    await site.subscribe(n === 0 ? "/hung" : `/${n}`, { globalIds: [site.elements[n % ELEMENTS]] });
  }
  const start = now();
  // Each is sent when it is due, answered or not, so a slow server cannot lower the rate.
  const commits = await Promise.all(
    Array.from({ length: RATE * SECONDS }, (_, step) => setTimeout((step * 1000) / RATE).then(() => edit(site, step))),
  );
  const owed = (commits.length / ELEMENTS) * (SUBSCRIPTIONS - 1);
  await arrived(site, owed);
  const newest = new Map<string, number>();
  for (const { path, revision } of site.arrivals) {
    if (revision <= (newest.get(path) ?? 0)) throw new Error(`Revision ${revision} reached ${path} out of order.`);
    newest.set(path, revision);
  }
  const delay = (second: number): number => {
    const some = commits.slice(second * RATE, (second + 1) * RATE);
    const sent = new Map(some.map((commit) => [commit.revision, commit.sent]));
    return median(site.arrivals.filter((a) => sent.has(a.revision)).map((a) => a.time - (sent.get(a.revision) ?? 0)));
  };
  return [(owed * 1000) / (site.arrivals[owed - 1].time - start), owed / SECONDS, delay(SECONDS - 1), delay(0)];
}

async function growth(site: Site, subscribed: boolean): Promise<number[]> {
  if (subscribed) await Promise.all(Array.from({ length: DEAD_SUBSCRIPTIONS }, () => site.subscribe("/dead")));
  let step = 0;
  const megabytesAfter = async (commits: number): Promise<number> => {
    for (const end = step + commits; step < end; )
      await Promise.all(site.elements.map(() => edit(site, step++, TEXT_BYTES)));
    setFlagsFromString("--expose-gc");
    // Buffers are freed a while after the collection that finds them.
    for (let round = 0; round < 3; round++) await setTimeout(200, runInNewContext("gc")());
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return (heapUsed + arrayBuffers) / 1e6;
  };
  const before = await megabytesAfter(BACKLOG / 4);
  return [(await megabytesAfter(BACKLOG)) - before];
}
