import { randomUUID } from "node:crypto";
import { Agent } from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import type { EntityPage } from "#model";
import { startNats } from "../../test/support/nats.ts";
import { smallest } from "../peer-tools.ts";
import { Server } from "../server.ts";
import type { BenchModel, Comparison, Subject } from "../subject.ts";
import { quantile } from "../timing.ts";

const NODES = 3;
const WRITERS = 8;
/** A run ends at whichever limit comes first. */
const RUN_MS = 5000;
const COMMITS_A_WRITER = 5000;
const TRIES = 100;
const RETRY_MS = 50;
const MODELS = 30;

interface Cluster {
  readonly servers: readonly Server[];
  stop(): Promise<void>;
}

interface Run {
  readonly rate: number;
  readonly p99: number;
  readonly refusals: number;
}

export const nodes: Subject = {
  name: "nodes",
  title: `${NODES} nodes on NATS`,
  async *run(models, runs) {
    const model = smallest(models);
    yield* oneModel(model, runs);
    yield* manyModels(model, "imported through each node in turn", NODES);
    yield* manyModels(model, "all imported through node 1", 1);
  },
};

async function* oneModel({ bytes }: BenchModel, runs: number): AsyncIterable<Comparison> {
  const clusters: Cluster[] = [];
  try {
    for (const size of [NODES, 1]) clusters.push(await startCluster(size));
    for (const { servers } of clusters) await servers[0].ask("PUT", "bench", bytes);
    const results = clusters.map((): Run[] => []);
    for (let turn = 0; turn <= runs; turn++) {
      for (const [at, { servers }] of clusters.entries()) results[at].push(await writeAtOnce(servers));
    }
    const compare = (measure: string, unit: string, figures: (all: Run[]) => number[]): Comparison => ({
      measure: `${WRITERS} writers on one model${measure}`,
      unit,
      subject: { label: `${NODES} nodes`, figures: figures(results[0]) },
      peer: { label: "one node", figures: figures(results[1]) },
    });
    // The first turn warms up. Its times do not count, but a refusal counts whenever it comes.
    yield compare("", "commits a second", (all) => all.slice(1).map(({ rate }) => rate));
    yield compare(", p99", "ms", (all) => all.slice(1).map(({ p99 }) => p99));
    yield compare(", all runs", "answers of 503", (all) => [all.reduce((sum, { refusals }) => sum + refusals, 0)]);
  } finally {
    await Promise.all(clusters.map((cluster) => cluster.stop()));
  }
}

/** Each writer keeps to one node and one element, and waits for each answer. */
async function writeAtOnce(servers: readonly Server[]): Promise<Run> {
  const { entities } = await servers[0].ask<EntityPage>("GET", `bench/entities?type=IfcElement&limit=${WRITERS}`);
  if (entities.length < WRITERS) throw new Error(`The smallest model has fewer than ${WRITERS} elements.`);
  const agent = new Agent({ keepAlive: true });
  const delays: number[] = [];
  let refusals = 0;
  const start = performance.now();
  const write = async (server: Server, key: string): Promise<void> => {
    for (let count = 0; count < COMMITS_A_WRITER && performance.now() - start < RUN_MS; count++) {
      const sent = performance.now();
      const refused = await rename(server, key, agent);
      refusals += refused;
      delays.push(performance.now() - sent);
    }
  };
  try {
    await Promise.all(entities.map(({ key }, at) => write(servers[at % servers.length], key)));
    return { rate: (delays.length * 1000) / (performance.now() - start), p99: quantile(delays, 0.99), refusals };
  } finally {
    agent.destroy();
  }
}

/** Sends one commit until it lands, and resolves with how often it got 503. */
async function rename(server: Server, key: string, agent: Agent): Promise<number> {
  const id = randomUUID();
  const body = JSON.stringify({ id, ops: [{ op: "set", id: key, attribute: "Name", value: id }] });
  for (let refused = 0; refused < TRIES; refused++) {
    const response = await server.send("POST", "bench/commits", body, agent);
    const answer = await text(response);
    if (response.statusCode === 201) return refused;
    if (response.statusCode !== 503) throw new Error(`A commit was answered with ${response.statusCode}: ${answer}`);
    await setTimeout(RETRY_MS);
  }
  throw new Error(`A commit got 503 ${TRIES} times in a row.`);
}

/** The first `importers` nodes take the imports in turn. */
async function* manyModels({ bytes }: BenchModel, how: string, importers: number): AsyncIterable<Comparison> {
  const { servers, stop } = await startCluster(NODES);
  try {
    const names = Array.from({ length: MODELS }, (_, at) => `model-${at}`);
    for (const [at, name] of names.entries()) await servers[at % importers].ask("PUT", name, bytes);
    for (const name of names) for (const server of servers) await server.ask("GET", `${name}/entities?limit=1`);
    for (const [at, server] of servers.entries()) {
      yield {
        measure: `In memory, ${how}`,
        unit: "models",
        subject: { label: `node ${at + 1}`, figures: [await server.metric("ifcsync_loaded_models")] },
        peer: { label: "all models", figures: [MODELS] },
      };
    }
  } finally {
    await stop();
  }
}

/** Nodes without a model, on a NATS server of their own. */
async function startCluster(size: number): Promise<Cluster> {
  const nats = await startNats();
  const servers: Server[] = [];
  const stop = async (): Promise<void> => {
    await Promise.all(servers.map((server) => server.stop()));
    await nats.stop();
  };
  try {
    while (servers.length < size) servers.push(await Server.start("--nats", nats.url));
    // A first start imports the example, which would count among the models in memory.
    await servers[0].ask("PATCH", "example", JSON.stringify({ archived: true }));
    await text(await servers[0].call("DELETE", "example"));
    return { servers, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
