import { cpSync, rmSync } from "node:fs";
import { join as joinPath } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { ROOT, scratchFolder } from "../support/cli.ts";
import { health, join, metric, natsForTest, rename, spawnNode, whenReady } from "../support/nodes.ts";
import { startServer } from "../support/server.ts";
import { EDITOR_A } from "../support/store.ts";

const soon = (check: () => unknown) => vi.waitFor(check, { timeout: 60_000, interval: 50 });

test("nodes wait for NATS, refuse commits while it is down, and recover without a restart", async () => {
  const nats = await natsForTest();
  await nats.kill();
  const args = ["--nats", nats.url, "--only", "sync", joinPath(ROOT, "examples/building.ifc")];
  const clis = [spawnNode(args), spawnNode(args)];
  for (const cli of clis) await cli.printed(/waiting for NATS/);
  await nats.start();
  let [a, b] = await Promise.all(clis.map(whenReady));
  expect([...a.imported, ...b.imported]).toEqual(["building"]);
  await a.call("PATCH", "/v1/models/building", { body: { name: "example" } });
  const [{ key }] = await b.entities("example", "IfcWall");
  // The editor's node holds the model. One that forwards closes its sockets when it cannot, and refuses nothing.
  const held = () => Promise.all([a, b].map((node) => metric(node, "ifcsync_loaded_models")));
  await soon(async () => expect((await held()).sort()).toEqual([0, 1]));
  if ((await held())[1] === 1) [a, b] = [b, a];
  const [editor, watcher] = [await join(a.url), await join(b.url)];
  await Promise.all([editor.load(key), watcher.load(key)]);

  await nats.kill();
  await soon(async () => expect(await health(a)).toBe(503));
  // It is refused for the lost connection, and not after a timeout.
  const { status, headers } = await a.commit("example", rename(key, "refused"));
  expect([status, headers.has("retry-after")]).toEqual([503, true]);
  const edit = editor.set(key, "Name", "kept");
  await soon(async () =>
    expect(await metric(a, 'ifcsync_commit_refusals_total{code="unavailable"}')).toBeGreaterThan(1),
  );
  expect([editor.pending, editor.get(key).attributes.Name]).toEqual([1, "kept"]);

  await nats.start();
  expect((await edit).revision).toBe(2);
  await soon(() => expect(watcher.get(key).attributes.Name).toBe("kept"));
  await soon(async () => expect([await health(a), await health(b)]).toEqual([200, 200]));
  expect((await b.commit("example", rename(key, "after"))).body.revision).toBe(3);

  await nats.kill();
  expect(await a.cli.stop()).toBe(0);
});

test("a wrong password is told at once, and is not logged", async () => {
  const nats = await natsForTest(["--user", "ifcsync", "--pass", "right-secret"]);
  const cli = spawnNode(["--nats", nats.url.replace("//", "//ifcsync:wrong-secret@"), "--log-level", "debug"]);
  expect(await cli.ended).toBe(2);
  expect(cli.stdout).toMatch(/Cannot connect to NATS.*Authorization/i);
  expect(cli.stdout + cli.stderr).not.toContain("secret");
});

test.each([
  ["is behind", 0, /log ends at entry 1/],
  ["went another way", 1, /not what it was before/],
])("a model whose log %s after an outage is stopped, and the others are served", async (_, commits, reason) => {
  const nats = await natsForTest();
  const start = async (only = "sync") => {
    const server = await startServer({ nats: nats.url, only });
    onTestFinished(() => server.stop());
    return server;
  };
  const node = await start();
  await node.importModel("example");
  await node.importModel("annex");
  const [{ key }] = await node.entities("example", "IfcWall");
  const copy = scratchFolder();
  cpSync(nats.folder, copy, { recursive: true });
  await node.commit("example", rename(key, "lost"));

  // The node is away while NATS goes back to the copy, and another node carries on from there.
  const doubt = vi.spyOn(node.store, "doubt").mockImplementation(() => {});
  await nats.kill();
  rmSync(nats.folder, { recursive: true });
  cpSync(copy, nats.folder, { recursive: true });
  await nats.start();
  if (commits) {
    // Not a sync node, which would forward to the one that is meant to be away.
    const model = await (await start("webhooks")).store.model("example");
    expect((await model.commit({ ops: rename(key, "other") }, EDITOR_A)).commit.revision).toBe(2);
  }
  await soon(() => expect(doubt).toHaveBeenCalled());
  doubt.mockRestore();
  node.store.doubt();

  const { status, body } = await node.commit("example", rename(key, "on top"));
  expect([status, body.code, body.detail]).toEqual([500, "damaged", expect.stringMatching(reason)]);
  expect((await node.commit("annex", rename(key, "fine"))).status).toBe(201);
});
