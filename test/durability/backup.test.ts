import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { expect, test } from "vitest";
import type { Log } from "#log";
import { problemError } from "#protocol";
import { backupItems, readBackup, restoreBackup, writeBackup } from "#store";
import { EDITOR_A, exported, importWalls, intercept, rename, startSite } from "../support/store.ts";

const backUp = (log: Log) => buffer(writeBackup(backupItems(log), (error: Error) => error.message));
const itemsOf = (bytes: Buffer) => readBackup(Readable.from([bytes.subarray(0, 99), bytes.subarray(99)]));
const check = (bytes: Buffer) => Readable.from(itemsOf(bytes)).toArray();

async function startWithHistory() {
  const site = await startSite();
  const store = await site.open();
  const model = await importWalls(store);
  await model.commit(rename("First"), EDITOR_A);
  return { site, store, model };
}

async function restored(bytes: Buffer) {
  const site = await startSite();
  await restoreBackup(site.log, itemsOf(bytes));
  const streams = await site.log.streams();
  return { log: site.log, streams, store: await site.open() };
}

test("streams, entries and blobs of any kind are carried", async () => {
  const { site, model } = await startWithHistory();
  const large = Buffer.alloc(2_500_000, "attachment\n");
  const hash = await site.log.putBlob(`model-${model.id}`, large);
  await site.log.create("later");
  await site.log.append("later", Buffer.from([0, 10, 255]), 0);
  await site.log.create("empty");
  const bytes = await backUp(site.log);
  const copy = await restored(bytes);
  expect(large.equals(await copy.log.getBlob(`model-${model.id}`, hash))).toBe(true);
  expect(copy.streams.sort()).toEqual((await site.log.streams()).sort());
  const [entry] = await Readable.from(copy.log.read("later", 1, 1)).toArray();
  expect([...entry.data]).toEqual([0, 10, 255]);
  expect(exported(await copy.store.model("m"))).toBe(exported(model));
});

test("a backup is whole at whichever step a commit, an import and a deletion fall", async () => {
  const seen = new Set<string>();
  for (let step = 1, reached = true; reached; step++) {
    const { site, store, model } = await startWithHistory();
    await importWalls(store, "old");
    await store.catalog.updateModel("old", { archived: true });
    let calls = 0;
    reached = false;
    const disturbed =
      (name: string) =>
      async (...args) => {
        if (++calls === step) {
          reached = true;
          await model.commit(rename("Second"), EDITOR_A);
          await importWalls(store, "new");
          await store.deleteModel("old");
        }
        return site.log[name](...args);
      };
    const overrides = Object.fromEntries(
      ["streams", "last", "blobs", "getBlob"].map((name) => [name, disturbed(name)]),
    );
    const copy = await restored(await backUp(intercept(site.log, overrides)));
    const models = copy.store.catalog.listModels();
    seen.add(models.map(({ name }) => name).join());
    for (const { id, name } of models) {
      expect(copy.streams).toContain(`model-${id}`);
      expect((await copy.store.model(name)).state.revision).toBeGreaterThanOrEqual(name === "m" ? 2 : 1);
    }
  }
  expect([...seen].sort()).toEqual(["m,new", "m,old"]);
});

test("an import that is under way is left out", async () => {
  const site = await startSite();
  let bytes: Buffer;
  const putBlob = async (stream, data) => {
    bytes = await backUp(site.log);
    return site.log.putBlob(stream, data);
  };
  await importWalls(await site.open(intercept(site.log, { putBlob })));
  const copy = await restored(bytes);
  expect([copy.streams, copy.store.catalog.listModels()]).toEqual([["control"], []]);
});

test("a backup that is cut, altered, newer or unfinished is refused with the cause", async () => {
  const { site } = await startWithHistory();
  const bytes = await backUp(site.log);
  const text = bytes.toString("latin1");
  const edited = (from, to) => Buffer.from(text.replace(from, to), "latin1");
  for (let at = 17; at < bytes.length; at += 13) {
    await expect(check(bytes.subarray(0, at))).rejects.toThrow(`truncated: it ends at byte ${at}`);
    const flipped = Buffer.from(bytes);
    flipped[at] ^= 1;
    await expect(check(flipped)).rejects.toThrow("altered");
  }
  await expect(check(edited(/.*\{"kind":"end"\}\n$/, ""))).rejects.toThrow("truncated");
  await expect(check(edited(/\n.*"kind":"stream".*\n/, "\n"))).rejects.toThrow("altered");
  await expect(check(Buffer.concat([bytes, bytes]))).rejects.toThrow("bytes follow its end");
  await expect(check(edited(/\n/g, "\r\n"))).rejects.toThrow("copied as text");
  await expect(check(edited("backup 1", "backup 2"))).rejects.toThrow("version 2");
  await expect(check(Buffer.from("ISO-10303-21;\n"))).rejects.toThrow("not an ifcsync backup");
  const getBlob = () => Promise.reject(problemError("damaged", "The stored file is missing."));
  await expect(check(await backUp(intercept(site.log, { getBlob })))).rejects.toThrow(
    'The model "m" is damaged. The stored file is missing.',
  );
});

test("an interrupted restore is not served and can be run again, and a finished one cannot", async () => {
  const { site, model } = await startWithHistory();
  const bytes = await backUp(site.log);
  const target = await startSite();
  for (const length of [20, bytes.length >> 1, bytes.length - 1]) {
    await expect(restoreBackup(target.log, itemsOf(bytes.subarray(0, length)))).rejects.toThrow("truncated");
    await target.restart();
    await expect(target.open()).rejects.toThrow("has not finished");
  }
  await restoreBackup(target.log, itemsOf(bytes));
  await expect(restoreBackup(target.log, itemsOf(bytes))).rejects.toThrow("not empty");
  expect(exported(await (await target.open()).model("m"))).toBe(exported(model));
});
