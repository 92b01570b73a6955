import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { connect } from "#client";
import { exportedFrom, readStep } from "#formats";
import { diff } from "#protocol";
import { runCli, scratchFolder } from "../support/cli.ts";
import { A, B, C, PROXY, smallModel } from "../support/models/small-model.ts";
import { startServer, type TestServer } from "../support/server.ts";

const M = "/v1/models/m";
let server: TestServer;
const files: Buffer[] = [];
const times: string[] = [];
const get = (path: string) => server.call("GET", M + path);

beforeAll(async () => {
  server = await startServer();
  await server.importModel("m", smallModel("IFC4"));
  files[1] = await server.exportModel("m");
  for (const op of [
    { op: "set", id: A, attribute: "Name", value: "North" },
    { op: "move", id: C, by: [0, 2, 0] },
    { op: "delete", id: B },
  ]) {
    await setTimeout(3);
    const { revision, time } = (await server.commit("m", [op])).body;
    files[revision] = await server.exportModel("m");
    times[revision] = time;
  }
  await server.call("PUT", `${M}/names/${encodeURIComponent("Tender issue")}`, { body: { revision: 2 } });
});
afterAll(() => server.stop());

test("a revision exports to the bytes that it had, by number, time and name, after a restart too", async () => {
  const marked = (await get("/export?since=1&deleted=true")).bytes;
  await server.restart();
  const before = new Date(Date.parse(times[3]) - 1).toISOString();
  const inParis = new Date(Date.parse(times[3]) + 3_600_000).toISOString().replace("Z", "+01:00");
  for (const [at, revision] of [
    [4, 4],
    [1, 1],
    [times[3], 3],
    [inParis, 3],
    [before, 2],
    ["Tender issue", 2],
  ] as const) {
    const { bytes, headers } = await get(`/export?at=${at}`);
    expect([bytes.toString(), headers.get("ifcsync-revision")]).toEqual([files[revision].toString(), `${revision}`]);
  }
  expect((await get("/export?since=1&deleted=true")).bytes).toEqual(marked);
  expect(exportedFrom(readStep(files[3]))).toEqual({ model: (await get("")).body.id, revision: 3 });
});

test("a deleted entity can be read and listed as it was", async () => {
  expect((await get(`/entities/${B}`)).status).toBe(404);
  expect((await get(`/entities/${B}?at=3`)).body.attributes.Name).toBe("B");
  const walls = async (at) =>
    (await get(`/entities?type=IfcWall&at=${at}`)).body.entities.map((e) => e.attributes.Name);
  expect([await walls(1), await walls(4)]).toEqual([
    ["A", "B", "C", "Lone"],
    ["North", "C", "Lone"],
  ]);
});

test("a diff comes in pages, and runs backwards too", async () => {
  const first = diff.parse((await get("/diff?from=1&limit=2")).body);
  const second = (await get(`/diff?from=1&limit=2&after=${first.next}`)).body;
  expect([...first.changes, ...second.changes].map(({ key, changeAction }) => [key, changeAction])).toEqual([
    [A, "MODIFIED"],
    [B, "DELETED"],
    [C, "MODIFIED"],
  ]);
  expect(second.next).toBeUndefined();
  expect((await get("/diff?from=4&to=2")).body.changes).toMatchObject([
    { key: B, changeAction: "ADDED" },
    { key: C, moved: [0, -2, 0] },
  ]);
});

test.each([
  ["/export?at=0", 404, "revisions 1 to"],
  ["/entities?at=99", 404, "and not 99"],
  ["/export?at=Final", 404, 'named "Final"'],
  ["/export?at=2001-01-01", 404, "imported after"],
  ["/export?at=2031-02-30", 400, "not a time"],
  ["/export?at=2&since=3", 400, "comes after"],
  ["/export?deleted=true", 400, "needs since"],
  ["/diff", 400, "from"],
  ["/diff?from=1&after=x", 400, "after"],
])("%s is refused with its cause", async (path, status, cause) => {
  expect((await get(path)).body).toMatchObject({ status, detail: expect.stringContaining(cause) });
});

test("a name is logged, keeps its revision, and takes an admin to remove", async () => {
  const [editor, viewer] = [await server.makeToken("editor-a"), await server.makeToken("viewer-a", "viewer")];
  const put = (name, revision, { token } = editor) =>
    server.call("PUT", `${M}/names/${name}`, { token, body: { revision } });
  expect((await put("招标", 3)).body).toEqual({ name: "招标", revision: 3, user: "editor-a" });
  expect((await put("招标", 3)).status).toBe(200);
  const { revision } = (await get("")).body;
  expect((await get(`/commits/${revision}`)).body).toMatchObject({
    user: "editor-a",
    message: 'Name revision 3 "招标"',
  });
  const refused = [await put("招标", 2), await put("12", 2), await put("2026-01-05", 2), await put("x", 2, viewer)];
  expect(refused.map(({ status }) => status)).toEqual([409, 400, 400, 403]);
  expect((await server.call("DELETE", `${M}/names/招标`, editor)).status).toBe(403);
  expect((await server.call("DELETE", `${M}/names/招标`)).status).toBe(204);
  expect((await get("/export?at=招标")).status).toBe(404);
});

test("the SDK reads the past", async () => {
  const client = await connect({ server: server.url, model: "m", token: server.token });
  onTestFinished(() => client.close());
  await client.nameRevision("a/b", new Date(times[3]));
  expect((await client.revisionNames()).map(({ name, revision }) => [name, revision])).toEqual([
    ["Tender issue", 2],
    ["a/b", 3],
  ]);
  expect((await client.entityAt(A, 1)).attributes.Name).toBe("A");
  expect((await client.searchAt({ type: "IfcWall" }, "a/b")).entities).toHaveLength(4);
  expect(await client.diff("Tender issue", "a/b")).toMatchObject([{ key: C, summary: ["moved by 2 m (0, 2, 0)"] }]);
  expect(Buffer.from(await client.export({ at: "a/b" }))).toEqual(files[3]);
  await client.removeRevisionName("a/b");
  expect(await client.revisionNames()).toHaveLength(1);
});

test("the command line reads the past", async () => {
  const cwd = scratchFolder();
  const env = { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token };
  const run = async (...args) => (await runCli(args, { cwd, env })).stdout;
  await run("name", "add", "m", "Permit", "3");
  const [names, changes, shown] = await Promise.all([
    run("name", "list", "m"),
    run("diff", "m", "2", "Permit"),
    run("show", "m", B, "--at", "Permit"),
    run("export", "m", "-o", "out.ifc", "--at", "4", "--since", "Permit", "--deleted"),
  ]);
  expect(names).toMatch(/Permit +3/);
  expect(changes).toBe(`IfcWall "C" (${C})\n  moved by 2 m (0, 2, 0)\n1 change from revision 2 to 3.\n`);
  expect(shown).toContain('Pset_WallCommon.FireRating: "EI30"');
  expect(readFileSync(join(cwd, "out.ifc"), "utf8")).toContain(".DELETED.");
});

test("a deleted wall is not kept where IFC2X3 forbids it: on a placement that another element took over", async () => {
  await server.importModel("old", smallModel("IFC2X3"));
  await server.commit("old", [
    { op: "set", id: PROXY, attribute: "ObjectPlacement", value: { ref: "#60" } },
    { op: "delete", id: C },
  ]);
  const { status, body } = await server.call("GET", "/v1/models/old/export?since=1&deleted=true");
  expect([status, body?.findings]).toMatchObject([422, [{ instance: 60 }]]);
});
