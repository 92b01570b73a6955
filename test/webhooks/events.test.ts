import { join } from "node:path";
import { jetstream, jetstreamManager } from "@nats-io/jetstream";
import { Registry } from "prom-client";
import { expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { connectNats, type Log, openNatsLog } from "#log";
import { startPublisher } from "#materializer";
import { branchStepEvent, problemError, projectEvent, publicEvent } from "#protocol";
import { Store } from "#store";
import { Cli, ROOT } from "../support/cli.ts";
import { EVENT_SCHEMA, eventCount, isEvent, readEvents } from "../support/events.ts";
import { stepFile } from "../support/models/building.ts";
import { natsServerPath, startNats } from "../support/nats.ts";
import { createWall, EDITOR_A, importWalls, intercept, rename, WALL, wallKey, wallsFile } from "../support/store.ts";

const PATIENCE = { timeout: 60_000, interval: 10 };
const natsTest = test.skipIf(!natsServerPath());

async function startSite(size: 1 | 3 = 1) {
  const servers = await startNats({ size });
  onTestFinished(() => servers.stop());
  const nats = await connectNats({ servers: servers.urls, replicas: size });
  const log = await openNatsLog(nats);
  const store = await Store.open(log);
  onTestFinished(async () => {
    await store.close();
    await log.close();
    await nats.close();
  });
  async function publish(options: { log?: Log; registry?: Registry } = {}) {
    const publisher = await startPublisher({ store, log, nats, ...options });
    onTestFinished(() => publisher.stop());
    return publisher;
  }
  async function manyWalls(name: string, count: number) {
    const { id } = await store.importModel({ name, bytes: wallsFile(count), author: EDITOR_A });
    const model = await store.model(name);
    const renameAll = (value: string) =>
      model.commit({ ops: Array.from({ length: count }, (_, i) => rename(value, wallKey(i + 1)).ops[0]) }, EDITOR_A);
    return { id, renameAll };
  }
  const begun = (least: number) => vi.waitUntil(async () => (await eventCount(nats)) >= least, PATIENCE);
  return { servers, nats, log, store, publish, manyWalls, begun };
}

const idsOf = (model: string, revision: number, count: number) =>
  Array.from({ length: count }, (_, index) => `${model}.${revision}.${index}`);

test("the published schema is the one that zod gives (npm run event-schema)", () => {
  const { ProjectEvent, BranchStepEvent, ...$defs } = EVENT_SCHEMA.$defs;
  expect({ ...EVENT_SCHEMA, $defs }).toEqual(z.toJSONSchema(publicEvent, { io: "input" }));
  expect({ $schema: EVENT_SCHEMA.$schema, ...ProjectEvent }).toEqual(z.toJSONSchema(projectEvent, { io: "input" }));
  expect({ $schema: EVENT_SCHEMA.$schema, ...BranchStepEvent }).toEqual(
    z.toJSONSchema(branchStepEvent, { io: "input" }),
  );
});

natsTest("a model's life is told in order, without secrets, and again alike once the stream is deleted", async () => {
  const { nats, store, publish } = await startSite();
  const model = await importWalls(store, "a.b > *");
  const { token } = await store.catalog.createToken({ user: "viewer-a", role: "viewer" });
  const { commit } = await model.commit({ ...rename("North"), message: "Name it" }, EDITOR_A);
  await store.catalog.updateModel("a.b > *", { name: "tower" });
  await store.catalog.updateModel("tower", { project: "p" });
  await model.commit(createWall(wallKey(9)), EDITOR_A);
  const first = await publish();
  await model.commit({ ops: [{ op: "delete", id: WALL }] }, EDITOR_A);

  const events = await readEvents(nats, 5);
  expect(
    events.map((event) => [event.subject.replace(`ifcsync.events.v1.${model.id}.`, ""), event.model.name]),
  ).toEqual([
    ["model.imported", "a.b > *"],
    ["IfcWall.MODIFIED", "a.b > *"],
    ["model.renamed", "tower"],
    ["IfcWall.ADDED", "tower"],
    ["IfcWall.DELETED", "tower"],
  ]);
  expect(events[1]).toMatchObject({
    globalId: WALL,
    type: "IfcWall",
    supertypes: expect.arrayContaining(["IfcElement", "IfcRoot"]),
    ownerHistory: { changeAction: "MODIFIED", lastModifyingUser: "editor-a" },
    fields: [{ path: ["Name"], before: "Wall", after: "North" }],
    commit: { hash: commit.hash, message: "Name it", href: "/v1/models/a.b%20%3E%20*/commits/2" },
    revision: 2,
    index: 0,
    count: 1,
    truncated: false,
  });
  expect(isEvent({ ...events[1], changeAction: "RENAMED" })).toBe(false);
  expect(JSON.stringify(events)).not.toMatch(new RegExp(`${token}|viewer-a|secret`));

  await first.stop();
  await (await jetstreamManager(nats.connection)).streams.delete("IFCSYNC_EVENTS");
  await publish();
  expect(await readEvents(nats, 5)).toEqual(events);
  await store.catalog.updateModel("tower", { archived: true });
  await store.deleteModel("tower", "coordinator");
  expect((await readEvents(nats, 6)).slice(5)).toMatchObject([{ kind: "deleted", user: "coordinator" }]);
});

natsTest("an oversized change is cut, and the name of an unknown class stays out of the subject", async () => {
  const { nats, store, publish } = await startSite();
  const unknown = `IFC${"X".repeat(300_000)}`;
  const bytes = stepFile("IFC4", [
    "#1=IFCPROJECT('0project00000000000000',$,'Project',$,$,$,$,$,$);",
    `#2=IFCWALL('${WALL}',$,'Wall',$,$,$,$,$,$);`,
    `#3=${unknown}('${wallKey(2)}',$,'Thing',$);`,
  ]);
  await store.importModel({ name: "m", bytes, author: EDITOR_A });
  const model = await store.model("m");
  const long = { op: "set", id: WALL, attribute: "Description", value: "é".repeat(600_000) };
  await model.commit({ ops: [long, ...rename("North").ops] }, EDITOR_A);
  await model.commit(rename("Other", wallKey(2)), EDITOR_A);
  await publish();
  const [, wall, thing] = await readEvents(nats, 3);
  expect(wall).toMatchObject({
    truncated: true,
    fields: [{ after: "North" }],
    commit: { href: "/v1/models/m/commits/2" },
  });
  expect(thing).toMatchObject({ truncated: true, subject: `ifcsync.events.v1.${model.id}.unknown.MODIFIED` });
  expect(Math.max(wall.bytes, thing.bytes)).toBeLessThanOrEqual(256 * 1024);
});

natsTest(
  "publishers that race on three replicas and are killed mid-commit publish each change once, in order",
  async () => {
    const { servers, nats, manyWalls, begun } = await startSite(3);
    const [large, small] = [await manyWalls("large", 3000), await manyWalls("small", 3)];
    const flags = ["--nats", servers.urls.join(), "--nats-replicas", "3", "--only", "materializer", "--port", "0"];
    const start = () => new Cli(["serve", ...flags]);
    // On a busy machine they may be through a commit before they are killed, and then get another.
    let commits = 0;
    do {
      await large.renameAll(`A${commits}`);
      const killed = [start(), start()];
      await begun(3000 * commits++ + 10);
      await Promise.all(killed.map((publisher) => publisher.stop("SIGKILL")));
    } while ((await eventCount(nats)) >= 3000 * commits);
    // Nothing may rest on the server's memory of message ids.
    await (await jetstreamManager(nats.connection)).streams.update("IFCSYNC_EVENTS", { duplicate_window: 100e6 });
    start();
    start();
    await begun(3000 * commits + 2);
    for (let round = 0; round < 20; round++) await small.renameAll(`B${round}`);
    await large.renameAll("C");

    const events = await readEvents(nats, 3000 * commits + 3062);
    const of = (model: string) => events.filter((event) => event.model.id === model).map(({ id }) => id);
    const changes = Array.from({ length: commits + 1 }, (_, commit) => idsOf(large.id, commit + 2, 3000));
    expect(of(large.id)).toEqual([`${large.id}.imported`, ...changes.flat()]);
    const rounds = Array.from({ length: 20 }, (_, round) => idsOf(small.id, round + 2, 3));
    expect(of(small.id)).toEqual([`${small.id}.imported`, ...rounds.flat()]);
  },
);

natsTest("a commit whose model is deleted halfway through does not hold up the stream", async () => {
  const { nats, store, publish, manyWalls, begun } = await startSite();
  await (await manyWalls("m", 3000)).renameAll("A");
  const first = await publish();
  await begun(3);
  await first.stop();
  const stored = await eventCount(nats);
  await store.catalog.updateModel("m", { archived: true });
  await store.deleteModel("m");
  await publish();
  const kinds = (await readEvents(nats, 3002)).map(({ kind }) => kind);
  expect(kinds.slice(stored - 1)).toEqual(["change", ...Array(3001 - stored).fill("skipped"), "deleted"]);
});

natsTest("a log that cannot be read shows as lag, holds up no other model, and is caught up with", async () => {
  const { nats, log, store, publish } = await startSite();
  const [bad, good] = [await importWalls(store, "bad"), await importWalls(store, "good")];
  for (const model of [bad, good]) await model.commit(rename("North"), EDITOR_A);
  let broken = true;
  const read: Log["read"] = (stream, first, last) => {
    if (broken && stream.endsWith(bad.id)) throw problemError("damaged", "Entry 1 of the log is missing.");
    return log.read(stream, first, last);
  };
  const registry = new Registry();
  const lag = (entries: number) =>
    vi.waitFor(
      async () => expect(await registry.metrics()).toContain(`\nifcsync_events_lag_entries ${entries}\n`),
      PATIENCE,
    );
  await publish({ log: intercept(log, { read }), registry });
  expect((await readEvents(nats, 3)).at(-1).id).toBe(`${good.id}.2.0`);
  await lag(2);
  broken = false;
  expect((await readEvents(nats, 4)).at(-1).id).toBe(`${bad.id}.2.0`);
  await lag(0);
});

natsTest.each([[[]], [["--durable", "costs"]]])("the example picks by model, class and action %j", async (more) => {
  const { servers, store, publish, begun } = await startSite();
  await publish();
  const [other, model] = [await importWalls(store, "other"), await importWalls(store)];
  await other.commit(rename("Elsewhere"), EDITOR_A);
  await model.commit(rename("Site", "0project00000000000000"), EDITOR_A);
  await model.commit(createWall(wallKey(9)), EDITOR_A);
  await model.commit(rename("North"), EDITOR_A);
  await begun(6);
  const example = new Cli(["--model", model.id, "--class", "IfcWall", "--action", "MODIFIED", ...more], {
    script: join(ROOT, "examples/consume-events.mjs"),
    env: { NATS_URL: servers.url },
  });
  await example.printed(/North/);
  await model.commit(rename("South"), EDITOR_A);
  await example.printed(/South.*\n/);
  const lines = example.stdout.trim().split("\n");
  expect(lines.map((line) => JSON.parse(line).id)).toEqual([`${model.id}.4.0`, `${model.id}.5.0`]);
});

natsTest("a server that leads the stream for a second time takes events, after publishers lost races", async () => {
  const { servers, nats, store, publish, manyWalls, begun } = await startSite(3);
  const { id, renameAll } = await manyWalls("m", 200);
  await publish();
  await renameAll("first");
  await begun(201);
  const loser = jetstream(nats.connection);
  const model = await store.model("m");
  let count = 201;
  await servers.untilLeaderReturns("IFCSYNC_EVENTS", async () => {
    await model.commit(rename(`Wall ${count}`), EDITOR_A);
    await begun(++count);
    for (let i = 0; i < 30; i++) {
      await expect(loser.publish(`ifcsync.events.v1.${id}`, "", { expect: { lastSequence: 1 } })).rejects.toThrow();
    }
  });
  expect(new Set((await readEvents(nats, count)).map((event) => event.id)).size).toBe(count);
});
