import { readFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { readXlsx } from "hucre/xlsx";
import { afterAll, beforeAll, expect, test } from "vitest";
import { project } from "#client";
import { runCli, scratchFolder } from "../support/cli.ts";
import { DOOR_RULE, importFailingDoors, NARROW_DOORS, setWidth, WIDE_DOOR } from "../support/models/failing-doors.ts";
import { entity, specification } from "../support/models/ids-text.ts";
import { startServer, type TestServer } from "../support/server.ts";

const MARKUP = '=1+1</td><script>alert("x")</script>';
let server: TestServer;
const site = () => project({ server: server.url, project: "site", token: server.token });

beforeAll(async () => {
  server = await startServer();
  const milestone = (name) => server.call("POST", "/v1/projects/site/milestones", { body: { name, state: "shared" } });
  const tanks = ["required", "prohibited"].map((cardinality) => specification(entity("IFCTANK"), "", cardinality));
  await importFailingDoors(server, "arch", "site", ...tanks);
  await milestone("One");
  await server.commit("arch", [setWidth(NARROW_DOORS[0], 1)]);
  await milestone("Two");
  await server.commit("arch", [
    setWidth(NARROW_DOORS[1], 1),
    setWidth(WIDE_DOOR, 0.7),
    { op: "set", id: WIDE_DOOR, attribute: "Name", value: MARKUP },
  ]);
  const body = { rule: DOOR_RULE, entities: [NARROW_DOORS[2]], reason: "#N/A" };
  await server.call("POST", "/v1/models/arch/waivers", { body });
  await importFailingDoors(server, "annex", "site");
  await server.call("PATCH", "/v1/models/annex/rules/ids/client.ids", { body: { level: "off" } });
});
afterAll(() => server.stop());

const arch = ({ models }) => models.find(({ model }) => model === "arch");

test("each specification has its counts, its failing elements and its trend since the last milestone", async () => {
  const report = await site().report();
  expect(report.since).toBe("Two");
  const [doors, required, prohibited] = arch(report).specifications;
  expect(doors).toMatchObject({
    applicable: 5,
    passed: 2,
    failed: 2,
    waived: 1,
    fixed: 1,
    before: { passed: 2, failed: 3 },
  });
  expect(doors.failures.map(({ key, isNew, waiver }) => [key, isNew, waiver?.reason])).toEqual([
    [WIDE_DOOR, true, undefined],
    [NARROW_DOORS[2], false, "#N/A"],
    [NARROW_DOORS[3], false, undefined],
  ]);
  expect(required).toMatchObject({ applicable: 0, passed: 0, failed: 1, failures: [{ key: null }] });
  expect(prohibited).toMatchObject({ applicable: 0, failed: 0 });
  expect(report.models).toContainEqual({ model: "annex", revision: 3, specifications: [], unchecked: ["client.ids"] });
});

test("a milestone is compared with the one before it, or with any earlier one that is named", async () => {
  const two = await site().report({ at: "Two" });
  expect([two.since, two.models.length, arch(two).specifications[0].passed]).toEqual(["One", 1, 2]);
  expect((await site().report({ at: "One" })).since).toBeUndefined();
  expect(arch(await site().report({ since: "One" })).specifications[0].fixed).toBe(2);
  await expect(site().report({ at: "One", since: "Two" })).rejects.toThrow("later than what is reported");
  await expect(site().report({ since: "Three" })).rejects.toThrow("no milestone named");
});

test("users' text stays text in the HTML file", async () => {
  const { bytes, headers } = await server.call("GET", "/v1/projects/site/findings/report");
  expect(headers.get("content-disposition")).toContain('attachment; filename="site report.html"');
  expect(String(bytes)).toContain("=1+1&lt;/td&gt;&lt;script&gt;alert(&quot;x&quot;)&lt;/script&gt;");
  expect(String(bytes)).not.toContain("<script");
  expect(String(bytes)).toContain(">40%<");
});

test("the command writes a workbook, in which users' text stays text and rates are numbers", async () => {
  const cwd = scratchFolder();
  const env = { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token };
  expect((await runCli(["report", "arch", "--model", "-o", "r.xlsx"], { cwd, env })).code).toBe(0);
  const bytes = readFileSync(join(cwd, "r.xlsx"));
  const [, specifications, elements] = (await readXlsx(bytes)).sheets;
  expect(specifications.rows[1]).toEqual(["arch", "client.ids", "S", "Fails", 0.4, 2, 2, 1, 0.4, 1, 1]);
  expect([elements.rows[1][5], elements.rows[2][8]]).toEqual([MARKUP, "#N/A"]);
  expect(String(Buffer.from(unzipSync(bytes)["xl/worksheets/sheet3.xml"]))).not.toMatch(/<f>|t="e"/);
});
