import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { problemError } from "#protocol";
import {
  deaf,
  EDITOR_A,
  importWalls,
  intercept,
  outcome,
  rename,
  startSite,
  wallsFile,
} from "../../../test/support/store.ts";
import { Store } from "./index.ts";

const code = (expected) => ({ problem: { code: expected } });
const names = (store) => store.catalog.listModels().map(({ name }) => name);
const request = (name) => ({ name, bytes: wallsFile(), author: EDITOR_A });
const folders = async (site) => (await readdir(join(site.dir, "streams"))).filter((name) => name.startsWith("model-"));

test("any text is a name, and none reaches a path", async () => {
  const site = await startSite();
  const store = await site.open();
  const all = ["../../up", "C:\\x", "__proto__", "a b.*>", "control", "墙 𠀋"];
  for (const name of all) await store.importModel({ ...request(name), project: name });
  await site.restart();
  const again = await site.open();
  expect(again.catalog.listModels()).toMatchObject(all.map((name) => ({ name, project: name, schema: "IFC4" })));
  expect(await folders(site)).toEqual(all.map(() => expect.stringMatching(/^model-[0-9a-f]{32}$/)));
});

test.each(["", " ", "..", "a\nb", "a\u0000", "\ud800", "x".repeat(256)])("the name %j is refused", async (name) => {
  const store = await (await startSite()).open();
  await expect(store.importModel(request(name))).rejects.toMatchObject(code("bad-request"));
  await importWalls(store);
  await expect(store.catalog.updateModel("m", { name })).rejects.toMatchObject(code("bad-request"));
});

test("a name is taken once, however its accents are spelled", async () => {
  const store = await (await startSite()).open();
  const { id } = await importWalls(store, "cafe\u0301");
  await importWalls(store);
  expect(store.catalog.findModel("caf\u00e9").id).toBe(id);
  await expect(store.importModel(request("caf\u00e9"))).rejects.toMatchObject(code("exists"));
  await expect(store.catalog.updateModel("m", { name: "caf\u00e9" })).rejects.toMatchObject(code("exists"));
});

test("of two nodes importing one name, one wins and the other leaves nothing", async () => {
  const site = await startSite();
  const stores = [await site.open(deaf(site.log)), await site.open(deaf(site.log))];
  const results = await Promise.allSettled(stores.map((store) => store.importModel(request("m"))));
  expect(results.map(({ reason }) => reason?.problem.code ?? "won").sort()).toEqual(["exists", "won"]);
  expect(await folders(site)).toHaveLength(1);
  expect((await stores[0].model("m")).id).toBe((await stores[1].model("m")).id);
});

test("an unreadable file writes nothing, and one without room leaves nothing", async () => {
  const site = await startSite();
  const store = await site.open(
    intercept(site.log, { putBlob: () => Promise.reject(problemError("storage-full", "")) }),
  );
  await expect(store.importModel({ ...request("m"), bytes: Buffer.from("no") })).rejects.toMatchObject(
    code("unreadable-file"),
  );
  expect(await site.log.last("control")).toBe(0);
  await expect(store.importModel(request("m"))).rejects.toMatchObject(code("storage-full"));
  expect([names(store), await site.log.streams(), await folders(site)]).toEqual([[], ["control"], []]);
});

/** Starts an import that stands still before its nth write, and gives what lets it go on. */
async function stalledImport(site, step) {
  let writes = -Infinity;
  let reached: (resume: unknown) => void;
  const stalled = new Promise((resolve) => (reached = resolve));
  const stalling =
    (method) =>
    async (...args) => {
      if (++writes === step) await new Promise((resume) => reached(resume));
      return site.log[method](...args);
    };
  const methods = Object.fromEntries(["append", "create", "putBlob"].map((method) => [method, stalling(method)]));
  const store = await Store.open(intercept(deaf(site.log), methods));
  writes = 0;
  const imported = store.importModel(request("m"));
  const resume = await stalled;
  return () => {
    resume();
    return imported;
  };
}

test.each([1, 2, 3])("an import that dies before its write %i is swept", async (step) => {
  const site = await startSite();
  await stalledImport(site, step);
  await site.restart();
  const store = await site.open();
  expect([names(store), await site.log.streams(), await folders(site)]).toEqual([[], ["control"], []]);
  expect((await importWalls(store)).state.revision).toBe(1);
});

test.each([4, 5])("an import that dies before its write %i has stored its file, and is set aside", async (step) => {
  const site = await startSite();
  await stalledImport(site, step);
  await site.restart();
  const store = await site.open();
  const [stream] = await folders(site);
  expect([names(store), site.logged]).toEqual([[], [expect.stringContaining("set aside")]]);
  expect([await site.log.last(stream), (await site.log.blobs(stream)).length]).toEqual([step - 4, 1]);
  expect((await importWalls(store)).state.revision).toBe(1);
});

test("on a shared log a fresh import is left alone", async () => {
  const site = await startSite();
  const finish = await stalledImport(site, 5);
  const store = await site.open(intercept(site.log, { exclusive: false }));
  await finish();
  expect((await store.model("m")).state.revision).toBe(1);
});

test.each([2, 3])("an import that is swept before its write %i cannot finish", async (step) => {
  const site = await startSite();
  const finish = await stalledImport(site, step);
  const store = await site.open(intercept(site.log, { exclusive: false }), {
    clock: () => new Date(Date.now() + 86_400_000),
  });
  await expect(finish()).rejects.toMatchObject(code("unavailable"));
  await store.catalog.refresh();
  expect([names(store), await site.log.streams()]).toEqual([[], ["control"]]);
});

test("a deletion that was cut short is finished, and a stream that the catalog never named stays", async () => {
  const site = await startSite();
  const store = await site.open(intercept(site.log, { remove: () => Promise.reject(new Error("interrupted")) }));
  await importWalls(store);
  await site.log.create("model-unknown");
  await store.catalog.updateModel("m", { archived: true });
  await store.deleteModel("m");
  expect(await folders(site)).toHaveLength(2);
  await site.restart();
  expect([names(await site.open()), await folders(site)]).toEqual([[], ["model-unknown"]]);
});

test("a token bound to a model follows it through a rename, and dies with it on every node", async () => {
  const site = await startSite();
  const store = await site.open();
  const other = await site.open();
  const { id } = await importWalls(store);
  const model = await other.model("m");
  const ended = new Promise((resolve) => model.onEnd(resolve));
  const events = [];
  other.catalog.subscribe(({ kind }) => events.push(kind));
  const bound = await store.catalog.createToken({ user: "editor-a", role: "editor", model: id });
  const free = await store.catalog.createToken({ user: "editor-b", role: "viewer" });

  await expect(store.deleteModel("m")).rejects.toMatchObject(code("not-archived"));
  await store.catalog.updateModel("m", { name: "n", archived: true });
  await expect(other.model("m")).rejects.toMatchObject(code("not-found"));
  expect(other.catalog.findToken(bound.token).model).toBe((await other.model("n")).id);

  await store.deleteModel("n");
  expect(await ended).toMatchObject(code("not-found"));
  expect(await outcome(model.commit(rename("a"), EDITOR_A))).toBe("not-found");
  expect(events).toEqual(["model-updated", "model-deleted", "token-revoked"]);
  expect((await importWalls(store, "n")).id).not.toBe(id);
  expect(other.catalog.listTokens().map((token) => token.id)).toEqual([free.id]);
  await expect(store.catalog.createToken({ user: "x", role: "viewer", model: id })).rejects.toMatchObject(
    code("not-found"),
  );
});

test("tokens are stored as hashes, and stay revoked", async () => {
  const site = await startSite();
  const { catalog } = await site.open();
  const [kept, revoked] = await Promise.all(
    ["editor-a", "editor-b"].map((user) => catalog.createToken({ user, role: "editor" })),
  );
  await catalog.revokeToken(revoked.id, "coordinator");
  await expect(catalog.revokeToken(revoked.id)).rejects.toMatchObject(code("not-found"));
  await site.restart();
  const again = (await site.open()).catalog;
  expect([kept, revoked].map(({ token }) => again.findToken(token)?.user)).toEqual(["editor-a", undefined]);
  let stored = "";
  for await (const { data } of site.log.read("control", 1, 3)) stored += Buffer.from(data);
  expect(stored).toContain('"by":"coordinator"');
  expect(stored).not.toContain(kept.token);
});
