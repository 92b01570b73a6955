import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { runCli } from "../support/cli.ts";
import { A, B, GROUND, smallModel, UPPER } from "../support/models/small-model.ts";
import { join, natsForTest } from "../support/nodes.ts";
import { startServer } from "../support/server.ts";
import { EDITOR_A, EDITOR_B, importWalls, outcome, rename, startSite, WALL } from "../support/store.ts";

const M = "/v1/models/example";
const PATIENCE = { timeout: 20_000 };
const named = (id) => [{ op: "set", id, attribute: "Name", value: "Renamed" }];

async function running(options = {}) {
  const server = await startServer(options);
  onTestFinished(() => server.stop());
  return server;
}

async function site(options = {}) {
  const server = await running(options);
  await server.importModel("example", smallModel("IFC4"));
  const [a, b] = [await server.makeToken("editor-a"), await server.makeToken("editor-b")].map(({ token }) => token);
  return { server, a, b };
}

const expiries = async (server) =>
  (await server.call("GET", `${M}/commits`)).body.commits.filter(({ note }) => note?.expired);

test("over HTTP, a lock outlasts a restart and a rebuild, and an admin lifts it", async () => {
  const { server, a, b } = await site();
  const ops = [GROUND, UPPER].map((id) => ({ op: "lock", id, reason: "Review" }));
  expect((await server.commit("example", ops, { token: a })).status).toBe(201);
  await server.restart();
  expect((await server.call("POST", `${M}/rebuild`)).body.matched).toBe(true);

  const refused = await server.commit("example", named(A), { token: b });
  expect(refused).toMatchObject({
    status: 423,
    body: { locks: [{ key: GROUND, name: "Ground", holder: "editor-a" }] },
  });
  const keys = async (query) => (await server.call("GET", `${M}/locks?${query}`)).body.locks.map(({ key }) => key);
  expect(await keys("")).toEqual([GROUND, UPPER]);
  expect(await keys(`after=${GROUND}`)).toEqual([UPPER]);
  expect(await keys(`entity=${A}`)).toEqual([GROUND]);
  expect(await keys("holder=editor-b")).toEqual([]);
  expect((await server.call("GET", `${M}/locks?entity=missing`)).status).toBe(404);

  const unlock = [{ op: "unlock", id: GROUND }];
  expect((await server.commit("example", unlock, { token: b })).status).toBe(423);
  expect((await server.commit("example", unlock, { token: b, admin: true })).status).toBe(400);
  expect((await server.commit("example", unlock)).status).toBe(201);
  expect((await server.commit("example", named(A), { token: b })).status).toBe(201);
});

test("in the SDK, typing in a locked entity comes back, and works again once it is unlocked", async () => {
  const { server, a, b } = await site();
  const [holder, other, admin] = await Promise.all([a, b, server.token].map((token) => join(server.url, token)));
  await other.load(A);
  const expires = new Date(Date.now() + 3_600_000);
  await holder.lock(A, { expires });
  const typing = () => other.editText(A, "Name", { index: 1, insert: "x" });
  await expect(typing()).rejects.toMatchObject({ code: "locked", problem: { locks: [{ holder: "editor-a" }] } });
  await other.settled();
  expect(other.get(A)).toMatchObject({ attributes: { Name: "A" }, ownerHistory: { state: "LOCKED" } });
  expect(await other.locks()).toMatchObject([{ key: A, expires: expires.toISOString() }]);
  await expect(other.unlock(A)).rejects.toMatchObject({ code: "locked" });
  await admin.unlock(A);
  await typing();
  expect((await server.entity("example", A)).attributes.Name).toBe("Ax");
});

test("a pushed file and a revert are stopped too, whatever their flags, and leave the lock as it is", async () => {
  const { server, a, b } = await site();
  await server.commit("example", named(A), { token: b });
  await server.commit("example", [{ op: "lock", id: A }], { token: a });
  const exported = String(await server.exportModel("example"));
  const push = (from, to, token) =>
    server.call("POST", `${M}/pushes?base=3&prefer=file&acceptErrors=true`, {
      token,
      body: exported.replace(from, to).replace(".LOCKED.", ".READWRITE."),
    });
  const revert = (revision, token) => server.call("POST", `${M}/commits/${revision}/revert`, { token, body: {} });
  const refusal = { status: 423, body: { locks: [{ key: A, holder: "editor-a" }] } };
  expect(await push("'Renamed'", "'Pushed'", b)).toMatchObject(refusal);
  expect(await push("'EI30'", "'EI90'", b)).toMatchObject(refusal);
  expect(await revert(2, b)).toMatchObject(refusal);
  expect((await revert(3, b)).body.detail).toContain("only settings or locks");
  expect((await push("'Lone'", "'Pushed'", b)).status).toBe(201);
  expect((await revert(2, a)).status).toBe(201);
  expect(await server.entity("example", A)).toMatchObject({
    attributes: { Name: "A" },
    ownerHistory: { state: "LOCKED" },
  });
});

test("an expiry is in the log before the edit that it lets through", async () => {
  let now = Date.now();
  const model = await importWalls(await (await startSite()).open(undefined, { clock: () => new Date(now) }));
  await model.commit({ ops: [{ op: "lock", id: WALL, expiresIn: 60 }] }, EDITOR_A);
  now += 59_999;
  expect(await outcome(model.commit(rename("Early"), EDITOR_B))).toBe("locked");
  now += 1;
  expect(await outcome(model.commit(rename("In time"), EDITOR_B))).toBe(4);
  expect((await model.read(2, 1))[0].commit).toMatchObject({
    user: "ifcsync",
    note: { expired: [WALL] },
    changes: [{ ownerHistory: { state: "READWRITE" }, fields: [{ path: ["lock"], before: "editor-a", after: null }] }],
  });
});

test("a lock that ran out while the server was down is lifted without a request", async () => {
  const { server } = await site();
  const { body } = await server.commit("example", [{ op: "lock", id: A, expiresIn: 1.5 }]);
  await server.commit("example", named(B));
  await server.pause();
  await setTimeout(Date.parse(body.time) + 1500 - Date.now());
  await server.resume();
  const { id } = server.store.catalog.requireModel("example");
  await vi.waitFor(async () => expect(await server.store.revisionOf(id)).toBe(4), PATIENCE);
  expect((await server.entity("example", A)).ownerHistory.state).toBe("READWRITE");
});

test("an archived model gets its expiry when it is restored", async () => {
  const { server } = await site();
  await server.commit("example", [{ op: "lock", id: A, expiresIn: 1 }]);
  await server.call("PATCH", M, { body: { archived: true } });
  await vi.waitFor(async () => expect((await server.call("GET", `${M}/locks`)).body.locks).toEqual([]), PATIENCE);
  await server.call("PATCH", M, { body: { archived: false } });
  await vi.waitFor(async () => expect(await expiries(server)).toHaveLength(1), PATIENCE);
});

test("on NATS, a lock holds on every node, and expires once", async () => {
  const nats = await natsForTest();
  const { server, a, b } = await site({ nats: nats.url });
  const second = await running({ nats: nats.url });
  await server.commit("example", [{ op: "lock", id: A }], { token: a });
  expect((await second.commit("example", named(A), { token: b })).status).toBe(423);
  await second.commit("example", [{ op: "lock", id: A, expiresIn: 0.5 }], { token: a });
  await vi.waitFor(async () => expect(await expiries(server)).not.toEqual([]), PATIENCE);
  for (const node of [server, second]) expect((await node.commit("example", named(A), { token: b })).status).toBe(201);
  expect(await expiries(second)).toMatchObject([{ revision: 4, note: { expired: [A] } }]);
});

test("on the command line", async () => {
  const { server, a, b } = await site();
  const run = (token, ...args) => runCli(args, { env: { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: token } });
  const taken = await run(a, "lock", "example", A, B, "--expires", "2999-01-31T17:00+01:00", "--reason", "Review");
  expect(taken).toMatchObject({ code: 0, stdout: expect.stringContaining(`Locked IfcWall ${B} in revision 2.`) });
  const [listed, refused, misused] = await Promise.all([
    run(b, "locks", "example", "--entity", A),
    run(b, "unlock", "example", A),
    run(a, "lock", "example", A, "--expires", "tomorrow"),
  ]);
  expect(listed.stdout).toMatch(/IfcWall +A +editor-a .* 2999-01-31T16:00:00.000Z +Review\n$/);
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining("locked by editor-a") });
  expect(misused.code).toBe(2);
  expect((await run(a, "unlock", "example", A, B)).code).toBe(0);
  expect((await server.call("GET", `${M}/locks`)).body.locks).toEqual([]);
});
