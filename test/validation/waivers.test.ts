import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { connect } from "#client";
import { readBcf } from "../support/bcf.ts";
import { runCli } from "../support/cli.ts";
import { DOOR_RULE, importFailingDoors, NARROW_DOORS, setWidth, WIDE_DOOR } from "../support/models/failing-doors.ts";
import { startServer, type TestServer } from "../support/server.ts";

const [DOOR] = NARROW_DOORS;
const WALL_RULE = "IfcWall.CorrectPredefinedType";
let server: TestServer;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());

const get = async (model, path) => (await server.call("GET", `/v1/models/${model}/${path}`)).body;
const doors = async (model, query = "") =>
  (await get(model, `findings?rule=${DOOR_RULE}&${query}`)).findings.map(({ globalId }) => globalId);
const waive = (model, body, query = "") =>
  server.call("POST", `/v1/models/${model}/waivers${query}`, { body: { rule: DOOR_RULE, reason: "Agreed", ...body } });

test("priority puts the project's requirements before an error, page by page, and the default order stays", async () => {
  await importFailingDoors(server, "order");
  const rules = (all) => all.map(({ rule }) => rule);
  expect(rules((await get("order", "findings/groups")).groups)).toEqual([WALL_RULE, DOOR_RULE, "OJT001"]);
  expect(rules((await get("order", "findings/groups?order=priority")).groups)).toEqual([
    DOOR_RULE,
    WALL_RULE,
    "OJT001",
  ]);
  expect((await get("order", "findings")).findings[0].rule).toBe(WALL_RULE);
  const first = await get("order", "findings?order=priority&limit=3");
  const second = await get("order", `findings?order=priority&after=${first.next}`);
  expect(rules([...first.findings, ...second.findings])).toEqual([
    ...NARROW_DOORS.map(() => DOOR_RULE),
    WALL_RULE,
    "OJT001",
  ]);
  expect((await get("order", `findings?after=${first.next}`)).status).toBe(400);
});

test("findings, their groups and their BCF file are given at any revision", async () => {
  await importFailingDoors(server, "past", "past");
  await server.call("POST", "/v1/projects/past/milestones", { body: { name: "Stage 2", state: "shared" } });
  await server.commit("past", [setWidth(DOOR, 1.2)]);
  expect(await doors("past")).toEqual(NARROW_DOORS.slice(1));
  expect(await doors("past", "at=Stage 2")).toEqual(NARROW_DOORS);
  expect((await get("past", "findings/groups?at=1")).groups).toMatchObject([{ rule: WALL_RULE }, { rule: "OJT001" }]);
  const { bytes } = await server.call("GET", `/v1/models/past/findings/bcf?at=2&rule=${DOOR_RULE}`);
  expect((await readBcf(bytes)).topics[0].selected.sort()).toEqual(NARROW_DOORS.toSorted());
  expect((await get("past", "findings?at=9")).status).toBe(404);
});

test("a waiver is a commit, outlasts a restart, a new name and a new GlobalId, and covers no other fault", async () => {
  await importFailingDoors(server, "kept");
  const made = await waive("kept", { entities: [DOOR] });
  expect([made.status, made.body.revision]).toEqual([201, 3]);
  expect((await get("kept", "commits/3")).message).toBe(`Waive ${DOOR_RULE} for ${DOOR}: Agreed`);
  expect(await doors("kept", "at=2")).toEqual(NARROW_DOORS);

  const renamed = "0".repeat(22);
  await server.commit("kept", [{ op: "set", id: DOOR, attribute: "Name", value: "Cupboard" }]);
  const body = Buffer.from(String(await server.exportModel("kept")).replace(DOOR, renamed));
  expect((await server.call("POST", "/v1/models/kept/pushes?match=true", { body })).status).toBe(201);
  await server.restart();
  expect(await doors("kept")).toEqual(NARROW_DOORS.slice(1));
  expect(await get("kept", "findings?waived=only")).toMatchObject({
    findings: [{ globalId: renamed, waiver: { reason: "Agreed", user: "admin" } }],
    waived: 1,
  });
  expect(await doors("kept", "waived=include")).toHaveLength(4);

  await server.commit("kept", [setWidth(renamed, 0.5)]);
  expect(await doors("kept")).toContain(renamed);
  await waive("kept", { entities: [renamed], reason: "Still agreed" });
  expect((await get("kept", "waivers")).waivers).toMatchObject([{ entity: renamed, reason: "Still agreed" }]);
  expect((await get("kept", "verify")).ok).toBe(true);
});

test("a waiver without a reason, of something that passes or on a branch is refused, and changes nothing", async () => {
  await importFailingDoors(server, "refused");
  await server.call("POST", "/v1/models/refused/branches", { body: { name: "b" } });
  expect((await waive("refused", { reason: " " })).status).toBe(400);
  expect((await waive("refused", { entities: [DOOR, WIDE_DOOR] })).body.detail).toContain(
    `"${WIDE_DOOR}" has no finding`,
  );
  expect((await waive("refused", { rule: "none" })).status).toBe(404);
  expect((await waive("refused", {}, "?branch=b")).status).toBe(400);
  expect((await server.call("DELETE", `/v1/models/refused/waivers?rule=${DOOR_RULE}`)).status).toBe(404);
  expect(await get("refused", "waivers")).toEqual({ revision: 2, waivers: [] });
});

test("the SDK waives the rest of a rule, keeps an earlier reason, and withdraws", async () => {
  await importFailingDoors(server, "sdk");
  const client = await connect({ server: server.url, model: "sdk", token: server.token });
  onTestFinished(() => client.close());
  await client.waive({ rule: DOOR_RULE, entities: [DOOR], reason: "First" });
  expect(await client.waive({ rule: DOOR_RULE, reason: "Rest" })).toHaveLength(3);
  expect((await client.findings({ waived: "only" })).map(({ waiver }) => waiver?.reason)).toEqual([
    "First",
    "Rest",
    "Rest",
    "Rest",
  ]);
  await client.withdrawWaivers(DOOR_RULE, DOOR);
  expect((await client.findingGroups()).map(({ rule, count }) => [rule, count])).toEqual([
    [DOOR_RULE, 1],
    [WALL_RULE, 1],
    ["OJT001", 1],
  ]);
  await client.withdrawWaivers(DOOR_RULE);
  expect([await client.waivers(), (await client.waivers({ at: 4 })).length]).toEqual([[], 4]);
});

test("the command lists requirements first, and exits with 0 once the error is waived", async () => {
  await importFailingDoors(server, "cli");
  const run = (...args) => runCli(args, { env: { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token } });
  expect((await run("waiver", "add", "cli", WALL_RULE, "--all", "--reason", "Known")).stdout).toContain(
    "Added 1 waiver",
  );
  const [now, before, list] = await Promise.all([
    run("findings", "cli"),
    run("findings", "cli", "--at", "2"),
    run("waiver", "list", "cli"),
  ]);
  expect([now.code, before.code]).toEqual([0, 1]);
  expect(now.stdout).toContain("Left out: 1 waived finding");
  expect(before.stdout).toMatch(/^warning client.ids\/S \(4\)/);
  expect(list.stdout).toContain(": Known");
  await run("waiver", "remove", "cli", WALL_RULE, "--all");
  expect((await get("cli", "waivers")).waivers).toEqual([]);
});
