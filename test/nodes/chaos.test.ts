import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { connectNats, openNatsLog } from "#log";
import { Store } from "#store";
import { Cli } from "../support/cli.ts";
import { startNats } from "../support/nats.ts";
import { wallKey, wallsFile } from "../support/store.ts";

const TOKEN = "admin-token-for-chaos-tests";
const WAIT = { timeout: 90_000, interval: 50 };

const createWall = (n) => ({ op: "create", type: "IfcWall", globalId: wallKey(n) });
const aggregate = (whole, part) => ({
  op: "create",
  type: "IfcRelAggregates",
  attributes: { RelatingObject: { ref: wallKey(whole) }, RelatedObjects: [{ ref: wallKey(part) }] },
});

/** One `ifcsync serve`, which can be started again. */
class Service {
  constructor(nats, only) {
    this.args = ["serve", "--nats", nats.url, "--nats-replicas", "3", "--only", only, "--port", "0"];
  }

  async start() {
    this.cli = new Cli([...this.args, "--max-rate", "100000"], { env: { IFCSYNC_TOKEN: TOKEN } });
    [, this.url] = await this.cli.printed(/Address: (\S+)\n/);
  }

  signal(name) {
    return this.cli.stop(name);
  }

  /** Undefined if the process is dead, hangs, or says to try again. */
  async call(method, path, body, timeout = 3000) {
    const headers = { authorization: `Bearer ${TOKEN}` };
    if (body) headers["content-type"] = method === "PUT" ? "application/octet-stream" : "application/json";
    try {
      const signal = AbortSignal.timeout(timeout);
      const response = await fetch(`${this.url}/v1/models/m${path}`, { method, headers, body, signal });
      const text = await response.text();
      return response.status === 503 ? undefined : { status: response.status, text };
    } catch {
      return undefined;
    }
  }

  async get(path) {
    const { status, text } = await vi.waitUntil(() => this.call("GET", path, undefined, 20_000), WAIT);
    expect(status, text).toBe(200);
    return text;
  }

  async history() {
    const commits = [];
    for (;;) {
      const page = JSON.parse(await this.get(`/commits?after=${commits.length}`)).commits;
      if (page.length === 0) return commits;
      commits.push(...page);
    }
  }
}

/** Writers that retry a commit under its id, from node to node, until it is answered. */
class Writers {
  acknowledged = [];
  refused = [];
  /** The GlobalIds of the walls that acknowledged commits made. */
  walls = [];
  private nextWall = 1000;
  private stopping = false;
  private abandoned = false;
  private failure;

  constructor(private nodes) {
    const writes = [0, 1, 0, 1].map((node) => () => this.write(node));
    const races = [() => this.raceForGlobalId(), () => this.raceIntoCycle()];
    this.running = Promise.all([...writes, ...races].map((step) => this.repeat(step)));
    onTestFinished(() => {
      this.abandoned = true;
    });
  }

  /** Resolves once more commits have landed and more races were decided, which shows that the system is alive. */
  async progress() {
    const [commits, races] = [this.acknowledged.length + 12, this.refused.length + 3];
    await vi.waitUntil(
      () => this.failure || (this.acknowledged.length >= commits && this.refused.length >= races),
      WAIT,
    );
    if (this.failure) throw this.failure;
  }

  async stop() {
    this.stopping = true;
    await this.running;
    if (this.failure) throw this.failure;
  }

  private async repeat(step) {
    try {
      while (!this.stopping) await step().then(() => setTimeout(30));
    } catch (error) {
      this.failure ??= error;
    }
  }

  /** Two walls, so that half a commit would show. The other node must know of it at once. */
  private async write(node) {
    const [first, second] = [this.nextWall++, this.nextWall++];
    const { status, text } = await this.commit(node, `pair-${first}`, [first, second].map(createWall));
    expect(status, text).toBe(201);
    const seen = await this.nodes[1 - node].call("GET", `/entities/${wallKey(second)}`, undefined, 500);
    if (seen) expect(seen.status, seen.text).toBe(200);
    return [first, second];
  }

  private raceForGlobalId() {
    const wall = this.nextWall++;
    return this.race(`twin-${wall}`, [createWall(wall), createWall(wall)], /GlobalId|UR1/);
  }

  /** Neither writes what the other writes, and together they would make a wall a part of itself. */
  private async raceIntoCycle() {
    const [x, y] = await this.write(0);
    await this.race(`cycle-${x}`, [aggregate(x, y), aggregate(y, x)], /NoCycle/);
  }

  /** Two ops that are valid alone and invalid together, one through each node. */
  private async race(id, ops, reason) {
    const answers = await Promise.all(ops.map((op, node) => this.commit(node, `${id}-${node}`, [op])));
    expect(answers.map(({ status }) => status).sort(), JSON.stringify(answers)).toEqual([201, 422]);
    expect(answers.find(({ status }) => status === 422).text).toMatch(reason);
  }

  private async commit(node, id, ops) {
    const walls = ops.flatMap(({ globalId }) => globalId ?? []);
    const body = JSON.stringify({ id, ops });
    for (let attempt = 0; !this.abandoned; attempt++) {
      const answer = await this.nodes[(node + attempt) % 2].call("POST", "/commits", body, 1500 + 250 * attempt);
      if (answer?.status === 201) {
        this.acknowledged.push(JSON.parse(answer.text));
        this.walls.push(...walls);
      } else if (answer) this.refused.push(id);
      if (answer) return answer;
      await setTimeout(50);
    }
    throw new Error("The test has ended");
  }
}

test.skipIf(process.platform === "win32")(
  "racing writers lose and double nothing while every process is killed and paused in turn",
  { timeout: 360_000 },
  async () => {
    const nats = await startNats({ size: 3 });
    onTestFinished(() => nats.stop());
    const [a, b, materializer, fresh] = ["sync", "sync", "materializer", "sync"].map((only) => new Service(nats, only));
    await Promise.all([a.start(), b.start(), materializer.start()]);
    expect((await a.call("PUT", "", wallsFile(), 60_000))?.status).toBe(201);
    const name = await withLog(nats, async (log) => {
      const store = await Store.open(log);
      const { id } = store.catalog.requireModel("m");
      await store.close();
      return `model-${id}`;
    });
    const stream = `IFCSYNC_LOG_${name}`;
    const writers = new Writers([a, b]);
    await writers.progress();

    for (const [killed, paused] of [
      [a, b],
      [materializer, materializer],
      [b, a],
    ]) {
      await killed.signal("SIGKILL");
      await writers.progress();
      await killed.start();
      await writers.progress();
      paused.signal("SIGSTOP");
      await writers.progress();
      paused.signal("SIGCONT");
      await writers.progress();
    }
    for (const [fail, recover] of [
      ["kill", "start"],
      ["pause", "resume"],
    ]) {
      const leader = await nats.leader(stream);
      await nats[fail](leader);
      await writers.progress();
      expect(await nats.leader(stream)).not.toBe(leader);
      await nats[recover](leader);
      await writers.progress();
      await nats.settled(stream);
    }
    await writers.stop();

    expect(await materializer.signal("SIGTERM")).toBe(0);
    await fresh.start();
    const acknowledged = writers.acknowledged.toSorted((x, y) => x.revision - y.revision);
    expect(acknowledged.map(({ revision }) => revision)).toEqual(acknowledged.map((_, i) => i + 2));
    const file = await a.get("/export");
    expect(
      file
        .match(/0wall\d{17}/g)
        .slice(3)
        .sort(),
    ).toEqual(writers.walls.sort());
    for (const node of [a, b, fresh]) {
      expect((await node.history()).slice(1)).toEqual(acknowledged);
      expect(await node.get("/export")).toBe(file);
    }
    await withLog(nats, async (log) => {
      const ids = [];
      for await (const { data } of log.read(name, 2, await log.last(name))) {
        for (const line of Buffer.from(data).toString().trim().split("\n"))
          ids.push(JSON.parse(line.split("\t")[1]).id);
      }
      expect(ids).toEqual(acknowledged.map(({ id }) => id));
      expect(await log.snapshotPosition(name)).toBeGreaterThan(1);
    });
  },
);

async function withLog(server, use) {
  const nats = await connectNats({ servers: server.urls, replicas: 3 });
  return use(await openNatsLog(nats)).finally(() => nats.close());
}
