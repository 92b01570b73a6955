import { createHash } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { natsServerPath, startNats } from "../../../test/support/nats.ts";
import { connectNats, type Log, LostRaceError, NoStreamError, openLevelLog, openNatsLog } from "./index.ts";

const servers = new Map();
afterAll(() => Promise.all([...servers.values()].map((server) => server.stop())));

async function onNats(size) {
  if (!servers.has(size)) servers.set(size, await startNats({ size }));
  const nats = await connectNats({ servers: servers.get(size).urls, replicas: size });
  async function dispose() {
    const log = await openNatsLog(nats);
    for (const stream of await log.streams()) await log.remove(stream);
    await nats.close();
  }
  return { open: () => openNatsLog(nats), dispose };
}

/** Each gives an empty place for a log: how to open it, again and again, and how to clear it away. */
const implementations = {
  async Level() {
    const dir = await mkdtemp(join(tmpdir(), "ifcsync-log-"));
    return { open: () => openLevelLog(dir), dispose: () => rm(dir, { recursive: true }) };
  },
  ...(natsServerPath() && { JetStream: () => onNats(1), "three replicas": () => onNats(3) }),
};

const bytes = (text) => Buffer.from(text);
const text = (data) => Buffer.from(data).toString();

describe.each(Object.entries(implementations))("a log on %s", (_name, prepare) => {
  let place: Awaited<ReturnType<typeof prepare>>;
  let log: Log;

  beforeEach(async () => {
    place = await prepare();
    log = await place.open();
    await log.create("a");
  });
  afterEach(async () => {
    await log.close();
    await place.dispose();
  });

  async function reopen() {
    await log.close();
    log = await place.open();
  }

  async function read(stream, first, last) {
    const found = [];
    for await (const { position, data } of log.read(stream, first, last)) found.push([position, text(data)]);
    return found;
  }

  test("reads any range in order, after a restart too", async () => {
    const all = Array.from({ length: 150 }, (_, i) => [i + 1, `entry ${i}`]);
    for (const [position, data] of all) await log.append("a", bytes(data), position - 1);
    await reopen();
    expect(await log.last("a")).toBe(150);
    expect(await read("a", 1, 150)).toEqual(all);
    expect(await read("a", 9, 101)).toEqual(all.slice(8, 101));
    expect(await read("a", 151, 150)).toEqual([]);
    await expect(read("a", 150, 151)).rejects.toMatchObject({ problem: { code: "damaged" } });
  });

  test("lets one of racing writers win, and the losers can read it", async () => {
    const outcomes = await Promise.all(
      Array.from({ length: 20 }, (_, i) =>
        log.append("a", bytes(`${i}`), 0).then(
          () => ({ won: `${i}` }),
          async (error) => ({ lost: error instanceof LostRaceError, last: await log.last("a") }),
        ),
      ),
    );
    const [[, stored]] = await read("a", 1, 1);
    expect(outcomes.filter((outcome) => outcome.won)).toEqual([{ won: stored }]);
    expect(outcomes.filter((outcome) => !outcome.won)).toEqual(Array(19).fill({ lost: true, last: 1 }));
  });

  test("takes entries of any size, and only in their place", async () => {
    const entries = [0, 1024 * 1024 - 512, 1024 * 1024, 3_000_000].map((size) => "é".repeat(size / 2));
    for (const [i, entry] of entries.entries()) await log.append("a", bytes(entry), i);
    await expect(log.append("a", bytes(entries[3]), 3)).rejects.toThrow(LostRaceError);
    await expect(log.append("a", bytes("x"), 0)).rejects.toThrow(LostRaceError);
    expect((await read("a", 1, 4)).map(([position, entry]) => entry === entries[position - 1])).toEqual(
      Array(4).fill(true),
    );
  });

  test("refuses an append that would leave a gap", async () => {
    await expect(log.append("a", bytes("x"), 1)).rejects.toThrow(LostRaceError);
    expect(await log.last("a")).toBe(0);
  });

  test("keeps streams apart, also where one name starts another", async () => {
    const names = ["a", "a-1", "a0"];
    for (const name of names) await log.create(name);
    await Promise.all(names.map((name) => log.append(name, bytes(name), 0)));
    await log.remove("a");
    await reopen();
    expect((await log.streams()).sort()).toEqual(["a-1", "a0"]);
    for (const name of ["a-1", "a0"]) expect(await read(name, 1, await log.last(name))).toEqual([[1, name]]);
  });

  test("creating a stream again leaves it as it is", async () => {
    await log.append("a", bytes("x"), 0);
    await log.create("a");
    expect(await log.last("a")).toBe(1);
  });

  test("refuses what is not a stream name", async () => {
    for (const name of ["", "../a", "a/b", "A", "a.b", "a b", ">", "x".repeat(65)]) {
      await expect(log.create(name), name).rejects.toThrow("not a stream name");
    }
  });

  test("tells followers of the newest position until they stop", async () => {
    const stopped = [];
    const told = [];
    log.follow("a", (last) => stopped.push(last))();
    log.follow("a", (last) => told.push(last));
    await log.append("a", bytes("x"), 0);
    await log.append("a", bytes("y"), 1);
    await vi.waitFor(() => expect(told.at(-1)).toBe(2));
    expect(stopped).toEqual([]);
  });

  test("keeps blobs by hash, within their stream", async () => {
    const data = Buffer.alloc(17 * 1024 * 1024, "0123456789abc");
    const hash = await log.putBlob("a", data);
    expect(hash).toBe(createHash("sha256").update(data).digest("hex"));
    await reopen();
    expect(data.equals(await log.getBlob("a", hash))).toBe(true);
    await log.create("b");
    await expect(log.getBlob("b", hash)).rejects.toMatchObject({ problem: { code: "damaged" } });
  });

  test("keeps the latest snapshot", async () => {
    expect([await log.getSnapshot("a"), await log.snapshotPosition("a")]).toEqual([undefined, 0]);
    await log.putSnapshot("a", bytes("the older one"), 3);
    await log.putSnapshot("a", bytes("newer"), 7);
    await reopen();
    expect([text(await log.getSnapshot("a")), await log.snapshotPosition("a")]).toEqual(["newer", 7]);
  });

  test("keeps the latest value of each key, of any size, until its stream goes", async () => {
    expect(await log.getKeyed("a", "one")).toBeUndefined();
    await log.putKeyed("a", "two", bytes("other"));
    for (const size of [3, 2_500_000, 1_200_000, 1_100_000, 0, 5]) {
      const data = Buffer.alloc(size, `value of ${size}`);
      await log.putKeyed("a", "one", data);
      expect(data.equals(await log.getKeyed("a", "one"))).toBe(true);
    }
    await reopen();
    expect([text(await log.getKeyed("a", "two")), await log.blobs("a"), await log.streams()]).toEqual([
      "other",
      [],
      ["a"],
    ]);
    await expect(log.putKeyed("a", "../up", bytes("x"))).rejects.toThrow("not a key");
    await log.remove("a");
    await expect(log.putKeyed("a", "one", bytes("late"))).rejects.toThrow(NoStreamError);
    await log.create("a");
    expect(await log.getKeyed("a", "two")).toBeUndefined();
  });

  test("removes a stream with all it had, and no late write brings it back", async () => {
    await log.append("a", bytes("x"), 0);
    const hash = await log.putBlob("a", bytes("file"));
    await log.putSnapshot("a", bytes("snapshot"), 1);
    await log.remove("a");
    await log.remove("a");
    await expect(log.append("a", bytes("y"), 0)).rejects.toThrow(NoStreamError);
    await expect(log.putSnapshot("a", bytes("late"), 1)).rejects.toThrow(NoStreamError);
    await expect(log.last("a")).rejects.toThrow(NoStreamError);
    await log.create("a");
    await reopen();
    expect([await log.last("a"), await log.getSnapshot("a")]).toEqual([0, undefined]);
    await expect(log.getBlob("a", hash)).rejects.toThrow("missing");
  });

  test("lets an append in flight land when it closes, and refuses later ones", async () => {
    const appended = log.append("a", bytes("x"), 0);
    await log.close();
    await appended;
    await expect(log.append("a", bytes("y"), 1)).rejects.toMatchObject({ problem: { code: "unavailable" } });
    log = await place.open();
    expect(await log.last("a")).toBe(1);
  });
});
