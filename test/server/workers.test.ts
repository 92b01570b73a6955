import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { connect } from "#client";
import { exampleBuilding } from "../support/models/building.ts";
import { metric, rename } from "../support/nodes.ts";
import { modelPath, startServer, type TestServer } from "../support/server.ts";
import { WALL, wallsFile } from "../support/store.ts";

const soon = (check: () => unknown) => vi.waitFor(check, { timeout: 60_000, interval: 50 });

/** Large enough for a worker of its own, and still quick to read. */
const LARGE = wallsFile()
  .toString()
  .replace("DATA;", `DATA;\n/* ${"x".repeat(9_000_000)} */`);

let server: TestServer;
beforeAll(async () => {
  server = await startServer({ workers: 4, heapBytes: 80 * 2 ** 20, memoryBudget: 40 * 2 ** 20 });
  await server.importModel("example");
});
afterAll(() => server.stop());

async function join(model: string) {
  const client = await connect({ server: server.url, model, token: server.token });
  onTestFinished(() => client.close());
  return client;
}

test("the main thread holds no model, and clients edit, follow and export as usual", async () => {
  const [{ key }] = await server.entities("example", "IfcWall");
  const [editor, watcher] = [await join("example"), await join("example")];
  await watcher.load(key);
  await editor.set(key, "Name", "On a worker");
  await soon(() => expect(watcher.get(key).attributes.Name).toBe("On a worker"));
  expect((await server.commit("example", [{ op: "set", id: key, attribute: "Nam", value: "" }])).body).toMatchObject({
    code: "invalid",
    findings: [{ globalId: key }],
  });
  const exported = await server.exportModel("example");
  expect(exported.toString()).toContain("On a worker");
  const pushed = await server.call("POST", "/v1/models/example/pushes", {
    body: exported.toString().replace("On a worker", "Pushed"),
  });
  expect([pushed.status, pushed.body.revision]).toEqual([201, 3]);
  await soon(() => expect(watcher.get(key).attributes.Name).toBe("Pushed"));
  expect([server.store.held, await metric(server, "ifcsync_loaded_models")]).toEqual([[], 1]);
});

test("an archived model refuses the very next commit, on a socket too", async () => {
  await server.importModel("old", wallsFile());
  const client = await join("old");
  await server.call("PATCH", "/v1/models/old", { body: { archived: true } });
  const answers = [
    client.commit(rename(WALL, "Late")).catch((error) => error),
    server.commit("old", rename(WALL, "Late")),
  ];
  expect(await Promise.all(answers)).toMatchObject([{ problem: { code: "archived" } }, { body: { code: "archived" } }]);
});

test("a worker that runs out of memory costs one request: others edit on, and its model loads again", async () => {
  await server.importModel("large", LARGE);
  await server.commit("large", rename(WALL, "Before"));
  const [{ key }] = await server.entities("example", "IfcWall");
  const [bystander, follower] = [await join("example"), await join("large")];
  const states = [];
  bystander.on("state", (state) => states.push(state));
  await follower.load(WALL);

  const ops = Array.from({ length: 100_000 }, () => ({ op: "create", type: "IfcWall" }));
  let ended = false;
  const huge = server.commit("large", ops).finally(() => {
    ended = true;
  });
  let edits = 0;
  while (!ended) await bystander.set(key, "Name", `Edit ${++edits}`);
  expect((await huge).body).toMatchObject({ status: 503, detail: expect.stringContaining("ran out of memory") });
  expect([edits > 1, states]).toEqual([true, []]);

  expect((await server.entity("large", WALL)).attributes.Name).toBe("Before");
  expect((await server.commit("large", rename(WALL, "After"))).body.revision).toBe(3);
  await soon(() => expect(follower.get(WALL).attributes.Name).toBe("After"));
});

test("a commit on a socket that keeps exhausting its worker comes back refused, and the client edits on", async () => {
  const client = await join("large");
  await client.load(WALL);
  const ops = Array.from({ length: 100_000 }, () => ({ op: "create", type: "IfcWall" }));
  await expect(client.commit(ops)).rejects.toMatchObject({
    problem: { code: "too-large", detail: expect.stringContaining("ran out of memory 2 times") },
  });
  await client.set(WALL, "Name", "Still here");
  expect((await server.entity("large", WALL)).attributes.Name).toBe("Still here");
});

test("imports that do not fit together take turns, and unused models make room for them", async () => {
  const names = Array.from({ length: 6 }, (_, at) => `tower ${at}`);
  await Promise.all(names.map((name) => server.importModel(name, LARGE)));
  await soon(async () => expect(await metric(server, "ifcsync_loaded_bytes")).toBeLessThanOrEqual(40 * 2 ** 20));
  expect((await server.exportModel(names[0])).length).toBeGreaterThan(LARGE.length);
});

test("a page of the log can leave out most of a large commit", async () => {
  await server.importModel("bulk", exampleBuilding());
  const walls = await server.entities("bulk", "IfcWall");
  await server.commit(
    "bulk",
    walls.flatMap(({ key }) => rename(key, "Same")),
  );
  const { commits } = (await server.call("GET", `${modelPath("bulk")}/commits?after=1&maxChanges=2`)).body;
  expect([commits[0].changes.length, commits[0].omittedChanges]).toEqual([2, walls.length - 2]);
});
