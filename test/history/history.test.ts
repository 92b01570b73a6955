import { rm } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { type Commit, connect } from "#client";
import { A, B, C, DOOR, guid, LONE, PROXY, SHARED_SET, smallModel, TYPE } from "../support/models/small-model.ts";
import { natsServerPath } from "../support/nats.ts";
import { natsForTest, startNode } from "../support/nodes.ts";
import { startServer, type TestServer } from "../support/server.ts";

const M = "/v1/models/m";
const NEW = guid("new");
const rename = (id, value) => ({ op: "set", id, attribute: "Name", value });
const rate = (id, value, more = {}) => ({
  op: "setProperty",
  id,
  pset: "Pset_WallCommon",
  name: "FireRating",
  value,
  ...more,
});

/** Revisions 2 to 9. */
async function edited(server: TestServer) {
  await server.importModel("m", smallModel("IFC4"));
  const [a, b] = [(await server.makeToken("editor-a")).token, (await server.makeToken("编辑乙")).token];
  const steps = [
    [a, rename(A, "外墙")],
    [b, rate(A, "EI60", { shared: true })],
    [a, { op: "setProperty", id: TYPE, pset: "Supply", name: "Cost", value: -12 }],
    [b, { op: "move", id: C, by: [1, 0, 0] }],
    [a, { op: "create", type: "IfcColumn", globalId: NEW, attributes: { Name: "Column" } }],
    [b, rename(DOOR, "Entrance")],
    [a, { op: "delete", id: DOOR }],
    [b, { op: "reclassify", id: PROXY, type: "IfcBeam" }],
  ];
  const commits = [];
  for (const [token, op] of steps) {
    const { status, body } = await server.commit("m", [op], { token, message: `Why ${commits.length + 2}` });
    expect(status, JSON.stringify(body)).toBe(201);
    commits[commits.length] = body;
    await vi.waitUntil(() => Date.now() > Date.parse(body.time), { interval: 1 });
  }
  return { a, b, commits };
}

async function own(options = {}) {
  const server = await startServer(options);
  onTestFinished(() => server.stop());
  return server;
}

const revisions = async (server, query) =>
  (await server.call("GET", `${M}/commits?${query}`)).body.commits.map(({ revision }) => revision);
const blamed = async (server, key) => {
  const { fields } = (await server.call("GET", `${M}/entities/${key}/blame`)).body;
  return Object.fromEntries(fields.map((field) => [field.path.join("."), field]));
};

describe("a model with a history", () => {
  let server: TestServer;
  let commits: Commit[];
  beforeAll(async () => {
    server = await startServer();
    ({ commits } = await edited(server));
  });
  afterAll(() => server.stop());

  test.each([
    [`entity=${A}`, [2, 3, 4]],
    ["entity=%2345", [2, 3, 4]],
    [`entity=${B}`, [3, 4]],
    [`entity=${DOOR}`, [7, 8]],
    [`entity=${DOOR}&action=deleted`, [8]],
    [`entity=${LONE}`, []],
    [`entity=${TYPE}&type=IfcWall`, []],
    ["type=ifcwall", [2, 3, 4, 5]],
    ["type=IfcBuildingElement&action=ADDED", [6]],
    ["type=IfcBuildingElementProxy", [9]],
    ["type=IfcBeam", [9]],
    ["action=DELETED", [8]],
    ["user=编辑乙", [3, 5, 7, 9]],
    [`user=editor-a&entity=${A}`, [2, 4]],
    ["user=editor-a&after=4", [6, 8]],
    ["user=editor-a&after=6&order=newest", [4, 2]],
    ["toTime=2001-01-01", []],
  ])("the log with %s", async (query, expected) => {
    expect(await revisions(server, query)).toEqual(expected);
  });

  test("a span of time includes both ends, in any zone, and a date its whole day", async () => {
    const east = new Date(Date.parse(commits[3].time) + 8 * 3_600_000).toISOString().replace("Z", "+08:00");
    expect(await revisions(server, `fromTime=${commits[1].time}&toTime=${east}`)).toEqual([3, 4, 5]);
    const day = commits[7].time.slice(0, 10);
    expect(await revisions(server, `fromTime=${day}&toTime=${day}`)).toContain(9);
  });

  test.each([
    ["type=IfcWal", "IfcWal"],
    ["fromTime=2026-02-30", "query.fromTime"],
    ["toTime=yesterday", "query.toTime"],
    ["action=moved", "query.action"],
  ])("%s is refused by name", async (query, cause) => {
    const { body } = await server.call("GET", `${M}/commits?${query}`);
    expect(body).toMatchObject({ status: 400, detail: expect.stringContaining(cause) });
  });

  test("the SDK pages both ways, and trims commits on request", async () => {
    const client = await connect({ server: server.url, model: "m", token: server.token });
    onTestFinished(() => client.close());
    const pages = async (filter) => {
      const all = [];
      let after: number | undefined;
      do {
        const page = await client.log({ ...filter, after });
        all.push(page.commits.map(({ revision }) => revision).join());
        after = page.next;
      } while (after);
      return all;
    };
    expect(await pages({ order: "newest", limit: 4 })).toEqual(["9,8,7,6", "5,4,3,2", "1"]);
    expect(await pages({ type: "IfcWall", limit: 2, fromTime: new Date(0) })).toEqual(["2,3", "4,5"]);
    expect((await client.log({ entity: B })).commits).toEqual(commits.slice(1, 3));
    const trimmed = await client.log({ entity: B, changes: "matching" });
    expect(trimmed.commits.flatMap(({ changes }) => changes.map(({ key }) => key))).toEqual([B, B]);
    const lines = Buffer.from(await client.logFile("jsonl", { after: 1 })).toString();
    expect(
      lines
        .trimEnd()
        .split("\n")
        .map((line) => JSON.parse(line)),
    ).toEqual(commits);
    await expect(client.blame(DOOR)).rejects.toThrow("deleted in revision 8");
    await expect(client.blame("#120")).rejects.toThrow("is a resource");
  });

  test("blame follows a value through shared sets, types and resources, and else names the import", async () => {
    const b = await blamed(server, B);
    expect(b["Pset_WallCommon.FireRating"]).toEqual({
      ...{ path: ["Pset_WallCommon", "FireRating"], value: "EI60", before: "EI30", revision: 3, user: "编辑乙" },
      ...{ time: commits[1].time, message: "Why 3", via: SHARED_SET, origin: "occurrence" },
    });
    expect(b["Supply.Cost"]).toMatchObject({ value: -12, revision: 4, origin: "type" });
    expect([b.Name.revision, b["Pset_WallCommon.ThermalTransmittance"].revision]).toEqual([1, 1]);
    const c = await blamed(server, C);
    expect([c.ObjectPlacement.revision, c["Pset_WallCommon.FireRating"].revision]).toEqual([5, 1]);
    expect(new Set(Object.values(await blamed(server, NEW)).map(({ revision }) => revision))).toEqual(new Set([6]));
    const set = await blamed(server, SHARED_SET);
    expect([set.Name, set.HasProperties, set["Pset_WallCommon.FireRating"]].map((f) => f.revision)).toEqual([1, 3, 3]);
    expect((await blamed(server, PROXY)).type).toMatchObject({ value: "IfcBeam", revision: 9 });
  });

  test("the answers are the same after a restart, and without the snapshot", async () => {
    const answers = async () => [await blamed(server, A), await revisions(server, `entity=${DOOR}&user=editor-a`)];
    const before = await answers();
    const { id } = (await server.call("GET", M)).body;
    await server.restart();
    expect(await answers()).toEqual(before);
    expect((await server.call("POST", `${M}/rebuild`)).body).toMatchObject({ matched: true, snapshotRevision: 9 });
    await server.pause();
    await rm(join(server.data, "streams", `model-${id}`, "snapshot"));
    await server.resume();
    expect(await answers()).toEqual(before);
  });
});

test("copying a shared set, or changing a value that an own one hides, moves no blame", async () => {
  const server = await own();
  await server.importModel("m", smallModel("IFC4"));
  const cost = (id, value) => ({ op: "setProperty", id, pset: "Supply", name: "Cost", value });
  const named = { op: "setProperty", id: A, pset: "Name", name: "Short", value: "x" };
  for (const op of [rate(A, "EI90"), cost(A, 1), cost(TYPE, 2), named]) await server.commit("m", [op]);
  const changed = async (key) =>
    Object.entries(await blamed(server, key)).flatMap(([path, { revision }]) =>
      revision > 1 ? `${path} ${revision}` : [],
    );
  expect((await changed(A)).sort()).toEqual(["Name.Short 5", "Pset_WallCommon.FireRating 2", "Supply.Cost 3"]);
  expect(await changed(B)).toEqual(["Supply.Cost 4"]);
});

test("in CSV, Chinese is marked as UTF-8, numbers stay numbers, and no text becomes a formula", async () => {
  const server = await own();
  await edited(server);
  const cells = {
    '=HYPERLINK("x")': `"'=HYPERLINK(""x"")"`,
    "+1": "'+1",
    " -A1": "' -A1",
    "@SUM(A1)": "'@SUM(A1)",
    "＝1": "'＝1",
    "a;=1": `"a;'=1"`,
    "a,b\n=1": `"a,b\n'=1"`,
    "a-b": "a-b",
  };
  for (const value of Object.keys(cells)) await server.commit("m", [rate(C, value)], { message: "=1+1" });
  await server.commit("m", [{ op: "set", id: C, attribute: "Description", value: "长".repeat(40_000) }]);
  const { bytes, headers } = await server.call("GET", `${M}/commits?format=csv&type=IfcWall`);
  expect([headers.get("content-type"), ...bytes.subarray(0, 3)]).toEqual(["text/csv; charset=utf-8", 0xef, 0xbb, 0xbf]);
  const rows = bytes.subarray(3).toString().split("\r\n");
  expect(rows[0]).toBe("revision,time,user,application,message,action,type,key,field,before,after,via,hash");
  expect(rows[1]).toContain(`,Why 2,MODIFIED,IfcWall,${A},Name,A,外墙,,`);
  expect(rows.filter((row) => row.includes(",Supply.Cost,10,-12,"))).toHaveLength(2);
  for (const [at, cell] of Object.values(cells).entries()) {
    const row = rows.find((each) => each.startsWith(`${10 + at},`));
    expect(row).toContain(",'=1+1,");
    expect(row).toContain(`,${cell},${guid("ownSet")},`);
  }
  expect(rows.at(-2)?.length).toBeLessThan(32_767);
});

describe("the audit record", () => {
  const events = async (server, query = "", path = "/v1") =>
    (await server.call("GET", `${path}/audit?${query}`)).body.events;

  test("holds refusals over HTTP and the socket, and what admins did, through a restart", async () => {
    const server = await own();
    await server.importModel("m", smallModel("IFC4"));
    const [editor, viewer] = [await server.makeToken("editor-a"), await server.makeToken("reader", "viewer", "m")];
    await server.commit("m", [rename(A, 5)], { token: editor.token, id: "first", message: "Try" });
    await server.commit("m", [rename(A, "x")], { token: viewer.token });
    await server.commit("m", [{ op: "paint" }], { token: editor.token });
    await server.commit("m", [rename(A, "x")], { token: "unknown" });
    const client = await connect({ server: server.url, model: "m", token: editor.token });
    await expect(client.commit([{ op: "set", id: B, attribute: "Colour", value: 1 }])).rejects.toThrow();
    await expect(client.audit()).rejects.toMatchObject({ problem: { status: 403 } });
    client.close();
    await server.call("DELETE", `/v1/tokens/${viewer.id}`);
    await server.call("GET", "/v1/backup");
    await server.call("PUT", `${M}/rules/levels/IfcWall.CorrectPredefinedType`, { body: { level: "warn" } });
    await server.call("PATCH", M, { body: { name: "n" } });
    await server.restart();

    expect(await events(server, "outcome=refused")).toMatchObject([
      {
        user: "editor-a",
        act: "commit",
        model: "n",
        code: "invalid",
        commitId: "first",
        message: "Try",
        entities: [A],
      },
      { user: "reader", code: "forbidden", model: "n", transport: "http" },
      { user: "editor-a", code: "bad-request" },
      {
        user: "editor-a",
        code: "invalid",
        transport: "socket",
        entities: [B],
        reasons: [expect.stringContaining("Colour")],
      },
    ]);
    const acts = async (path) =>
      (await events(server, "outcome=done", path))
        .map(({ act }) => act)
        .sort()
        .join(" ");
    expect(await acts("/v1")).toBe(
      "backup model-created model-updated rules-changed token-created token-created token-revoked",
    );
    expect(await acts("/v1/models/n")).toBe("model-created model-updated rules-changed token-created token-revoked");

    const all = await events(server);
    expect(all.map(({ time }) => time)).toEqual(all.map(({ time }) => time).sort());
    expect(JSON.stringify(all)).not.toContain(editor.token);
    for (const order of ["oldest", "newest"]) {
      const paged = [];
      for (let after = ""; after !== "&after=undefined"; ) {
        const { body } = await server.call("GET", `/v1/audit?limit=3&order=${order}${after}`);
        paged.push(...body.events);
        after = `&after=${body.next}`;
      }
      expect(paged).toEqual(order === "oldest" ? all : all.toReversed());
    }
    const bound = await server.makeToken("coordinator", "admin", "n");
    expect((await server.call("GET", "/v1/audit", bound)).status).toBe(403);
  });

  test("holds a job that was refused after its request was answered, and no dry run", async () => {
    const server = await own();
    await server.importModel("m", smallModel("IFC4"));
    const sending = { body: "not a model", headers: { prefer: "respond-async" } };
    expect((await server.call("POST", `${M}/pushes?dryRun`, { body: "not a model" })).status).toBe(400);
    expect((await server.call("POST", `${M}/pushes`, sending)).status).toBe(202);
    expect((await server.call("PUT", "/v1/models/other", sending)).status).toBe(202);
    await server.restart();
    expect((await events(server, "outcome=refused")).map(({ act }) => act).sort()).toEqual(["model-created", "push"]);
  });

  test("counts a flood rather than listing it, and still lists other users", async () => {
    const server = await own();
    await server.importModel("m", smallModel("IFC4"));
    const { token } = await server.makeToken("loop");
    const message = "x".repeat(4000);
    await Promise.all(Array.from({ length: 130 }, () => server.commit("m", [rename(A, 5)], { token, message })));
    await server.commit("m", [rename(A, 5)]);
    await server.restart();
    const refused = await events(server, "outcome=refused");
    expect(refused).toHaveLength(102);
    expect(refused.slice(-2)).toMatchObject([{ code: "invalid" }, { user: "loop", act: "flood", omitted: 30 }]);
    expect(refused[0].message).toHaveLength(301);
  });
});

test.skipIf(!natsServerPath())("on NATS, one node answers for the commits and refusals of another", async () => {
  const nats = await natsForTest();
  const [one, two] = await Promise.all([startNode(nats), startNode(nats)]);
  await edited(one);
  expect(await revisions(two, `entity=${A}`)).toEqual([2, 3, 4]);
  expect((await blamed(two, A)).Name.revision).toBe(2);
  await Promise.all([one, two, one, two].map((node) => node.commit("m", [rename(A, 5)])));
  expect((await two.call("GET", "/v1/audit?outcome=refused")).body.events).toHaveLength(4);
});
