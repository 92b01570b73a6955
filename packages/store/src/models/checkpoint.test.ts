import { createHash } from "node:crypto";
import { readdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { Level } from "level";
import { expect, test } from "vitest";
import { stepFile } from "../../../../test/support/models/building.ts";
import {
  createWall,
  EDITOR_A,
  EDITOR_B,
  exported,
  importWalls,
  intercept,
  outcome,
  rename,
  startSite,
  WALL,
  wallKey,
} from "../../../../test/support/store.ts";

const sha256 = (text) => createHash("sha256").update(text).digest("hex");
const rehash = (line) => line.replace(/^\w+\t(.*)\t/, (_, body) => `${sha256(body)}\t${body}\t`);
const damaged = (text) => ({ problem: { code: "damaged", detail: expect.stringContaining(text) } });

/** Six entries: the import, three commits, a snapshot of those, and two commits more. And an untouched model. */
async function editedSite() {
  const site = await startSite();
  const store = await site.open();
  const model = await importWalls(store);
  await importWalls(store, "other");
  for (const request of [rename("first"), createWall(wallKey(9)), { ops: [{ op: "delete", id: wallKey(2) }] }]) {
    await model.commit(request, EDITOR_A);
  }
  await model.writeSnapshot();
  for (const name of ["fourth", "fifth"]) await model.commit(rename(name, wallKey(9)), EDITOR_A);
  const stream = `model-${model.id}`;
  const folder = join(site.dir, "streams", stream);
  /** Edits an entry where it lies; null deletes it. */
  async function tamper(position, edit, name = stream) {
    const db = new Level(join(site.dir, "log"));
    const key = `entry/${name}/${String(position).padStart(16, "0")}`;
    await (edit ? db.put(key, edit(await db.get(key))) : db.del(key));
    await db.close();
  }
  return { site, model, stream, folder, snapshot: join(folder, "snapshot"), tamper };
}

test("a restart gives the same export, and reads only the import, the snapshot's entry and the tail", async () => {
  const { site, model, stream } = await editedSite();
  const history = await model.read(0, 10);
  await site.restart();
  const reads = [];
  const read = (name, first, last) => {
    if (name === stream) reads.push([first, last]);
    return site.log.read(name, first, last);
  };
  const store = await site.open(intercept(site.log, { read }));
  const again = await store.model("m");
  expect(reads).toEqual([
    [1, 1],
    [4, 4],
    [5, 6],
  ]);
  expect(exported(again)).toBe(exported(model));
  expect(await again.read(0, 10)).toEqual(history);
  expect(await store.revisionOf(model.id)).toBe(6);
  expect(await outcome(again.commit({ base: 1, ...rename("late") }, EDITOR_B))).toBe("conflict");
});

test("a replay without the snapshot gives the same export and the same snapshot", async () => {
  const { site, model, snapshot } = await editedSite();
  await model.writeSnapshot();
  const before = await readFile(snapshot);
  await site.restart(() => rm(snapshot));
  const again = await (await site.open()).model("m");
  expect([again.snapshot.revision, exported(again)]).toEqual([1, exported(model)]);
  await again.writeSnapshot();
  expect(await readFile(snapshot)).toEqual(before);
});

test("the encoding given at the import holds after a restart", async () => {
  const site = await startSite();
  const text = stepFile("IFC4", `#1=IFCWALL('${WALL}',$,'\xC7\xBD',$,$,$,$,$,$);`).toString();
  await (await site.open()).importModel({
    name: "m",
    bytes: Buffer.from(text, "latin1"),
    encoding: "gbk",
    author: EDITOR_A,
  });
  await site.restart();
  expect((await (await site.open()).model("m")).state.entity(WALL).attributes.Name).toBe("墙");
});

const asVersion3 = (bytes) => {
  const body = Buffer.from(bytes.toString("latin1", 73).replace('"version":2', '"version":3'), "latin1");
  return Buffer.concat([bytes.subarray(0, 8), Buffer.from(`${sha256(body)}\n`), body]);
};

test.each([
  ["altered", (bytes) => Buffer.from(bytes.toString("latin1").replaceAll("first", "worst"), "latin1")],
  ["cut short", (bytes) => bytes.subarray(0, -20)],
  ["empty", () => ""],
  ["of a newer version", asVersion3],
])("a snapshot that is %s is logged and ignored", async (_case, edit) => {
  const { site, model, snapshot } = await editedSite();
  await site.restart(async () => writeFile(snapshot, edit(await readFile(snapshot))));
  expect(exported(await (await site.open()).model("m"))).toBe(exported(model));
  expect(site.logged).toEqual([expect.stringContaining("unusable snapshot")]);
});

const forge = (line) => line.replaceAll("editor-a", "editor-b");

test.each([
  ["an altered record", ({ tamper }) => tamper(5, forge), "Entry 5 of the log does not match its hash"],
  [
    "a record with a new hash",
    ({ tamper }) => tamper(5, (line) => rehash(forge(line))),
    "Entry 6 of the log does not follow",
  ],
  ["a rewritten head of the snapshot", ({ tamper }) => tamper(4, (line) => rehash(forge(line))), "Entry 4"],
  ["an altered import", ({ tamper }) => tamper(1, forge), "Entry 1"],
  ["a missing entry", ({ tamper }) => tamper(5, null), "Entry 5 of the log is missing"],
  ["an emptied entry", ({ tamper }) => tamper(6, () => ""), "Entry 6 of the log is empty"],
  [
    "an unknown kind",
    ({ tamper }) => tamper(6, (line) => rehash(line.replace('"commit"', '"other"'))),
    "newer ifcsync",
  ],
  [
    "an unknown version",
    ({ tamper }) => tamper(6, (line) => rehash(line.replace('"version":1', '"version":2'))),
    "newer ifcsync",
  ],
  [
    "a log behind its snapshot",
    async ({ tamper, site, stream }) => {
      for (const position of [6, 5, 4]) await tamper(position);
      await rm(join(site.dir, "ends", stream));
    },
    "behind its snapshot",
  ],
  ["a log that lost its last entry", ({ tamper }) => tamper(6), "ends at entry 5, and entry 6 was acknowledged"],
  [
    "an altered file",
    async ({ folder }) =>
      writeFile(
        join(
          folder,
          (await readdir(folder)).find((name) => name !== "snapshot"),
        ),
        "x",
      ),
    "was altered",
  ],
])("%s stops that model, and no other", async (_case, harm, detail) => {
  const edited = await editedSite();
  await edited.site.restart(() => harm(edited));
  const store = await edited.site.open();
  await expect(store.model("m")).rejects.toMatchObject(damaged(detail));
  await expect(store.model("m")).rejects.toMatchObject(damaged(detail));
  expect(edited.site.logged).toEqual([expect.stringContaining("damaged model")]);
  expect(await outcome((await store.model("other")).commit(rename("a"), EDITOR_A))).toBe(2);
  await store.catalog.updateModel("m", { archived: true });
  await store.deleteModel("m");
  expect(await edited.site.log.streams()).not.toContain(edited.stream);
});

test("damage behind the snapshot is found when that history is read, and ends the model", async () => {
  const { site, tamper } = await editedSite();
  await site.restart(() => tamper(2, forge));
  const model = await (await site.open()).model("m");
  const ended = new Promise((resolve) => model.onEnd(resolve));
  await expect(model.read(0, 10)).rejects.toMatchObject(damaged("Entry 2"));
  expect(await ended).toMatchObject(damaged("Entry 2"));
  expect(await outcome(model.commit(rename("a"), EDITOR_A))).toBe("damaged");
});

test("a damaged control stream is refused whole", async () => {
  const { site, tamper } = await editedSite();
  await site.restart(() => tamper(2, forge, "control"));
  await expect(site.open()).rejects.toMatchObject(damaged("models and tokens"));
});

test("an entry is laid out as the docs say", async () => {
  const { site, stream } = await editedSite();
  let previous = "0".repeat(64);
  const kinds = [];
  for await (const { data } of site.log.read(stream, 1, 3)) {
    const [hash, body, findings] = Buffer.from(data).toString().split("\t");
    expect([hash, JSON.parse(body)]).toMatchObject([sha256(body), { version: 1, previous }]);
    kinds.push([JSON.parse(body).kind, Object.keys(JSON.parse(findings) ?? {}).sort()]);
    previous = hash;
  }
  expect(kinds).toEqual([
    ["import", []],
    ["commit", ["added", "fixed"]],
    ["commit", ["added", "fixed"]],
  ]);
});
