import { readdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import * as Y from "yjs";
import { problemError } from "#protocol";
import {
  EDITOR_A,
  EDITOR_B,
  exported,
  importWalls,
  intercept,
  startSite,
  WALL,
  wallKey,
} from "../../../../test/support/store.ts";

/** A client without a socket. Its edits wait until `send`. */
async function enter(store, model, doc = new Y.Doc(), key = WALL) {
  const client = {
    doc,
    text: doc.getText("text/Description"),
    attributes: doc.getMap("attributes"),
    properties: doc.getMap("properties"),
    refusals: () => doc.getArray("refusals").toJSON(),
    ended: undefined,
    document: undefined,
    send: (update = Y.encodeStateAsUpdate(doc)) => client.document.update(update, { catalogPosition: 0 }),
  };
  let answer: Uint8Array;
  const listener = {
    onUpdate: (update) => Y.applyUpdate(doc, update),
    onSynced(update, stateVector) {
      answer = Y.encodeStateAsUpdate(doc, stateVector);
      Y.applyUpdate(doc, update);
    },
    onTyping() {},
    close(reason) {
      client.ended = reason;
    },
  };
  const handle = store.models.handle(model.id, model.branch);
  client.document = await handle.call("joinDocument", key, { author: EDITOR_A }, listener);
  await client.document.sync(Y.encodeStateVector(doc));
  await client.send(answer);
  return client;
}

async function start() {
  const site = await startSite();
  const store = await site.open();
  const model = await importWalls(store);
  const commit = (...ops) => model.commit({ ops }, EDITOR_B);
  return { site, store, model, commit, client: await enter(store, model) };
}

const description = (model) => model.state.entity(WALL).attributes.Description;

test.each(["putKeyed", "append"])("a phrase lands once if %s fails as it is committed", async (failing) => {
  const site = await startSite();
  let broken = false;
  const call = (...args) =>
    broken ? Promise.reject(problemError("storage-full", "Full")) : site.log[failing](...args);
  const store = await site.open(intercept(site.log, { [failing]: call }));
  const model = await importWalls(store);
  const [first, watcher] = [await enter(store, model), await enter(store, model)];
  first.text.insert(0, "brick");
  await first.send();
  broken = true;
  first.document.close();
  await vi.waitFor(() => expect(watcher.ended?.message).toBe("Full"));
  expect(description(model)).toBe(failing === "append" ? null : "brick");
  broken = false;
  const again = await enter(store, model, first.doc);
  expect([again.text.toString(), description(model), model.state.revision]).toEqual(["brick", "brick", 2]);
  expect(again.refusals()).toEqual([]);
});

test("nobody is sent what could not be stored", async () => {
  const site = await startSite();
  const putKeyed = vi.fn((stream, key, data) => site.log.putKeyed(stream, key, data));
  const store = await site.open(intercept(site.log, { putKeyed }));
  const model = await importWalls(store);
  const [typist, watcher] = [await enter(store, model), await enter(store, model)];
  putKeyed.mockRejectedValueOnce(problemError("storage-full", "Full"));
  typist.text.insert(0, "brick");
  await expect(typist.send()).rejects.toThrow("Full");
  expect(watcher.text.toString()).toBe("");
  await enter(store, model, typist.doc);
  expect((await enter(store, model, watcher.doc)).text.toString()).toBe("brick");
});

test("a stop commits unsaved typing, and an altered document starts afresh", async () => {
  const { site, model, client } = await start();
  client.text.insert(0, "brick");
  await client.send();
  const folder = join(site.dir, "streams", model.stream);
  await site.restart(async () => {
    const [name] = (await readdir(folder)).filter((each) => each.startsWith("keyed-"));
    await writeFile(join(folder, name), "x".repeat(100));
  });
  const store = await site.open();
  const loaded = await store.model("m");
  expect(description(loaded)).toBe("brick");
  expect((await enter(store, loaded, client.doc)).text.toString()).toBe("brick");
});

test("a merge takes the branch's unsaved typing with it", async () => {
  const { store, model } = await start();
  const handle = store.models.handle(model.id);
  await handle.call("fork", { name: "b" }, EDITOR_A.user);
  const [{ id }] = store.catalog.branches.openOf(model.id);
  const client = await enter(store, await store.branchById(id));
  client.text.insert(0, "brick");
  await client.send();
  await handle.call("mergeBranch", "b", {}, EDITOR_A);
  expect(description(model)).toBe("brick");
});

test("a document goes on through a new GlobalId and a new class", async () => {
  const { store, model, commit, client } = await start();
  await commit({ op: "set", id: WALL, attribute: "Tag", value: "4711" });
  const file = Buffer.from(exported(model).replace(WALL, wallKey(9)), "latin1");
  await store.models.handle(model.id).call("push", file, { author: EDITOR_B, base: "2", match: true, maxBytes: 1e6 });
  await commit({ op: "reclassify", id: wallKey(9), type: "IfcDoor" });
  await vi.waitFor(() =>
    expect(client.attributes.toJSON()).toMatchObject({ GlobalId: wallKey(9), OverallWidth: null }),
  );
  client.attributes.set("OverallWidth", 0.9);
  await client.send();
  expect(model.state.entity(wallKey(9)).attributes.OverallWidth).toBe(0.9);
  expect((await enter(store, model, undefined, wallKey(9))).attributes.toJSON()).toEqual(client.attributes.toJSON());
  expect(client.refusals()).toEqual([]);
});

test("a type's property shows, and shows again when the entity's own is removed", async () => {
  const { commit, client } = await start();
  const type = wallKey(8);
  const setOnType = (value) => ({ op: "setProperty", id: type, pset: "Own", name: "Finish", value });
  await commit(
    { op: "create", type: "IfcWallType", globalId: type, attributes: { Name: "T", PredefinedType: "STANDARD" } },
    setOnType("paint"),
  );
  await commit({ op: "assign", id: WALL, definedBy: type });
  await vi.waitFor(() => expect(client.properties.get("Own.Finish")).toBe("paint"));
  await commit(setOnType("tile"));
  await vi.waitFor(() => expect(client.properties.get("Own.Finish")).toBe("tile"));
  client.properties.set("Own.Finish", "wood");
  await client.send();
  client.properties.delete("Own.Finish");
  await client.send();
  expect([client.properties.get("Own.Finish"), client.refusals()]).toEqual(["tile", []]);
});

test("bad keys take no good ones with them, even one that needs another", async () => {
  const { model, client } = await start();
  const values = { PredefinedType: "USERDEFINED", Name: 5, ObjectType: "Rammed earth", Colour: "red" };
  for (const [key, value] of Object.entries(values)) client.attributes.set(key, value);
  client.properties.set("nodot", 1);
  await client.send();
  expect(model.state.revision).toBe(2);
  expect(model.state.entity(WALL).attributes).toMatchObject({ PredefinedType: "USERDEFINED", Name: "Wall" });
  expect(
    client
      .refusals()
      .map(({ path }) => path[1])
      .sort(),
  ).toEqual(["Colour", "Name", "nodot"]);
});

test("an update that overtakes another waits for it, and bad bytes harm no other client", async () => {
  const { model, client } = await start();
  const updates = [];
  client.doc.on("update", (update) => updates.push(update));
  client.attributes.set("Name", "First");
  client.attributes.set("Name", "Second");
  await client.send(updates[1]);
  expect(model.state.revision).toBe(1);
  await expect(client.send(Uint8Array.of(9, 9))).rejects.toMatchObject({ problem: { code: "bad-request" } });
  await client.send(updates[0]);
  expect([model.state.entity(WALL).attributes.Name, client.refusals()]).toEqual(["Second", []]);
});

test("typing in an entity that is deleted is handed back before the end", async () => {
  const { commit, client } = await start();
  client.text.insert(0, "brick");
  await client.send();
  await commit({ op: "delete", id: WALL });
  await vi.waitFor(() => expect(client.ended?.problem.code).toBe("not-found"));
  expect(client.refusals()).toMatchObject([{ value: "brick", reason: expect.stringContaining("deleted") }]);
});

test("a viewer's edits cannot fill the document, and a viewer still reads a large one", async () => {
  const { store, model, client } = await start();
  const viewer = await enter(store, model);
  const terms = { catalogPosition: 0, refusal: "Viewers only read." };
  const writeKeys = (letter) => {
    const before = Y.encodeStateVector(viewer.doc);
    viewer.doc.transact(() => {
      for (let at = 0; at < 100; at++) viewer.properties.set(`${at}`.padEnd(1000, letter), 1);
    });
    return viewer.document.update(Y.encodeStateAsUpdate(viewer.doc, before), terms);
  };
  await writeKeys("a");
  expect(client.refusals()).toHaveLength(100);
  await expect(writeKeys("b")).rejects.toMatchObject({ problem: { code: "too-large" } });
  expect(Y.encodeStateAsUpdate(client.doc).length).toBeLessThan(256 * 1024);

  const reader = await enter(store, model);
  const before = Y.encodeStateVector(client.doc);
  client.text.insert(0, "x".repeat(100_000));
  await client.send(Y.encodeStateAsUpdate(client.doc, before));
  await reader.document.update(Y.encodeStateAsUpdate(reader.doc, Y.encodeStateVector(reader.doc)), terms);
  expect(reader.text.length).toBe(100_000);
});
