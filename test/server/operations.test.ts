import { setTimeout } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, onTestFinished, test, vi } from "vitest";
import { sharedAfterCall } from "../../packages/store/src/chain/shared-call.ts";
import { runCli, scratchFolder } from "../support/cli.ts";
import { health, join, metric, rename, spawnNode, whenReady } from "../support/nodes.ts";
import { startServer } from "../support/server.ts";

const soon = (check: () => unknown) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

async function serveExample(options = {}) {
  const server = await startServer(options);
  onTestFinished(() => server.stop());
  await server.importModel("example");
  return { server, key: (await server.entities("example", "IfcWall"))[0].key };
}

test("metrics count commits, refusals and sockets, and name no model", async () => {
  const { server, key } = await serveExample();
  const client = await join(server.url);
  await client.set(key, "Name", "a");
  await client.set(key, "NoSuchAttribute", "a").catch(() => {});
  await server.commit("example", rename(key, "b"));
  await server.commit("example", rename(key, "c"), { base: 1, token: (await server.makeToken("editor-a")).token });
  const expected = {
    'ifcsync_commit_duration_seconds_count{transport="http"}': 1,
    'ifcsync_commit_duration_seconds_count{transport="socket"}': 1,
    'ifcsync_commit_refusals_total{code="invalid"}': 1,
    'ifcsync_commit_refusals_total{code="conflict"}': 1,
    ifcsync_sockets: 1,
    ifcsync_loaded_models: 1,
    ifcsync_consumer_lag_entries: 0,
  };
  for (const [series, value] of Object.entries(expected)) expect(await metric(server, series), series).toBe(value);
  expect(String((await server.call("GET", "/metrics")).bytes)).not.toMatch(/example|editor-a/);
  client.close();
  await soon(async () => expect(await metric(server, "ifcsync_sockets")).toBe(0));
});

test("a stopped server's metrics keep nothing of it in memory, and the next server still measures the process", async () => {
  const stopped = await startServer().then(async (server) => {
    await server.stop();
    return new WeakRef(server.store);
  });
  const { server } = await serveExample();
  expect(await metric(server, "process_cpu_seconds_total")).toBeGreaterThan(0);
  setFlagsFromString("--expose-gc");
  await soon(() => {
    runInNewContext("gc")();
    expect(stopped.deref() === undefined).toBe(true);
  });
});

test("an idle model is freed, but not under a socket, and whoever still holds it can go on", async () => {
  const { server, key } = await serveExample({ idleMs: 50 });
  const unloaded = () => soon(() => expect(server.store.loadedModels).toBe(0));
  const client = await join(server.url);
  await setTimeout(300);
  expect(server.store.loadedModels).toBe(1);
  client.close();

  const weak = await (async () => {
    const held = await server.store.model("example");
    await unloaded();
    await held.commit({ ops: rename(key, "held") }, { user: "editor-a", application: "test" });
    expect(server.store.loadedModels).toBe(1);
    expect((await server.store.model("example")) === held).toBe(true);
    return new WeakRef(held);
  })();

  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  await soon(() => {
    collect();
    expect(weak.deref() === undefined).toBe(true);
  });
  expect((await server.entity("example", key)).attributes.Name).toBe("held");
});

test("callers share a question to the log, but never one that was asked before they came", async () => {
  const asked = [];
  const ask = sharedAfterCall(() => new Promise((resolve, reject) => asked.push({ resolve, reject })));
  const answers = [ask(), ask(), ask()];
  asked[0].resolve("old");
  await soon(() => expect(asked).toHaveLength(2));
  asked[1].resolve("new");
  expect(await Promise.all(answers)).toEqual(["old", "new", "new"]);

  const failing = Promise.allSettled([ask(), ask()]);
  asked[2].reject(new Error("down"));
  expect((await failing).map(({ status }) => status)).toEqual(["rejected", "rejected"]);
  const after = ask();
  asked[3].resolve("up");
  expect(await after).toBe("up");
});

test("a stopping server is not ready, and serves on while it drains", async () => {
  const node = await whenReady(spawnNode(["--data", scratchFolder(), "--drain", "600"]));
  const [{ key }] = await node.entities("example", "IfcWall");
  expect(await health(node)).toBe(200);
  void node.cli.stop();
  await soon(async () => expect(await health(node)).toBe(503));
  expect((await node.commit("example", rename(key, "late"))).status).toBe(201);
});

test("after draining it writes its snapshots, and ends cleanly", async () => {
  const node = await whenReady(spawnNode(["--data", scratchFolder(), "--drain", "1", "--log-level", "info"]));
  const [{ key }] = await node.entities("example", "IfcWall");
  await node.commit("example", rename(key, "last"));
  expect(await node.cli.stop()).toBe(0);
  const lines = node.cli.stderr.trim().split("\n");
  expect(lines.map((line) => JSON.parse(line).msg)).toEqual(expect.arrayContaining(["stopping", "wrote a snapshot"]));
});

test("--only needs --nats", async () => {
  const { code, stderr } = await runCli(["serve", "--only", "sync"], { cwd: scratchFolder() });
  expect([code, stderr]).toEqual([2, expect.stringContaining("--only needs --nats")]);
});
