import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type Field, reversalsOf, splitMovement } from "#protocol";
import { runCli, scratchFolder } from "../support/cli.ts";
import { A, B, C, DOOR, guid, smallModel, UPPER } from "../support/models/small-model.ts";
import { rename } from "../support/nodes.ts";
import { startServer, type TestServer } from "../support/server.ts";

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());

const run = (...args) => runCli(args, { env: { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token } });
const get = (path) => server.call("GET", `/v1/models/${path}`);
const METRE = "#12=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);";
const FOOT = `#12=IFCCONVERSIONBASEDUNIT(#9001,.LENGTHUNIT.,'FOOT',#9002);
#9001=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0);
#9002=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(304.8),#9003);
#9003=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);`;

test("the log words a move in metres and a turn in degrees, and marks a revert on both commits", async () => {
  await server.importModel("feet", String(smallModel("IFC4")).replace(METRE, FOOT));
  await server.commit("feet", [{ op: "move", id: A, by: [6, 8, 0] }]);
  await server.commit("feet", [{ op: "contain", id: B, container: UPPER }]);
  const turned = String(await server.exportModel("feet")).replace(
    "#29=IFCAXIS2PLACEMENT3D(#30,#8,#9)",
    "#29=IFCAXIS2PLACEMENT3D(#30,$,$)",
  );
  expect((await server.call("POST", "/v1/models/feet/pushes?base=3", { body: turned })).status).toBe(201);
  const reverted = await run("revert", "feet", "2", "-m", "Wrong wall");
  expect(reverted.stdout).toContain("    moved 3.048 m\n");

  const [all, early] = await Promise.all([run("log", "feet"), run("log", "feet", "-n", "2")]);
  const [, moved, contained, pushed, revert] = all.stdout.split(/^(?=Revision)/m);
  expect(moved).toContain(`  reverted in revision 5\n  MODIFIED IfcWall ${A}\n    moved 3.048 m\n`);
  expect(contained).toContain("placed relative to something else");
  expect(contained).not.toMatch(/moved \d|turned/);
  expect(pushed).toContain(`IfcBuildingStorey ${UPPER}\n    turned 90°\n`);
  expect(revert).toContain("Wrong wall\n  reverts revision 2\n");
  expect(all.stdout).not.toContain("ObjectPlacement");
  expect(early.stdout).toContain("reverted in revision 5");
  expect((await get("feet/log-context?after=5")).body).toEqual({
    users: ["admin"],
    lengthUnits: [{ from: 1, metres: expect.closeTo(0.3048, 9) }],
    reverts: [],
  });
});

test("a door that is moved with its opening reads as moved, and a wall names the file that it gained", async () => {
  await server.importModel("door", smallModel("IFC4"));
  await server.commit("door", [{ op: "move", id: DOOR, by: [0, 0.3, 0] }]);
  await server.call("PUT", `/v1/models/door/attachments/detail.pdf?entity=${A}`, { body: "x" });
  const { stdout } = await run("log", "door");
  expect(stdout).toContain(`IfcDoor ${DOOR}\n    moved 0.3 m\n`);
  expect(stdout).toContain(`IfcWall ${A}\n    documents: ["detail.pdf"] added`);
});

test("a placement that is replaced whole reads as a movement, and one that cannot be read stays a field", () => {
  const direction = (DirectionRatios) => ({ type: "IfcDirection", attributes: { DirectionRatios } });
  const axes = (Coordinates, Axis, RefDirection) => ({
    type: "IfcAxis2Placement3D",
    attributes: { Location: { type: "IfcCartesianPoint", attributes: { Coordinates } }, Axis, RefDirection },
  });
  const path = ["ObjectPlacement", "RelativePlacement"];
  // A third of a turn about the diagonal takes x to y, and z to x.
  const after = axes([3, 4], direction([2, 0, 0]), direction([0, 1, 0]));
  expect(splitMovement([{ path, before: axes([0, 0, 0], null, null), after }])).toEqual({
    movement: { distance: 5, degrees: 120 },
    rest: [],
  });
  const unread: Field[][] = [[{ path, before: { ref: "#1" }, after }], [{ path: [path[0]], before: null, after }]];
  for (const fields of unread) expect(splitMovement(fields)).toEqual({ movement: {}, rest: fields });
});

test("a commit whose revert is reverted stands again, and falls with the next", () => {
  const chain = (length) => Array.from({ length }, (_, at) => ({ revision: at + 3, reverts: at + 2 }));
  expect([1, 2, 3].map((length) => reversalsOf(chain(length)).get(2))).toEqual([
    { revertedIn: 3 },
    { revertedIn: 3, restoredIn: 4 },
    { revertedIn: 5 },
  ]);
});

test("no filter on a name that does not exist passes silently", async () => {
  await server.importModel("names", smallModel("IFC4"));
  await server.commit("names", rename(A, "A2"), { token: (await server.makeToken("benedict")).token });
  await server.commit("names", [{ op: "delete", id: C }]);
  await server.call("PUT", "/v1/models/names/names/Tender", { body: {} });
  await server.call("PUT", "/v1/models/names/attachments/detail.pdf", { body: "x" });
  const refusals = [
    ["commits?entity=none", 404, "has no entity"],
    ["commits?type=IfcWal", 400, "Did you mean IfcWall?"],
    ["commits?fromTime=2026-02-01&toTime=2026-01-01", 400, "later than toTime"],
    ["audit?fromTime=2026-02-01&toTime=2026-01-01", 400, "later than toTime"],
    [`entities/${A}/blame?at=1`, 400, "at"],
    ["diff?from=Tendr", 404, "Did you mean Tender?"],
    ["diff?from=2&after=1-3-1", 400, "from revision 1, and not 2"],
    ["attachments/detial.pdf", 404, "Did you mean detail.pdf?"],
    [`attachments?entity=${guid("none")}`, 404, "has nothing with the key"],
  ] as const;
  for (const [path, status, detail] of refusals) {
    expect((await get(`names/${path}`)).body, path).toMatchObject({ status, detail: expect.stringContaining(detail) });
  }
  expect((await get(`names/commits?entity=${C}`)).body.commits).toHaveLength(1);
  expect((await get("names/commits?user=benedict&after=2")).body).toEqual({ commits: [] });

  const [text, file, audit, both] = await Promise.all([
    run("log", "names", "--user", "benedikt"),
    run("log", "names", "--user", "benedikt", "--format", "csv"),
    run("audit", "--user", "admn"),
    run("log", "names", "--json", "--format", "csv"),
  ]);
  const awaited = await server.call("GET", `/v1/models/names/commits?entity=${guid("none")}`);
  expect([awaited.status, awaited.body.commits]).toEqual([200, []]);
  expect(awaited.body.warning).toContain("has no entity");
  const polled = await run("log", "names", "--entity", guid("none"));
  expect([polled.code, polled.stderr]).toEqual([0, `${awaited.body.warning}\n`]);
  const warning = 'No commit of this model is by "benedikt". Did you mean benedict?\n';
  expect([text.code, text.stderr, file.stderr]).toEqual([0, warning, warning]);
  expect(audit.stderr).toContain("Did you mean admin?");
  expect(both.code).toBe(2);
});

test("two walls each keep their detail.pdf, and each of several files gets its result", async () => {
  await server.importModel("files", smallModel("IFC4"));
  const folder = scratchFolder();
  const [first, second, third] = ["one", "two", "three"].map((content) => {
    mkdirSync(join(folder, content));
    writeFileSync(join(folder, content, "detail.pdf"), content);
    return join(folder, content, "detail.pdf");
  });
  const put = (name, body, query) =>
    server.call("PUT", `/v1/models/files/attachments/${encodeURIComponent(name)}?${query}`, { body });
  const ties = async () => (await get("files/attachments")).body.attachments.map((each) => [each.name, each.entities]);
  await put("detail.pdf", "one", `entity=${A}`);

  const refused = await run("attachment", "add", "files", second, "--entity", B);
  expect([refused.code, refused.stderr]).toEqual([1, expect.stringMatching(/for IfcWall 'A'.* too.*--keep-both/)]);
  const missing = join(folder, "missing.pdf");
  const several = await run("attachment", "add", "files", second, missing, third, "--entity", B, "--keep-both");
  expect(several.stdout).toBe("Revision 3: Attach detail (2).pdf\nRevision 4: Attach detail (3).pdf\n");
  expect([several.code, several.stderr]).toEqual([2, expect.stringMatching(/missing.pdf was not attached.*1 of 3/s)]);
  expect(await ties()).toEqual([
    ["detail (2).pdf", [B]],
    ["detail (3).pdf", [B]],
    ["detail.pdf", [A]],
  ]);
  expect(String((await get("files/attachments/detail.pdf")).bytes)).toBe("one");
  expect((await put("Detail.PDF", "three", `entity=${B}&keepBoth=true`)).status).toBe(204);
  expect((await put("detail.pdf", "four", "keepBoth=true&replace=true")).status).toBe(400);
  expect((await run("attachment", "add", "files", first, second, "--replace")).code).toBe(2);
  const replaced = await run("attachment", "add", "files", third, "--entity", C, "--replace");
  expect(replaced.stderr).toContain(`replaced for all that have it: ${A} ${C}`);

  const longest = `${"图".repeat(78)}ab.pdf`;
  await put(longest, "one", "");
  expect((await put(longest, "two", "keepBoth=true")).body.message).toBe(`Attach ${"图".repeat(77)} (2).pdf`);
});
