import { afterAll, beforeAll, expect, test } from "vitest";
import { addressPolicy } from "#addresses";
import { eventually, startReceiver } from "../support/receiver.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { block, blocksFile, clashSite, DUCTS_AND_WALLS } from "../support/sites/clash-site.ts";

const WALLS = [block(1, "West", [0, 0, 0]), block(2, "East", [5, 0, 0])];
const [THROUGH, FREE] = [block(3, "Through", [0.9, 0, 0]), block(4, "Free", [7, 0, 0])];
const DUCTS = [THROUGH, FREE];

let server: TestServer;
let ana: string;
beforeAll(async () => {
  server = await startServer({ webhookAddresses: addressPolicy(true) });
  ana = (await server.makeToken("ana")).token;
});
afterAll(() => server.stop());

const story = ({ history }) => history.map(({ kind, user, revision }) => [kind, user, revision]);
const names = (clashes) => clashes.map(({ a, b }) => `${a.name} ${b.name}`);

test("a clash keeps its id, and names the commits that caused and ended it", async () => {
  const { path, ductModel, wallModel, ok, list, move, first } = await clashSite(server, "history", WALLS, DUCTS);
  expect(first).toMatchObject({ current: true, revisions: { [ductModel]: 1, [wallModel]: 1 }, untested: [] });
  expect(first.clashes).toMatchObject([
    { a: { model: ductModel, key: THROUGH.key, storey: "Ground" }, b: { name: "West" }, depth: 0.1, status: "open" },
  ]);
  const [{ id }] = first.clashes;

  const { position } = await ok("GET", `${path}/position`);
  await move(ductModel, THROUGH, [-0.1, 0, 0]);
  expect((await list()).clashes).toMatchObject([{ id, depth: 0.2 }]);
  expect(await ok("GET", `${path}/position?after=${position}&waitSeconds=0`)).toEqual({ position });

  const waiting = ok("GET", `${path}/position?after=${position}`);
  await move(ductModel, THROUGH, [1, 0, 0], ana);
  expect((await waiting).position).toBeGreaterThan(position);
  await move(wallModel, WALLS[0], [1, 0, 0], ana);
  await ok("POST", `/v1/models/${ductModel}/commits`, { ops: [{ op: "delete", id: THROUGH.key }] }, ana);
  expect((await list()).clashes).toEqual([]);
  const ended = await ok("GET", `${path}/clashes/${id}`);
  expect(story(ended)).toEqual([
    ["found", null, undefined],
    ["ended", "ana", 3],
    ["found", "ana", 2],
    ["ended", "ana", 4],
  ]);
  expect((await list("&status=ended")).clashes).toEqual([ended]);
  const late = await server.call("PUT", `${path}/clashes/${id}/acceptance`, { body: { reason: "Late" } });
  expect(late.status).toBe(409);
});

test("an acceptance outlasts a new name and new GlobalIds, and ends with a move", async () => {
  const { path, ductModel, ok, list, move, first } = await clashSite(server, "accepting", WALLS, DUCTS);
  const [{ id }] = first.clashes;
  const acceptance = `${path}/clashes/${id}/acceptance`;
  const accept = () => ok("PUT", acceptance, { reason: "A sleeve is ordered" }, ana);
  await accept();
  expect((await ok("DELETE", acceptance)).status).toBe("open");
  await accept();
  expect((await accept()).history).toHaveLength(4);

  const again = DUCTS.map(({ name, at }, index) => block(50 + index, name, [...at]));
  await ok("POST", `/v1/models/${ductModel}/pushes?base=1&match=true`, blocksFile("IFCDUCTSEGMENT", again));
  await server.commit(ductModel, [{ op: "set", id: again[0].key, attribute: "Name", value: "Supply" }]);
  expect((await list()).clashes).toMatchObject([{ id, status: "accepted", a: { key: again[0].key, name: "Supply" } }]);
  expect((await list("&status=open")).clashes).toEqual([]);

  await move(ductModel, again[0], [0, 0.1, 0], ana);
  const [moved] = (await list()).clashes;
  expect([moved.id, moved.status, story(moved).at(-1)]).toEqual([id, "open", ["reopened", "ana", 4]]);
});

test("clashes follow offsets, models that come and go, and a changed test", async () => {
  const { path, ductModel, ok, list, first } = await clashSite(server, "layout", WALLS, DUCTS);
  await ok("PUT", `${path}/offsets/${ductModel}`, { by: [-1.5, 0, 0] });
  const grouped = await list("&groupBy=storey");
  expect(names(grouped.clashes)).toEqual(["Free East", "Through West"]);
  expect(grouped.groups).toEqual([{ label: "Ground", clashes: grouped.clashes.map(({ id }) => id) }]);
  expect(grouped.clashes[0].history).toMatchObject([{ kind: "found", user: expect.any(String), model: ductModel }]);
  await ok("DELETE", `${path}/offsets/${ductModel}`);
  expect(names((await list()).clashes)).toEqual(["Through West"]);

  const more = [block(7, "Above", [0, 0, 0.7]), block(8, "Below", [0, 0, -0.8])];
  await ok("PUT", "/v1/models/more?project=layout", blocksFile("IFCDUCTSEGMENT", more));
  const joined = await list("&groupBy=element");
  expect(names(joined.clashes)).toEqual(["Above West", "Below West", "Through West"]);
  expect(joined.groups).toMatchObject([{ label: "West" }]);
  expect(joined.clashes[0].history).toMatchObject([{ user: expect.any(String), model: "more" }]);
  await ok("PATCH", "/v1/models/more", { project: null });
  expect((await list()).clashes).toMatchObject([{ id: first.clashes[0].id }]);
  expect((await ok("GET", `${path}/clashes/${joined.clashes[0].id}`)).a.model).toBe("more");

  await ok("PUT", `${path}/clash-tests/ducts`, { ...DUCTS_AND_WALLS, clearance: 1.5 });
  expect((await list()).clashes).toMatchObject([{ kind: "clearance", depth: 0.5 }, { id: first.clashes[0].id }]);
  await ok("DELETE", `${path}/clash-tests/ducts`);
  expect((await server.call("GET", `${path}/clashes/${first.clashes[0].id}`)).status).toBe(404);
  const { tests, suggested } = await ok("GET", `${path}/clash-tests`);
  expect(tests).toEqual([]);
  await ok("PUT", `${path}/clash-tests/first`, suggested);
  expect((await list("", "first")).clashes).toMatchObject([{ depth: 0.1 }]);

  for (const a of [{ where: "IfcWal" }, { where: "IfcWall", models: ["more"] }]) {
    const { status, body } = await server.call("PUT", `${path}/clash-tests/bad`, { body: { ...DUCTS_AND_WALLS, a } });
    expect([status, body.detail]).toEqual([400, expect.stringMatching(/^body\.a\./)]);
  }
});

test("a review lists the clashes that a branch adds and ends, and webhooks and activity tell of the merge", async () => {
  const { path, ductModel, ok, list, move, first } = await clashSite(server, "review", WALLS, DUCTS);
  const [asking, plain] = [await startReceiver(), await startReceiver()];
  await ok("POST", `${path}/webhooks`, { url: asking.url, filter: { events: ["clash.found", "clash.ended"] } });
  await ok("POST", `${path}/webhooks`, { url: plain.url });
  const branch = `/v1/models/${ductModel}/branches`;
  await ok("POST", branch, { name: "reroute" });
  await move(ductModel, THROUGH, [1, 0, 0], ana, "?branch=reroute");
  await move(ductModel, FREE, [-1.3, 0, 0], ana, "?branch=reroute");
  const { clashes } = await ok("GET", `${branch}/reroute/review`);
  expect(clashes).toMatchObject({ added: [{ test: "ducts", depth: 0.3 }], ended: [{ id: first.clashes[0].id }] });
  const partly = await ok("POST", `${branch}/reroute/review`, { leaveOut: [{ key: FREE.key }] });
  expect(partly.clashes).toEqual({ added: [], ended: clashes.ended });
  expect((await list()).clashes).toEqual(first.clashes);

  await ok("POST", `${branch}/reroute/merge`, {}, ana);
  await eventually(() => expect(asking.calls).toHaveLength(2));
  const cause = { user: "ana", model: ductModel, revision: 2, count: 1 };
  expect(asking.calls).toMatchObject([
    { type: "clash.ended", data: { ...cause, clashes: [{ id: clashes.ended[0].id }] } },
    { type: "clash.found", data: { ...cause, clashes: [{ id: clashes.added[0].id, a: { model: ductModel } }] } },
  ]);
  const { activity } = await ok("GET", `${path}/activity`);
  expect(activity).toContainEqual(expect.objectContaining({ kind: "clash.found", ...cause }));
  await ok("PUT", `${path}/schedules/later`, { where: "IfcWall", columns: ["Name"] });
  await eventually(() => expect(plain.calls.map(({ type }) => type).sort()).toEqual(["commit", "schedule.saved"]));
});

test("a test warns of a model that it names and that has left the project", async () => {
  const { path, ductModel, ok, list } = await clashSite(server, "leaving", WALLS, DUCTS);
  await ok("PUT", `${path}/clash-tests/ducts`, {
    ...DUCTS_AND_WALLS,
    a: { ...DUCTS_AND_WALLS.a, models: [ductModel] },
  });
  await ok("PATCH", `/v1/models/${ductModel}`, { archived: true });
  expect((await list()).warnings).toBeUndefined();
  await ok("DELETE", `/v1/models/${ductModel}`);
  expect(await list()).toMatchObject({
    clashes: [],
    warnings: [`Side a names "${ductModel}", which is no longer in the project and is not tested.`],
  });
});

test("of models that join at once, none is named as the cause of another's clash", async () => {
  const { ok, list } = await clashSite(server, "rush", WALLS, [FREE]);
  const file = (n) => blocksFile("IFCDUCTSEGMENT", [block(20 + n, `Duct ${n}`, [0, 0, n / 10])]);
  await Promise.all([1, 2, 3, 4].map((n) => ok("PUT", `/v1/models/rush-${n}?project=rush`, file(n))));
  const { clashes } = await list();
  expect(clashes).toHaveLength(4);
  for (const { a, history } of clashes) expect(history[0].model ?? a.model).toBe(a.model);
});
