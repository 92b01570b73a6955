import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { connect, project } from "#client";
import { runCli, scratchFolder } from "../support/cli.ts";
import { flipBit, journalIn } from "../support/damage.ts";
import { startNats } from "../support/nats.ts";
import { ADMIN_TOKEN, startServer, type TestServer } from "../support/server.ts";
import { rename, WALL, wallsFile } from "../support/store.ts";

const WALLS = { where: `IfcWall, GlobalId="${WALL}"`, columns: ["GlobalId", "Name"] };
const PATH = "/v1/projects/harbour/schedules";

async function started(options = {}) {
  const server = await startServer(options);
  onTestFinished(() => server.stop());
  return server;
}

async function withHarbour(options = {}) {
  const server = await started(options);
  for (const name of ["north", "south"]) {
    await server.call("PUT", `/v1/models/${name}?project=harbour`, { body: wallsFile() });
    await server.commit(name, rename(`In ${name}`).ops);
  }
  return server;
}

const harbourOn = ({ url }: TestServer, token = ADMIN_TOKEN) => project({ server: url, project: "harbour", token });
const cliOn = ({ url }: TestServer, ...args: string[]) =>
  runCli(args, { env: { IFCSYNC_SERVER: url, IFCSYNC_TOKEN: ADMIN_TOKEN } });
const names = async (server: TestServer, schedule: string) =>
  (await harbourOn(server).scheduleTable(schedule)).rows.map(({ cells }) => cells[1]);

test("a schedule follows edits and a renamed model, and outlives a restart", async () => {
  const server = await withHarbour();
  const harbour = harbourOn(server);
  await harbour.saveSchedule("Walls", WALLS);
  await harbour.saveSchedule("Südwände", { ...WALLS, models: ["south"] });
  await server.commit("north", rename("Changed").ops);
  await server.call("PATCH", "/v1/models/south", { body: { name: "west" } });
  await server.restart();
  expect(await harbour.schedules()).toMatchObject([
    { name: "Südwände", models: ["west"], by: "admin" },
    { name: "Walls", ...WALLS },
  ]);
  expect([await names(server, "Walls"), await names(server, "Südwände".normalize("NFD"))]).toEqual([
    ["Changed", "In south"],
    ["In south"],
  ]);

  await harbour.removeSchedule("Walls");
  await expect(harbour.scheduleTable("Walls")).rejects.toMatchObject({ problem: { status: 404 } });
  const { events } = (await server.call("GET", "/v1/audit")).body;
  expect(events.map(({ act }) => act)).toEqual(expect.arrayContaining(["schedule-saved", "schedule-deleted"]));
});

test("a mistake is refused when it is saved, and so is whoever may not save or read", async () => {
  const server = await withHarbour();
  const put = async (body: object, token = ADMIN_TOKEN, path = PATH) =>
    (await server.call("PUT", `${path}/Walls`, { body, token })).body;
  expect(await put({ ...WALLS, where: "IfcWal" })).toMatchObject({ status: 400, mistake: { start: 0, end: 6 } });
  expect(await put({ ...WALLS, models: ["nort"] })).toMatchObject({
    status: 400,
    detail: expect.stringContaining("north"),
  });
  expect(await put(WALLS, ADMIN_TOKEN, "/v1/projects/harbor/schedules")).toMatchObject({ status: 404 });
  expect(await put(WALLS, (await server.makeToken("v", "viewer")).token)).toMatchObject({ status: 403 });
  const bound = await server.makeToken("b", "admin", "north");
  expect((await server.call("GET", PATH, { token: bound.token })).status).toBe(403);
  expect(await harbourOn(server).schedules()).toEqual([]);
});

test("the address to refresh from takes a token as a password, and no other route does", async () => {
  const server = await withHarbour();
  await harbourOn(server).saveSchedule("Walls", WALLS);
  const { token } = await server.makeToken("report", "viewer");
  const basic = (path: string, password: string) =>
    server.call("GET", path, { token: null, headers: { authorization: `Basic ${btoa(`excel:${password}`)}` } });
  const address = `${PATH}/Walls/table?format=csv`;
  expect((await basic(address, token)).bytes.toString()).toContain("In south");
  expect([(await basic(address, "wrong")).status, (await basic(PATH, token)).status]).toEqual([401, 401]);
  const challenge = async (token: string | null) =>
    (await server.call("GET", address, { token })).headers.get("www-authenticate");
  expect([await challenge(null), await challenge("wrong")]).toEqual(['Basic realm="ifcsync", Bearer', "Bearer"]);
});

test("the command line saves, lists, fetches and removes a schedule", async () => {
  const server = await withHarbour();
  const saved = await cliOn(server, "schedule", "save", "harbour", "Walls", WALLS.where, "--columns", "GlobalId,Name");
  expect(saved.stdout).toContain(`${server.url}${PATH}/Walls/table?format=csv`);
  expect((await cliOn(server, "schedule", "list", "harbour")).stdout).toMatch(/Walls +IfcWall/);
  expect((await cliOn(server, "schedule", "show", "harbour", "Walls")).stdout).toContain("In north");
  const file = join(scratchFolder(), "walls.csv");
  await cliOn(server, "schedule", "show", "harbour", "Walls", "-o", file);
  expect(readFileSync(file, "utf8")).toContain("In south");
  expect((await cliOn(server, "schedule", "remove", "harbour", "Walls")).code).toBe(0);
  expect(await harbourOn(server).schedules()).toEqual([]);
});

test("the SDK finds, tabulates, classifies and hands a sheet back", async () => {
  const server = await withHarbour();
  const client = await connect({ server: server.url, model: "north", token: server.token });
  onTestFinished(() => client.close());
  await client.classify(WALL, "Uniclass", "EF_25_10");
  const where = "IfcWall, classification=EF_25_10";
  expect([await client.find(where), await client.find(where, { at: 2 })]).toEqual([[WALL], []]);
  expect((await client.search({ where })).entities.map(({ key }) => key)).toEqual([WALL]);
  const past = await server.call("POST", "/v1/models/north/tables", { body: { ...WALLS, at: 2 } });
  expect(past.body.revisions).toEqual({ north: 2 });
  const csv = new TextDecoder().decode(await client.tableFile(WALLS, "csv"));
  await client.pushSheet(Buffer.from(csv.replace("In north", "From a sheet")), { base: 3 });
  expect((await client.table(WALLS)).rows).toEqual([{ model: "north", key: WALL, cells: [WALL, "From a sheet"] }]);
});

test("schedules go through a backup onto NATS, where two nodes that save at once both succeed", async () => {
  const server = await withHarbour();
  await harbourOn(server).saveSchedule("attachment/Walls", WALLS);
  const backup = join(scratchFolder(), "backup");
  expect(await cliOn(server, "backup", backup)).toMatchObject({ code: 0 });
  expect(await runCli(["verify", "--backup", backup])).toMatchObject({ code: 0 });
  const nats = await startNats();
  onTestFinished(() => nats.stop());
  expect(await runCli(["restore", backup, "--nats", nats.url])).toMatchObject({ code: 0 });

  const nodes = [await started({ nats: nats.url }), await started({ nats: nats.url })];
  expect(await names(nodes[1], "attachment/Walls")).toEqual(["In north", "In south"]);
  await nodes[0].call("PATCH", "/v1/models/south", { body: { project: "quay" } });
  const quays = nodes.map(({ url }) => project({ server: url, project: "quay", token: ADMIN_TOKEN }));
  await Promise.all(quays.map((quay, at) => quay.saveSchedule(`Walls ${at}`, WALLS)));
  for (const quay of quays) expect((await quay.schedules()).map(({ name }) => name)).toEqual(["Walls 0", "Walls 1"]);
  expect((await nodes[1].call("GET", "/v1/projects/quay/verify")).body).toEqual({ ok: true, records: 2, fault: null });
});

test("damage to a project's records is told, stops no model, and is recovered from", async () => {
  const server = await withHarbour();
  await harbourOn(server).saveSchedule("Kept", WALLS);
  await harbourOn(server).saveSchedule("Lost", WALLS);
  await server.pause();
  const journal = journalIn(server.data);
  flipBit(journal, readFileSync(journal).indexOf('"name":"Lost"'));
  await server.resume();
  expect((await server.call("GET", PATH)).body).toMatchObject({ code: "damaged" });
  expect(await cliOn(server, "verify")).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('project "harbour"'),
  });
  expect((await server.entity("north", WALL)).attributes.Name).toBe("In north");

  await server.pause();
  expect((await runCli(["recover", "--data", server.data])).code).toBe(1);
  expect((await runCli(["recover", "--data", server.data, "--accept-loss"])).code).toBe(0);
  await server.resume();
  expect((await harbourOn(server).schedules()).map(({ name }) => name)).toEqual(["Kept"]);
});
