import { afterAll, beforeAll, expect, test } from "vitest";
import { commit, commitList, entityList, findingList } from "#protocol";
import { stepFile } from "../support/models/building.ts";
import { startServer, type TestServer } from "../support/server.ts";

const TWICE = "0$00000000000000000001";
const flawed = stepFile("IFC4", [
  `#1=IFCWALL('${TWICE}',$,'First',$,$,$,$,$,$);`,
  `#2=IFCWALL('${TWICE}',$,'Second',$,$,$,$,$,$);`,
  "#3=IFCDOOR('short',$,'Third',$,$,#99,$,$,$,$,$,$,$);",
  "#4=IFCCARTESIANPOINT((0.,1.,2.));",
]);

let server: TestServer;
let wall: string;
beforeAll(async () => {
  server = await startServer();
  await server.importModel("house");
  await server.importModel("flawed", flawed);
  wall = (await server.entities("house", "IfcWall"))[0].key;
});
afterAll(() => server.stop());

const rename = (value: unknown) => [{ op: "set", id: wall, attribute: "Name", value }];
const get = async (path: string) => (await server.call("GET", path)).body;

async function pages(path: string, list: string): Promise<unknown[]> {
  const items = [];
  for (let page = await get(path); ; page = await get(`${path}&after=${encodeURIComponent(page.next)}`)) {
    expect(page[list].length).toBe(1);
    items.push(...page[list]);
    if (page.next === undefined) return items;
  }
}

test("a commit carries the token's user, and shows in the entity, the log and the export", async () => {
  const { token } = await server.makeToken("editor-a");
  const answer = await server.commit("house", rename("Renamed"), { token, message: "Why", application: "Planner" });
  expect(answer.status).toBe(201);
  const landed = commit.parse(answer.body);
  expect(landed).toMatchObject({ user: "editor-a", application: "Planner", message: "Why" });
  expect(await get(answer.headers.get("location") ?? "")).toEqual(landed);
  expect((await server.entity("house", wall)).ownerHistory.lastModifyingUser).toBe("editor-a");
  expect((await get("/v1/models/house")).revision).toBe(landed.revision);
  expect((await server.exportModel("house")).toString()).toContain("'Renamed'");
});

test("without an application, the User-Agent stands in, cut to the length of a label", async () => {
  const headers = { "user-agent": "x".repeat(400) };
  const answer = await server.call("POST", "/v1/models/house/commits", { headers, body: { ops: rename("Agent") } });
  expect(answer.body.application).toBe("x".repeat(255));
});

test("a retry lands once, an invalid edit gets its findings, and a conflict both values", async () => {
  const { token } = await server.makeToken("editor-b");
  const first = await server.commit("house", rename("Ours"), { id: "once" });
  expect((await server.commit("house", rename("Ours"), { id: "once" })).body).toEqual(first.body);
  expect((await server.commit("house", rename("Other"), { id: "once" })).status).toBe(409);

  const invalid = await server.commit("house", [{ op: "set", id: wall, attribute: "PredefinedType", value: "NO" }]);
  expect([invalid.status, invalid.body.findings[0].severity]).toEqual([422, "error"]);
  const late = await server.commit("house", rename("Late"), { token, base: first.body.revision - 1 });
  expect([late.status, late.body.conflicts]).toMatchObject([409, [{ theirs: "Ours", yours: "Late" }]]);
});

test("JSON is read as editors save it and as curl labels it", async () => {
  const text = `\ufeff${JSON.stringify({ ops: rename("墙 [{") }, null, 2).replaceAll("\n", "\r\n")}`;
  const headers = { "content-type": "application/x-www-form-urlencoded" };
  for (const body of [Buffer.from(text), Buffer.from(text, "utf16le")]) {
    await server.commit("house", rename("Reset"));
    const answer = await server.call("POST", "/v1/models/house/commits", { body, headers });
    expect(answer.body.changes[0].fields).toEqual([{ path: ["Name"], before: "Reset", after: "墙 [{" }]);
  }
});

test("a property named __proto__ is served like any other", async () => {
  await server.commit("house", [{ op: "setProperty", id: wall, pset: "__proto__", name: "__proto__", value: "x" }]);
  expect(JSON.stringify((await server.entity("house", wall)).properties)).toContain('"__proto__":{"__proto__":"x"}');
});

test("pages add up to the whole list", async () => {
  await server.commit("house", rename("Paged"));
  for (const [path, list, schema] of [
    ["/v1/models/house/commits?after=0", "commits", commitList],
    ["/v1/models/house/entities?type=IfcWall", "entities", entityList],
    ["/v1/models/flawed/findings?severity=error", "findings", findingList],
  ] as const) {
    const whole = await get(path);
    schema.parse(whole);
    expect([whole.next, whole[list].length > 1]).toEqual([undefined, true]);
    expect(await pages(`${path.replace("after=0", "")}&limit=1`, list)).toEqual(whole[list]);
  }
});

test("a long history comes whole and in order", async () => {
  await Promise.all(Array.from({ length: 120 }, (_, index) => server.commit("house", rename(`Name ${index}`))));
  const { revision } = await get("/v1/models/house");
  const { commits } = await get("/v1/models/house/commits?after=2");
  expect(commits.map((one) => one.revision)).toEqual(Array.from({ length: revision - 2 }, (_, index) => index + 3));
});

test("duplicate and malformed GlobalIds, and resources, have keys that routes take", async () => {
  const entities = await server.entities("flawed", "IfcElement");
  expect(entities.map(({ attributes }) => attributes.Name).sort()).toEqual(["First", "Second", "Third"]);
  for (const entity of entities) expect(await server.entity("flawed", entity.key)).toEqual(entity);
  expect((await get(`/v1/models/flawed/entities/${TWICE}`)).globalId).toBe(TWICE);
  expect((await server.entity("flawed", "#4")).attributes.Coordinates).toEqual([0, 1, 2]);
  expect((await get("/v1/models/flawed/entities/#4")).detail).toContain("%23");
});

test("findings are filtered by entity", async () => {
  const { findings } = await get("/v1/models/flawed/findings?entity=%233");
  expect(new Set(findings.map(({ instance }) => instance))).toEqual(new Set([3]));
  expect((await get("/v1/models/flawed/findings?entity=missing")).status).toBe(404);
});

test("a commit of 25,000 ops fits the default limits", async () => {
  const ops = Array.from({ length: 25_000 }, (_, index) => rename(`Name ${index}`)[0]);
  expect((await server.commit("house", ops)).status).toBe(201);
  expect((await server.entity("house", wall)).attributes.Name).toBe("Name 24999");
});
