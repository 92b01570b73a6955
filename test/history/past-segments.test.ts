import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { problemError } from "#protocol";
import { exportAt, nameRevision, readBackup, rebuildModel, restoreBackup, revisionNames, stateAt } from "#store";
import { A, B, GROUND, guid, smallModel } from "../support/models/small-model.ts";
import { startNats } from "../support/nats.ts";
import { startServer } from "../support/server.ts";
import { EDITOR_A, exported, importWalls, intercept, rename, startSite } from "../support/store.ts";

const text = (pieces) => Buffer.concat(pieces).toString("latin1");

/** Long values, so that few commits fill several segments. Returns the file of each revision. */
async function edited(store) {
  await store.importModel({ name: "m", bytes: smallModel("IFC4"), author: EDITOR_A });
  const model = await store.model("m");
  const files = [exported(model)];
  await nameRevision(model, "Start", 1, EDITOR_A);
  files.push(exported(model));
  for (let n = 0; n < 30; n++) {
    const create = { op: "create", type: "IfcWall", globalId: guid(`n${n}`), container: GROUND };
    const ops = [
      n % 3 === 2 ? { op: "delete", id: n === 5 ? B : guid(`n${n - 2}`) } : create,
      { op: "set", id: A, attribute: "Description", value: `${n}墙`.padEnd(9000, "x") },
    ];
    await model.commit({ ops }, EDITOR_A);
    files.push(exported(model));
  }
  await model.writeSnapshot();
  expect(model.periods.segments.length).toBeGreaterThan(2);
  return { model, files };
}

async function expectPast(model, files) {
  const check = async (file, place) => {
    const state = await stateAt(model, place + 1);
    expect(text(await exportAt(model, place + 1))).toBe(file);
    expect(text(state.export())).toBe(file);
    expect(revisionNames(state)).toHaveLength(Math.min(place, 1));
  };
  await Promise.all(files.map(check));
}

function watched(log) {
  const calls: string[] = [];
  const noted =
    (name) =>
    (...args) => {
      calls.push(name);
      return log[name](...args);
    };
  return { calls, log: intercept(log, { read: noted("read"), getBlob: noted("getBlob") }) };
}

test("a restart reads no segment, and a past revision then reads one and no entry", async () => {
  const site = await startSite();
  const { files } = await edited(await site.open());
  await site.restart();
  const { calls, log } = watched(site.log);
  const model = await (await site.open(log)).model("m");
  expect(calls.splice(0).filter((name) => name === "getBlob")).toHaveLength(1);
  expect(text(await exportAt(model, 15))).toBe(files[14]);
  expect(calls).toEqual(["getBlob"]);
  await expectPast(model, files);
});

test("a node far behind takes the segments that another stored", async () => {
  const site = await startSite();
  const writer = await importWalls(await site.open());
  const { calls, log } = watched(site.log);
  const reader = await (await site.open(log)).model("m");
  await Promise.all(Array.from({ length: 3000 }, (_, n) => writer.commit(rename(`Name ${n + 2}`), EDITOR_A)));
  await writer.writeSnapshot();
  await reader.catchUp();
  calls.length = 0;
  expect(text(await exportAt(reader, 2050))).toContain("'Name 2050'");
  expect(calls).toEqual(["getBlob"]);
});

test.each(["a read", "a rebuild"])("%s makes lost and altered segments again", async (how) => {
  const site = await startSite();
  const { model, files } = await edited(await site.open());
  const stream = `model-${model.id}`;
  const hashes = model.periods.segments.map(([, hash]) => hash);
  const [first, second] = hashes.map((hash) => join(site.dir, "streams", stream, hash));
  await site.restart(() => Promise.all([rm(first), writeFile(second, "x")]));
  const store = await site.open();
  if (how === "a read") await expectPast(await store.model("m"), files);
  else expect(await rebuildModel(store, model.id)).toMatchObject({ matched: true });
  for (const hash of hashes) expect((await site.log.getBlob(stream, hash)).length).toBeGreaterThan(1);
});

test("a rebuild finds and mends a wrong list of segments", async () => {
  const site = await startSite();
  const store = await site.open();
  const { model, files } = await edited(store);
  const [first, second] = model.periods.segments;
  Object.assign(first, { 1: second[1] });
  await model.writeSnapshot();
  expect((await rebuildModel(store, model.id)).differences).toEqual([expect.stringContaining("stored past")]);
  await expectPast(await store.model("m"), files);
});

test("the past can be read when no segment can be stored", async () => {
  const site = await startSite();
  const putBlob = (stream, data) =>
    data[0] === 1 ? Promise.reject(problemError("storage-full", "Full.")) : site.log.putBlob(stream, data);
  const { files } = await edited(await site.open(intercept(site.log, { putBlob })));
  await expectPast(await (await site.open(intercept(site.log, { putBlob }))).model("m"), files);
  expect(site.logged).toContain("cannot store a segment of the past");
});

test("the past is the same on NATS, after a restart, a rebuild, and a restore to Level", async () => {
  const nats = await startNats();
  const server = await startServer({ nats: nats.url });
  onTestFinished(async () => {
    await server.stop();
    await nats.stop();
  });
  const { model, files } = await edited(server.store);
  await server.restart();
  await expectPast(await server.store.model("m"), files);
  expect(await rebuildModel(server.store, model.id)).toMatchObject({ matched: true });

  const site = await startSite();
  await restoreBackup(site.log, readBackup(ReadableStream.from([(await server.call("GET", "/v1/backup")).bytes])));
  const restored = await (await site.open()).model("m");
  await expectPast(restored, files);
  expect(restored.periods.segments).toEqual(model.periods.segments);
}, 60_000);
