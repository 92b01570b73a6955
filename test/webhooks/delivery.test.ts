import { expect, onTestFinished, test, vi } from "vitest";
import { addressPolicy } from "#addresses";
import { openLevelLog } from "#log";
import { backupItems, KEPT_ATTEMPTS, restoreBackup } from "#store";
import { DEFAULT_RETRY_MS, retryDelay } from "../../services/webhooks/src/retry-schedule.ts";
import { scratchFolder } from "../support/cli.ts";
import { natsServerPath } from "../support/nats.ts";
import { natsForTest } from "../support/nodes.ts";
import { eventually, subscribe } from "../support/receiver.ts";
import { startServer, TestServer } from "../support/server.ts";
import { rename, wallsFile } from "../support/store.ts";

const webhookAddresses = addressPolicy(true);
const range = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, i) => first + i);

async function start(retryMs = [20, 20], more = {}) {
  const server = await startServer({ webhookAddresses, delivery: { retryMs, timeoutMs: 600_000 }, ...more });
  onTestFinished(() => server.stop());
  await server.importModel("m", wallsFile());
  return server;
}

async function commit(server: TestServer, count = 1) {
  for (let i = 0; i < count; i++)
    await server.call("POST", "/v1/models/m/commits", { body: rename(`${Math.random()}`) });
}

const shows = (server: TestServer, { path }, view: object) =>
  eventually(async () => expect((await server.call("GET", path)).body).toMatchObject(view));

test("the waits grow from a second to a day, with jitter, and never undercut Retry-After", () => {
  expect([0, 0.5, 1].map((random) => retryDelay(DEFAULT_RETRY_MS, 1, random))).toEqual([800, 1000, 1200]);
  expect(retryDelay(DEFAULT_RETRY_MS, 1, 0, 9000)).toBe(9000);
  expect(retryDelay(DEFAULT_RETRY_MS, DEFAULT_RETRY_MS.length, 0.5)).toBe(86_400_000);
  expect(retryDelay(DEFAULT_RETRY_MS, DEFAULT_RETRY_MS.length + 1, 0.5)).toBeUndefined();
});

test.each([
  [500, "paused", 3],
  [410, "disabled", 1],
])("one that answers %i is %s, stays so over a restart, and then misses nothing", async (status, state, tries) => {
  const server = await start();
  const receiver = await subscribe(server, "m", {}, status);
  await commit(server, 2);
  await shows(server, receiver, { state, delivered: 1, failures: tries });
  await server.restart();
  receiver.answer = 204;
  await commit(server);
  const { body } = await server.call("POST", `${receiver.path}/test`, { body: { waitSeconds: 30 } });
  expect(body.attempt).toMatchObject({ cause: "test", status: 204 });
  expect(receiver.calls).toHaveLength(tries + 1);
  await server.call("PATCH", receiver.path, { body: { paused: false } });
  await shows(server, receiver, { state: "active", delivered: 4 });
  expect(receiver.accepted()).toEqual([2, 3, 4]);
});

test("Retry-After is kept over a restart, and resuming ends the wait", async () => {
  const server = await start();
  const receiver = await subscribe(server, "m", {}, (response) =>
    response.writeHead(429, { "retry-after": 3600 }).end(),
  );
  await commit(server);
  await shows(server, receiver, { state: "retrying" });
  await server.restart();
  receiver.answer = 204;
  await server.call("POST", `${receiver.path}/test`, { body: { waitSeconds: 30 } });
  const { nextAttempt } = (await server.call("GET", receiver.path)).body;
  expect(Date.parse(nextAttempt)).toBeGreaterThanOrEqual(receiver.calls[0].at + 3_600_000);
  expect(receiver.accepted()).toEqual([]);
  await server.call("PATCH", receiver.path, { body: { paused: false } });
  await eventually(() => expect(receiver.accepted()).toEqual([2]));
});

test("a hung receiver holds up no other, the log is not read for each, and attempts are bounded", async () => {
  const server = await start();
  const hung = await subscribe(server, "m", {}, "hang");
  const others = await Promise.all(range(1, 10).map(() => subscribe(server, "m")));
  const [reads, appends] = [vi.spyOn(server.node.log, "read"), vi.spyOn(server.node.log, "append")];
  await commit(server, 60);
  for (const other of others) await eventually(() => expect(other.accepted()).toEqual(range(2, 61)));
  expect(hung.calls).toHaveLength(1);
  expect(reads.mock.calls.filter(([stream]) => stream.startsWith("model-")).length).toBeLessThan(150);
  expect(appends.mock.calls.filter(([stream]) => stream === "deliveries").length).toBeLessThan(2);
  await shows(server, others[0], { delivered: 61 });
  const list = async (query = "") => (await server.call("GET", `${others[0].path}/attempts?${query}`)).body;
  const { attempts } = await list();
  expect(attempts.map(({ revision }) => revision)).toEqual(range(62 - KEPT_ATTEMPTS, 61).reverse());
  const first = await list("limit=20");
  expect([first.attempts, await list(`after=${first.next}`)]).toEqual([
    attempts.slice(0, 20),
    { attempts: attempts.slice(20) },
  ]);
});

test("a past revision is sent from the log, and again on request with the same id", async () => {
  const server = await start();
  await commit(server, 3);
  const receiver = await subscribe(server, "m", { after: 2 });
  await shows(server, receiver, { delivered: 4 });
  const again = async (body) =>
    (await server.call("POST", `${receiver.path}/redeliver`, { body: { ...body, waitSeconds: 30 } })).body.attempt;
  expect(await again({ revision: 3 })).toMatchObject({ cause: "redeliver", ok: true, eventId: receiver.calls[0].id });
  expect(await again({ revision: 3, eventId: "x" })).toMatchObject({ error: expect.stringContaining("no such event") });
  expect(receiver.accepted()).toEqual([3, 4, 3]);
});

test("a webhook on the server hears of each import", async () => {
  const server = await start();
  const receiver = await subscribe(server, null);
  for (const name of ["a", "b"]) await server.importModel(name, wallsFile());
  await eventually(() => expect(receiver.accepted()).toHaveLength(2));
  expect(receiver.calls.map(({ type, data }) => `${type} ${data.model}`)).toEqual([
    "model.imported a",
    "model.imported b",
  ]);
});

test("neither an idle nor a failing subscription keeps its model loaded", async () => {
  const server = await start(Array(1000).fill(50), { idleMs: 100 });
  const [idle, failing] = [await subscribe(server, "m"), await subscribe(server, "m", {}, 500)];
  await commit(server);
  await eventually(() => expect([idle.accepted(), server.store.loadedModels]).toEqual([[2], 0]));
  const tries = failing.calls.length;
  await eventually(() => expect(failing.calls.length).toBeGreaterThan(tries + 1));
  expect(server.store.loadedModels).toBe(0);
  await commit(server);
  await eventually(() => expect(idle.accepted()).toEqual([2, 3]));
});

test("a backup carries the position", async () => {
  const server = await start([600_000]);
  const receiver = await subscribe(server, "m");
  await commit(server, 2);
  await shows(server, receiver, { delivered: 3 });
  receiver.answer = 500;
  await commit(server);
  await shows(server, receiver, { state: "retrying" });
  const restored = new TestServer(scratchFolder(), { webhookAddresses });
  const log = await openLevelLog(restored.data);
  await restoreBackup(log, backupItems(server.node.log));
  await log.close();
  receiver.answer = 204;
  await restored.resume();
  onTestFinished(() => restored.pause());
  await eventually(() => expect(receiver.accepted()).toEqual([2, 3, 4]));
});

test.skipIf(!natsServerPath())(
  "after a clean stop on NATS, neither a new process nor a waiting one sits out the lease",
  async () => {
    const options = { nats: (await natsForTest()).url, delivery: { leaseMs: 3_600_000 } };
    const first = await start([], options);
    const receiver = await subscribe(first, "m");
    const deliversThrough = async (server: TestServer, revisions: number[]) => {
      await commit(server);
      await eventually(() => expect(receiver.accepted()).toEqual(revisions));
    };
    await deliversThrough(first, [2]);
    await first.restart();
    await deliversThrough(first, [2, 3]);
    const second = await startServer({ webhookAddresses, ...options });
    onTestFinished(() => second.stop());
    await deliversThrough(second, [2, 3, 4]);
    await first.pause();
    await deliversThrough(second, [2, 3, 4, 5]);
  },
);

test("a redelivery that a failing webhook takes sends its backlog now, and each event once", async () => {
  const server = await start([86_400_000]);
  const receiver = await subscribe(server, "m", {}, 500);
  await commit(server, 3);
  await shows(server, receiver, { state: "retrying", failures: 1 });
  const ask = () => server.call("POST", `${receiver.path}/redeliver`, { body: { revision: 2, waitSeconds: 30 } });
  expect((await ask()).body.attempt.ok).toBe(false);
  await shows(server, receiver, { state: "retrying", failures: 1, delivered: 1 });

  receiver.answer = 204;
  expect((await ask()).body.attempt.ok).toBe(true);
  await shows(server, receiver, { state: "active", delivered: 4, nextAttempt: null });
  expect(receiver.accepted()).toEqual([2, 3, 4]);
});
