import { randomBytes } from "node:crypto";
import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { jetstream, jetstreamManager } from "@nats-io/jetstream";
import { Objm } from "@nats-io/obj";
import { expect, onTestFinished, test, vi } from "vitest";
import { scratchFolder } from "../../../../test/support/cli.ts";
import { startNats } from "../../../../test/support/nats.ts";
import { connectNats, openNatsLog, UnknownOutcomeError } from "../index.ts";

const WAIT = { timeout: 60_000 };
const SNAPSHOTS = "OBJ_IFCSYNC_LOG_SNAPSHOTS_a";
const x = Buffer.from("x");
const problem = (code) => ({ problem: { code } });

async function open(servers, replicas = 1) {
  const nats = await connectNats({ servers, replicas });
  const log = await openNatsLog(nats);
  onTestFinished(() => log.close().then(nats.close));
  await log.create("a");
  return { nats, log, admin: await jetstreamManager(nats.connection, { checkAPI: false }) };
}

async function start(size = 1) {
  const server = await startNats({ size });
  onTestFinished(() => server.stop());
  return { server, ...(await open(server.urls, size)) };
}

test("with NATS down all is unavailable without a wait, and it recovers by itself", async () => {
  const { server, nats, log } = await start();
  const told = [];
  log.follow("a", (last) => told.push(last));
  await log.append("a", x, 0);
  const hash = await log.putBlob("a", x);
  await server.kill();
  await vi.waitUntil(() => !nats.connected(), WAIT);
  const request = vi.spyOn(nats.connection, "request");
  const calls = [
    () => log.append("a", x, 1),
    () => log.last("a"),
    () => log.streams(),
    () => log.create("b"),
    () => log.getBlob("a", hash),
    () => log.putSnapshot("a", x, 1),
    () => log.read("a", 1, 1)[Symbol.asyncIterator]().next(),
  ];
  for (const call of calls) await expect(call()).rejects.toMatchObject(problem("unavailable"));
  expect(request).not.toHaveBeenCalled();

  await server.start();
  await vi.waitUntil(nats.connected, WAIT);
  await (await open(server.urls)).log.append("a", x, 1);
  await vi.waitUntil(() => told.at(-1) === 2, WAIT);
  expect(await log.last("a")).toBe(2);
});

test("what is in flight when NATS dies fails without its timeout", async () => {
  const { server, nats, log } = await start();
  const request = vi.spyOn(nats.connection, "request").mockReturnValue(new Promise(() => {}));
  const outcomes = Promise.allSettled([log.append("a", x, 0), log.last("a")]);
  await vi.waitUntil(() => request.mock.calls.length === 2, WAIT);
  await server.kill();
  expect(await outcomes).toMatchObject([
    { reason: expect.any(UnknownOutcomeError) },
    { reason: problem("unavailable") },
  ]);
});

test("an append without an answer is unknown, and may land", async () => {
  const { server, log } = await start();
  server.pause();
  await expect(log.append("a", x, 0)).rejects.toThrow(UnknownOutcomeError);
  server.resume();
  await vi.waitFor(async () => expect(await log.last("a")).toBe(1), WAIT);
});

test("a follower hears of an entry whose writer sent no notice, and not of older ones", async () => {
  const { nats, log } = await start();
  await log.append("a", x, 0);
  const told = [];
  log.follow("a", (last) => told.push(last));
  await log.last("a");
  await jetstream(nats.connection).publish("ifcsync.log.entries.a", x);
  await vi.waitFor(() => expect(told).toEqual([2]), WAIT);
});

test("a paused leader that wakes up gives no stale end of the stream", async () => {
  const { server, log } = await start(3);
  await log.append("a", x, 0);
  const leader = await server.leader("IFCSYNC_LOG_a");
  const [reader, writer] = await Promise.all([leader, (leader + 1) % 3].map((i) => open([server.urls[i]], 3)));
  server.pause(leader);
  await vi.waitFor(async () => {
    expect((await writer.admin.streams.info("IFCSYNC_LOG_a")).cluster.leader).not.toBe(`n${leader}`);
  }, WAIT);
  await vi.waitFor(async () => {
    if ((await writer.log.last("a")) === 1) await writer.log.append("a", x, 1);
  }, WAIT);
  const asked = vi.waitFor(() => reader.log.last("a"), WAIT);
  server.resume(leader);
  expect(await asked).toBe(2);
});

test("a stream that really lost entries is reported as it is", async () => {
  const { server, nats, log } = await start();
  await log.append("a", x, 0);
  await server.kill();
  await rm(join(server.folder, "0"), { recursive: true });
  await server.start();
  await open(server.urls);
  await vi.waitUntil(nats.connected, WAIT);
  expect(await log.last("a")).toBe(0);
});

test("racing writers of snapshots leave the newest, and a reader never gets a torn one", async () => {
  const { log, admin } = await start();
  const snapshot = (position) => Buffer.alloc(700_000, position);
  await log.putSnapshot("a", snapshot(1), 1);
  const writes = [5, 9, 2, 9, 7].map((position) => log.putSnapshot("a", snapshot(position), position));
  const reads = [...writes.map((write) => write.then(() => log.getSnapshot("a"))), log.getSnapshot("a")];
  for (const data of await Promise.all(reads)) expect(snapshot(data[0]).equals(data)).toBe(true);
  await log.putSnapshot("a", snapshot(3), 3);
  expect([await log.snapshotPosition("a"), (await log.getSnapshot("a"))[0]]).toEqual([9, 9]);
  expect((await admin.streams.info(SNAPSHOTS)).state.messages).toBe(4);
});

test.each([
  ["a chunk", (admin) => admin.streams.deleteMessage(SNAPSHOTS, 2)],
  ["its bucket", (admin) => admin.streams.delete(SNAPSHOTS)],
])("a snapshot that lost %s is none, and the next one counts", async (_what, damage) => {
  const { log, admin } = await start();
  await log.putSnapshot("a", randomBytes(700_000), 4);
  await damage(admin);
  expect(await log.getSnapshot("a")).toBeUndefined();
  await log.putSnapshot("a", x, 4);
  expect(await log.getSnapshot("a")).toEqual(x);
});

test("the makers' Object Store client reads a file", async () => {
  const { nats, log } = await start();
  const data = randomBytes(700_000);
  const hash = await log.putBlob("a", data);
  const bucket = await new Objm(nats.connection).open("IFCSYNC_LOG_FILES_a");
  expect(data.equals(await bucket.getBlob(hash))).toBe(true);
});

test("entries and files cannot be purged, and a stream that ages or is newer is refused", async () => {
  const { log, admin } = await start();
  await log.append("a", x, 0);
  await expect(admin.streams.deleteMessage("IFCSYNC_LOG_a", 1)).rejects.toThrow("not permitted");
  for (const name of ["IFCSYNC_LOG_a", "OBJ_IFCSYNC_LOG_FILES_a"]) {
    await expect(admin.streams.purge(name)).rejects.toThrow("not permitted");
  }
  await admin.streams.update("IFCSYNC_LOG_a", { max_age: 3600e9 });
  await expect(log.create("a")).rejects.toThrow("drop old messages");
  await admin.streams.update("IFCSYNC_LOG_a", { description: "ifcsync log, format 2" });
  await expect(log.create("a")).rejects.toThrow("has format 2");
});

test("three replicas on one server are refused, saying why", async () => {
  const server = await startNats();
  onTestFinished(() => server.stop());
  await expect(open(server.urls, 3)).rejects.toThrow("3 replicas need a NATS cluster");
});

test("a server without room refuses writes as storage-full, and is still read", async () => {
  const config = join(scratchFolder(), "nats.conf");
  await writeFile(config, "jetstream { max_file_store: 1MB }");
  const server = await startNats({ args: ["-c", config] });
  onTestFinished(() => server.stop());
  const { log } = await open(server.urls);
  await log.append("a", x, 0);
  await expect(log.putBlob("a", randomBytes(3_000_000))).rejects.toMatchObject(problem("storage-full"));
  expect(await log.last("a")).toBe(1);
});

test.each([
  [200, "reads", (log) => log.last("a")],
  [30, "lost races", (log) => expect(log.append("a", x, 0)).rejects.toThrow()],
])("a server that leads for a second time takes appends, after %i %s under each leader", async (times, _what, act) => {
  const { server, log } = await start(3);
  let last = 0;
  const appendOne = async () => {
    for (let tries = 0; (await vi.waitFor(() => log.last("a"), WAIT)) === last; tries++) {
      expect(tries).toBeLessThan(8);
      await log.append("a", x, last).catch(() => undefined);
    }
    last++;
  };
  while (last < 200) await appendOne();
  await server.untilLeaderReturns("IFCSYNC_LOG_a", async () => {
    await appendOne();
    for (let i = 0; i < times; i++) await act(log);
  });
  expect(server.output.join()).not.toContain("Resetting stream");
});
