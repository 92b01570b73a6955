import { expect, test, vi } from "vitest";
import { Cli } from "../support/cli.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { health, join, metric, natsForTest, rename, startNode, whenReady } from "../support/nodes.ts";
import { startServer } from "../support/server.ts";

const soon = (check: () => unknown) => vi.waitFor(check, { timeout: 60_000, interval: 50 });

test("two nodes import once, share tokens, jobs and presence, and a client outlives one of them", async () => {
  const nats = await natsForTest();
  const [a, b] = await Promise.all([startNode(nats, "--only", "sync"), startNode(nats, "--only", "sync")]);
  expect([...a.imported, ...b.imported]).toEqual(["example"]);
  const [{ key }] = await a.entities("example", "IfcWall");

  const upload = { body: exampleBuilding(), headers: { prefer: "respond-async" } };
  const job = (await a.call("PUT", "/v1/models/annex", upload)).headers.get("location");
  await soon(async () => expect((await b.call("GET", job)).body).toMatchObject({ result: { model: "annex" } }));

  const [editor, leaver] = [await b.makeToken("editor-a"), await b.makeToken("editor-b")];
  expect((await b.call("GET", job, { token: editor.token })).status).toBe(404);
  const stranded = await join(a.url, (await b.makeToken("editor-c")).token);
  stranded.select([key]);
  const watcher = await join(b.url);
  const peers = () => watcher.peers.map(({ user }) => user).sort();
  await soon(() => expect(watcher.peers).toMatchObject([{ user: "editor-c", selection: [key] }]));
  const revoked = await join(a.url, leaver.token);
  await soon(() => expect(peers()).toEqual(["editor-b", "editor-c"]));
  await b.call("DELETE", `/v1/tokens/${leaver.id}`);
  await soon(() => expect([revoked.state, peers()]).toEqual(["closed", ["editor-c"]]));

  const typist = await join([a.url, b.url], editor.token);
  await typist.set(key, "Description", "");
  await typist.load(key);
  typist.editText(key, "Description", { index: 0, insert: "Draft" });
  await soon(() => expect(watcher.peers.map(({ typing }) => typing?.text)).toContain("Draft"));
  await typist.editText(key, "Description", { index: 0, delete: 5 });
  const first = typist.revision + 1;
  const heard = [];
  typist.on("commit", ({ revision }) => heard.push(revision));
  const letters = [..."the quick brown fox jumps over the lazy dog"];
  const edits = [];
  for (const [index, insert] of letters.entries()) {
    // Waiting for a keystroke makes it a commit of its own.
    edits.push(typist.editText(key, "Description", { index, insert }).then((commit) => commit));
    if (index === 20) {
      await edits[5];
      void a.cli.stop("SIGKILL");
    }
  }
  const revisions = letters.map((_, index) => index + first);
  expect((await Promise.all(edits)).map(({ revision }) => revision)).toEqual(revisions);
  expect(heard).toEqual(revisions);
  expect((await b.entity("example", key)).attributes.Description).toBe(letters.join(""));
  await soon(() => expect(peers()).toEqual(["editor-a"]));
  expect((await b.call("GET", job)).status).toBe(404);
});

test("commits go on without a materializer, and one that starts later catches up", async () => {
  const nats = await natsForTest();
  const sync = await startNode(nats, "--only", "sync");
  const [{ key }] = await sync.entities("example", "IfcWall");
  for (const name of ["a", "b", "c"]) expect((await sync.commit("example", rename(key, name))).status).toBe(201);

  const materializer = await startNode(nats, "--only", "materializer", "--log-level", "info");
  expect([await health(materializer), (await materializer.call("GET", "/v1/models")).status]).toEqual([200, 404]);
  await soon(async () => expect(await metric(materializer, "ifcsync_loaded_models")).toBe(1));
  expect(await materializer.cli.stop()).toBe(0);
  expect(materializer.cli.stderr).toMatch(/"revision":4,.*wrote a snapshot/);

  await sync.commit("example", rename(key, "tail"));
  const exported = await sync.exportModel("example");
  // Else the new node would only forward to it.
  await sync.cli.stop();
  const fresh = await startServer({ nats: nats.url, only: "sync" });
  try {
    const read = vi.spyOn(fresh.node.log, "read");
    expect(await fresh.exportModel("example")).toEqual(exported);
    // The import, the entry that the snapshot was made from, and the tail, which the timers of locks read too.
    const ofModel = read.mock.calls.filter(([stream]) => stream.startsWith("model-"));
    expect(new Set(ofModel.map(([, first, last]) => `${first}-${last}`))).toEqual(new Set(["1-1", "4-4", "5-5"]));
  } finally {
    await fresh.stop();
  }
});

test("without --port, the other services take neither the port of sync nor each other's", async () => {
  const { url } = await natsForTest();
  const start = (only: string) => whenReady(new Cli(["serve", "--nats", url, "--only", only, "--json"]));
  const nodes = await Promise.all([start("materializer"), start("webhooks")]);
  expect(nodes.map((node) => new URL(node.url).port)).not.toContain("4380");
  expect(await Promise.all(nodes.map(health))).toEqual([200, 200]);
});
