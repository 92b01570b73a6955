import { expect, onTestFinished, test } from "vitest";
import { connect } from "#client";
import { rebuildModel } from "#store";
import { decodeSnapshot, encodeSnapshot } from "../../packages/store/src/models/snapshot.ts";
import { startServer } from "../support/server.ts";
import { EDITOR_A, exported, importWalls, intercept, rename, startSite, wallKey, wallsFile } from "../support/store.ts";

/** Revision 3 is in the snapshot, and revision 4 after it. */
async function startWithSnapshot() {
  const site = await startSite();
  const model = await importWalls(await site.open());
  await model.commit(rename("First"), EDITOR_A);
  await model.commit(rename("Right"), EDITOR_A);
  await model.writeSnapshot();
  const { commit } = await model.commit(rename("Tail", wallKey(2)), EDITOR_A);
  const file = exported(model);
  await site.restart();
  return { site, id: model.id, stream: `model-${model.id}`, file, hash: commit.hash };
}

test("a sound snapshot matches", async () => {
  const { site, id, hash } = await startWithSnapshot();
  const result = await rebuildModel(await site.open(), id);
  expect(result).toEqual({ revision: 4, hash, snapshotRevision: 3, matched: true, differences: [] });
});

test("a wrong snapshot with a right checksum is found and replaced, in memory too", async () => {
  const { site, id, stream, file } = await startWithSnapshot();
  const snapshot = decodeSnapshot(await site.log.getSnapshot(stream));
  const rows = JSON.parse(JSON.stringify(snapshot.rows).replaceAll("Right", "Wrong"));
  await site.log.putSnapshot(stream, encodeSnapshot({ ...snapshot, rows }), 3);
  const store = await site.open();
  expect(exported(await store.model("m"))).toContain("Wrong");
  expect(await rebuildModel(store, id)).toMatchObject({
    matched: false,
    differences: [
      "The snapshot of revision 3 differs from the log.",
      "What was served as revision 4 differs from the log.",
    ],
  });
  expect(exported(await store.model("m"))).toBe(file);
  expect(await rebuildModel(store, id)).toMatchObject({ matched: true, snapshotRevision: 4 });
});

test("an unreadable snapshot is replaced", async () => {
  const { site, id, stream } = await startWithSnapshot();
  await site.log.putSnapshot(stream, Buffer.from("other"), 3);
  const store = await site.open();
  expect((await rebuildModel(store, id)).differences).toEqual(["The snapshot cannot be read: its checksum is wrong."]);
  expect((await rebuildModel(store, id)).matched).toBe(true);
});

test("a break in the chain before the snapshot, which loading does not see, is named", async () => {
  const { site, id } = await startWithSnapshot();
  async function* read(stream, first, last) {
    for await (const { position, data } of site.log.read(stream, first, last)) {
      yield {
        position,
        data: position === 2 ? Buffer.from(Buffer.from(data).toString().replace("First", "Other")) : data,
      };
    }
  }
  const store = await site.open(intercept(site.log, { read }));
  expect((await store.model("m")).state.revision).toBe(4);
  await expect(rebuildModel(store, id)).rejects.toThrow("Entry 2 of the log does not match its hash");
});

test("a log that ends before its snapshot is not passed off as whole", async () => {
  const { site, id, stream } = await startWithSnapshot();
  const store = await site.open(
    intercept(site.log, { last: async (name) => (name === stream ? 2 : site.log.last(name)) }),
  );
  await expect(rebuildModel(store, id)).rejects.toThrow("cut or rewritten since its snapshot of revision 3");
  expect(await site.log.snapshotPosition(stream)).toBe(3);
});

test("over HTTP it is for the model's admins, and matches while commits go on", async () => {
  const server = await startServer();
  onTestFinished(() => server.stop());
  await server.importModel("m", wallsFile());
  await server.importModel("other", wallsFile());
  const rebuild = (name, { token }) => server.call("POST", `/v1/models/${name}/rebuild`, { token });
  const admin = await server.makeToken("coordinator", "admin", "m");
  expect((await rebuild("m", await server.makeToken("editor-a"))).status).toBe(403);
  expect((await rebuild("other", admin)).status).toBe(403);
  expect((await rebuild("missing", server)).status).toBe(404);
  for (let round = 0; round < 5; round++) {
    const commits = [1, 2, 3].map((n) => server.commit("m", rename(`Round ${round}`, wallKey(n)).ops));
    const [{ body }] = await Promise.all([rebuild("m", admin), ...commits]);
    expect(body).toMatchObject({ model: "m", matched: true });
    await (await server.store.model("m")).writeSnapshot();
  }
});

test("a connected client goes on after its model's snapshot was replaced", async () => {
  const server = await startServer();
  onTestFinished(() => server.stop());
  await server.importModel("m", wallsFile());
  const client = await connect({ server: server.url, model: "m", token: server.token });
  onTestFinished(() => client.close());
  const { id } = await server.store.model("m");
  await server.store.environment.log.putSnapshot(`model-${id}`, Buffer.from("other"), 1);
  expect((await server.call("POST", "/v1/models/m/rebuild")).body.matched).toBe(false);
  expect((await client.set(wallKey(1), "Name", "After")).revision).toBe(2);
});
