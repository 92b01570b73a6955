import { isDeepStrictEqual } from "node:util";
import { parse } from "csv-parse/sync";
import { parquetMetadata, parquetReadObjects } from "hyparquet";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { unescapeCsvText } from "#formats";
import { buildTable, parseTable, TableReader } from "#query";
import { crowdedModel } from "../support/models/crowded-model.ts";
import { entity, facet, idsText, specification } from "../support/models/ids-text.ts";
import { guid } from "../support/models/small-model.ts";
import { doorsModel } from "../support/models/table-models.ts";
import { natsForTest, rename } from "../support/nodes.ts";
import { startServer, type TestServer } from "../support/server.ts";

const label = (text: string) => `IFCLABEL('${text}'),$`;
const cost = (amount: number) => `IFCMONETARYMEASURE(${amount}.),$`;
const METRIC = doorsModel("millimetres", [
  { name: "D10", width: 900, supply: { Cost: cost(10), Gap: "IFCLENGTHMEASURE(2.),#8", Note: label("=1+1") } },
  { name: "D2", width: 1000, level: 2, supply: { Cost: cost(5), Gap: "IFCLENGTHMEASURE(5.),$", Note: label("007") } },
  { name: "D3", supply: { Leaves: "IFCINTEGER(2),$", Glazed: "IFCBOOLEAN(.T.),$", Note: label('a;-b,"c"') } },
]);
const IMPERIAL = doorsModel("feet", [{ name: "F1", width: 3, supply: { Cost: cost(7), Finish: label("Oak") } }]);
const PROJECT = "/v1/projects/Campus";

let server: TestServer;
let copies = 0;
beforeAll(async () => {
  server = await startServer();
  await importCampus(server);
});
afterAll(() => server.stop());

async function importCampus(node: TestServer) {
  await node.call("PUT", "/v1/models/east?project=Campus", { body: METRIC });
  await node.call("PUT", "/v1/models/west?project=Campus", { body: IMPERIAL });
}
async function ownModel() {
  const name = `copy${++copies}`;
  await server.importModel(name, METRIC);
  async function commit(...ops: unknown[]) {
    expect((await server.commit(name, ops.flat())).status).toBe(201);
  }
  return { path: `/v1/models/${name}`, commit };
}
const ask = (request: object, path = "/v1/models/east", format = "json", node = server) =>
  node.call("POST", `${path}/tables?format=${format}`, { body: { where: "IfcDoor", ...request } });
const table = async (request: object, path?: string) => (await ask(request, path)).body;
const cellsOf = ({ rows }) => rows.map(({ cells }) => cells);
const fileOf = (bytes: Buffer) => new Uint8Array(bytes).buffer;
const setProperty = (door: string, name: string, value: unknown, pset = "Supply") => ({
  op: "setProperty",
  id: guid(door),
  pset,
  name,
  value,
});

test("a table has cells, terms, groups and totals, also by a path that is no column", async () => {
  const columns = ["Name", "OverallWidth", "Pset_DoorCommon.FireRating", "Supply.Leaves", "OperationType", "class"];
  const made = await table({ columns, groupBy: "container.Name", sort: "Name" });
  expect(made.rows).toEqual([
    { model: "east", key: guid("D3"), cells: ["D3", null, "EI30", 2, null, "IfcDoor"] },
    { model: "east", key: guid("D10"), cells: ["D10", 900, "EI30", null, null, "IfcDoor"] },
    { model: "east", key: guid("D2"), cells: ["D2", 1000, "EI30", null, null, "IfcDoor"] },
  ]);
  expect(made.groups).toEqual([
    { values: ["Level 1"], count: 2, totals: [null, 900, null, 2, null, null] },
    { values: ["Level 2"], count: 1, totals: [null, 1000, null, null, null, null] },
  ]);
  expect(made.total).toEqual({ count: 3, totals: [null, 1900, null, 2, null, null] });
  expect(made.terms).toEqual([
    { type: "text", editable: true },
    { type: "number", unit: "mm", editable: true },
    { type: "text", editable: true },
    { type: "integer", editable: true },
    { type: "text", options: expect.arrayContaining(["SINGLE_SWING_LEFT"]), editable: true },
    { type: "text", editable: false },
  ]);
  expect(made.warnings).toBeUndefined();
});

test("a column is in one unit, whatever its models and properties are in", async () => {
  const request = { columns: ["OverallWidth", "Supply.Gap"], sort: "-OverallWidth" };
  const si = await table(request, PROJECT);
  expect(si.revisions).toEqual({ east: 1, west: 1 });
  expect(si.terms.map(({ unit }) => unit)).toEqual(["m", "m"]);
  expect(cellsOf(si).flat()).toEqual([1, 0.005, 0.9144, null, 0.9, 0.02, null, null]);
  const first = await table({ ...request, units: "model" }, PROJECT);
  expect(cellsOf(first).flat()).toEqual([1000, 5, 914.4, null, 900, 20, null, null]);
  const feet = await table(request, "/v1/models/west");
  expect([feet.terms[0].unit, feet.total.totals[0]]).toEqual(["ft", 3]);
});

test("numbers that cannot be converted are text, out of the total, and warned of", async () => {
  const made = await table({ columns: ["Supply.Cost"] }, PROJECT);
  expect(cellsOf(made).flat()).toEqual([10, 5, null, "7 USD"]);
  expect([made.terms[0].unit, made.total.totals]).toEqual(["EUR", [15]]);
  expect(made.warnings).toEqual([expect.stringContaining("numbers in EUR, and 1 in USD")]);
});

test.each([
  ["Nmae", "Name"],
  ["type.Nmae", "Name"],
  ["Supply.Cots", "Supply.Cost"],
  ["Suply.Cost", "Supply.Cost"],
  ["Pset_DoorCommon.AcousticRatng", "Pset_DoorCommon.AcousticRating"],
  ["type.Pset_DoorComon.FireRating.0", "type.Pset_DoorCommon.FireRating"],
  ["contaner.Name", "container"],
])("the misspelt column %s is not silently empty", async (column, meant) => {
  for (const request of [{ columns: [column] }, { columns: ["Name"], sort: column }]) {
    const answer = await table(request);
    expect(answer.detail ?? answer.warnings.join()).toMatch(new RegExp(`Did you mean .*${meant}`));
  }
});

test("a column that is right and empty, or that only one model has, gets no warning", async () => {
  const columns = ["Description", "Pset_DoorCommon.IsExternal", "Supply.Finish", "type.Description", "material.Name"];
  const made = await table({ columns }, PROJECT);
  expect(made.warnings).toBeUndefined();
  expect(made.terms[1].type).toBe("boolean");
});

test("a table at an earlier revision, and the rows that changed since one", async () => {
  const { path, commit } = await ownModel();
  const request = { where: "IfcDoor, Name!=Gone", columns: ["Name", "container.Name"] };
  await table(request, path);
  await commit(rename(guid("D2"), "New"));
  expect(cellsOf(await table({ ...request, at: "1" }, path))[1]).toEqual(["D2", "Level 2"]);
  const renamed = await table({ ...request, since: 1 }, path);
  expect([cellsOf(renamed), renamed.removed, renamed.total]).toEqual([[["New", "Level 2"]], [], undefined]);

  await commit(rename(guid("L2"), "Roof"), rename(guid("D3"), "Gone"), { op: "delete", id: guid("D10") });
  for (const restart of [false, true]) {
    if (restart) await server.restart();
    const later = await table({ ...request, since: 2 }, path);
    expect(cellsOf(later)).toEqual([["New", "Roof"]]);
    expect(later.removed).toEqual(expect.arrayContaining([guid("D3"), guid("D10")]));
    expect(later.removed).not.toContain(guid("D2"));
    expect((await table({ ...request, since: 3 }, path)).rows).toEqual([]);
  }
  expect((await ask({ ...request, since: 4 }, path)).status).toBe(404);
  expect((await ask({ ...request, since: 1 }, PROJECT)).status).toBe(400);
});

test("a table that is read while commits land is that of the last of them", async () => {
  await server.importModel("busy", crowdedModel(1000));
  const request = { where: "IfcWall, Name!=Gone", columns: ["Name", "container.Name"], units: "model" as const };
  const wall = (id: number) => String(id).padStart(22, "0");
  const reader = new TableReader((await server.store.model("busy")).queries, parseTable(request));
  const edits = [
    [...rename(wall(10), "First"), ...rename(wall(11), "Gone"), { op: "delete", id: wall(1009) }],
    [
      { op: "create", type: "IfcWall", container: wall(3) },
      { op: "delete", id: wall(12) },
    ],
  ];
  let steps = 0;
  for (const _ of reader.readAll()) await server.commit("busy", rename(wall(20), `Step ${++steps}`));
  for (const ops of edits) expect((await server.commit("busy", ops)).status).toBe(201);
  const made = buildTable([reader.finish("busy")], request);
  expect([steps > 5, made.rows.length]).toEqual([true, 998]);
  expect(made).toEqual(await table(request, "/v1/models/busy"));
});

test("a project's table may be of some of its models", async () => {
  const request = { columns: ["Name"], models: ["west"] };
  expect(cellsOf(await table(request, PROJECT))).toEqual([["F1"]]);
  expect((await table({ ...request, models: ["wets"] }, PROJECT)).detail).toContain("Did you mean west?");
});

test("cells that break a rule are marked, and the marks follow rules and edits", async () => {
  const { path, commit } = await ownModel();
  const request = { columns: ["Name", "Supply.Note", "Supply.Cost"], marks: true };
  const marked = ({ rows }) => rows.flatMap(({ key, marks = [] }) => marks.map(({ column }) => [key, column]));
  expect(marked(await table(request, path))).toEqual([]);
  const ids = idsText(specification(entity("IFCDOOR"), facet("property", { propertySet: "Supply", baseName: "Cost" })));
  await server.call("PUT", `${path}/rules/ids/costs.ids`, { body: ids });
  expect(marked(await table({ ...request, since: 1 }, path))).toEqual([[guid("D3"), 2]]);
  await commit(setProperty("D3", "Cost", 4));
  const mended = await table({ ...request, since: 2 }, path);
  expect([cellsOf(mended).length, marked(mended)]).toEqual([1, []]);
  expect(marked(await table({ ...request, at: "2" }, path))).toEqual([[guid("D3"), 2]]);
});

test("a wrong value in a standard set marks its cell", async () => {
  await server.importModel("wrong", String(METRIC).replace("IFCLABEL('EI30')", "IFCREAL(30.)"));
  const columns = ["Name", "Pset_DoorCommon.IsExternal", "Pset_DoorCommon.FireRating"];
  const { rows } = await table({ columns, marks: true }, "/v1/models/wrong");
  expect(rows[0].marks).toEqual([{ column: 2, severity: "warning", message: expect.stringContaining("FireRating") }]);
});

test("CSV keeps text as text, and Parquet keeps types", async () => {
  const request = { columns: ["OverallWidth", "Supply.Note", "Supply.Leaves", "Supply.Glazed"] };
  const csv = await ask(request, undefined, "csv");
  expect(csv.headers.get("content-disposition")).toContain("east.csv");
  const lines: string[][] = parse(csv.bytes, { bom: true });
  expect(lines).toEqual([
    ["GlobalId", "OverallWidth [mm]", "Supply.Note", "Supply.Leaves", "Supply.Glazed"],
    [guid("D10"), "900", "'=1+1", "", ""],
    [guid("D2"), "1000", "007", "", ""],
    [guid("D3"), "", `a;'-b,"c"`, "2", "TRUE"],
  ]);
  expect(lines.slice(1).map((line) => unescapeCsvText(line[2]))).toEqual(["=1+1", "007", 'a;-b,"c"']);

  const file = fileOf((await ask(request, PROJECT, "parquet")).bytes);
  expect((await parquetReadObjects({ file })).map(Object.values)).toEqual([
    [guid("D10"), 0.9, "=1+1", null, null, "east"],
    [guid("D2"), 1, "007", null, null, "east"],
    [guid("D3"), null, 'a;-b,"c"', 2n, true, "east"],
    [guid("F1"), 0.9144, null, null, null, "west"],
  ]);
  expect(parquetMetadata(file).key_value_metadata?.[0].value).toBe('{"east":1,"west":1}');
  const none = fileOf((await ask({ ...request, where: "IfcWall" }, PROJECT, "parquet")).bytes);
  expect(await parquetReadObjects({ file: none })).toEqual([]);
});

test("a table past the limit of cells is refused", async () => {
  await server.importModel("crowd", crowdedModel(25_001));
  const { status, body } = await ask({ where: "IfcWall", columns: Array(200).fill("Name") }, "/v1/models/crowd");
  expect([status, body.detail]).toEqual([413, expect.stringContaining("5000000 cells")]);
});

const records = ({ columns, rows }) =>
  rows.map((row) => Object.fromEntries(columns.map(({ name }, at) => [name, row[at]])));
const flat = async (path: string, name: string, query = "") =>
  records((await server.call("GET", `${path}/tables/${name}?${query}`)).body);

test("flat tables list a project's elements and properties in SI units", async () => {
  expect((await flat(PROJECT, "elements")).at(-1)).toMatchObject({
    ...{ model: "west", revision: 1, key: guid("F1"), change: "added", class: "IfcDoor", name: "F1" },
    ...{ type_key: guid("Plain"), type_name: "Plain", container_key: guid("L1"), storey: "Level 1" },
  });
  const properties = await flat(PROJECT, "properties");
  const ofDoor = properties.filter(({ key }) => key === guid("D10"));
  expect(ofDoor.map((row) => [row.property, row.inherited, row.text ?? row.number, row.unit])).toEqual([
    ["FireRating", true, "EI30", null],
    ["Cost", false, 10, "EUR"],
    ["Gap", false, 0.02, "m"],
    ["Note", false, "=1+1", null],
  ]);
  const file = fileOf((await server.call("GET", `${PROJECT}/tables/properties?format=parquet`)).bytes);
  expect(await parquetReadObjects({ file })).toEqual(properties.map((row) => ({ ...row, revision: 1n })));

  const since = `since=${encodeURIComponent('{"east":1,"north":7}')}`;
  const changes = await flat(PROJECT, "elements", since);
  expect(changes.filter(({ model }) => model !== "west")).toMatchObject([
    { model: "north", key: null, change: "deleted" },
  ]);
  expect(changes).toHaveLength(5);
});

test("a warehouse that applies the changes since any revision has the whole table, after a restart too", async () => {
  const { path, commit } = await ownModel();
  await flat(path, "elements");
  await commit(setProperty("D3", "Leaves", 1), setProperty("Plain", "FireRating", "EI60", "Pset_DoorCommon"));
  await commit({ op: "removeProperty", id: guid("D2"), pset: "Supply", name: "Cost" }, rename(guid("L1"), "Ground"));
  await commit({ op: "delete", id: guid("D10") }, { op: "create", type: "IfcDoor", container: guid("L2") });
  const apply = (held: Map<string, unknown>, rows) => {
    for (const { change, revision: _, ...row } of rows) {
      const key = [row.key, row.set, row.property].join();
      expect(held.has(key)).toBe(change !== "added");
      expect(isDeepStrictEqual(held.get(key), row)).toBe(change === "deleted");
      if (change === "deleted") held.delete(key);
      else held.set(key, row);
    }
    return held;
  };
  for (const restart of [false, true]) {
    if (restart) await server.restart();
    for (const name of ["elements", "properties"]) {
      const whole = (at: number) => flat(path, name, `at=${at}`).then((rows) => apply(new Map(), rows));
      for (const since of [1, 2, 3, 4]) {
        expect(apply(await whole(since), await flat(path, name, `since=${since}`))).toEqual(await whole(4));
      }
      expect(apply(await whole(1), await flat(path, name, "since=1&at=3"))).toEqual(await whole(3));
    }
  }
  expect((await flat(path, "elements", "since=3")).map(({ change }) => change).sort()).toEqual(["added", "deleted"]);
});

test("on NATS, a node that does not own a model gives the same tables", async () => {
  const { url } = await natsForTest();
  const nodes = [await startServer({ nats: url, only: "sync" }), await startServer({ nats: url, only: "sync" })];
  for (const node of nodes) onTestFinished(() => node.stop());
  await importCampus(nodes[0]);
  const request = { columns: ["Name", "OverallWidth"], sort: "Name", marks: true };
  const answersOf = async (node: TestServer) => [
    (await ask(request, PROJECT, "json", node)).body,
    (await ask(request, "/v1/models/east", "json", node)).body,
    (await ask(request, PROJECT, "parquet", node)).bytes,
    (await node.call("GET", `${PROJECT}/tables/properties?format=csv`)).bytes,
  ];
  const expected = await answersOf(server);
  expect(expected[0].rows).toHaveLength(4);
  for (const node of nodes) expect(await answersOf(node)).toEqual(expected);
  await vi.waitFor(() => expect(nodes[0].store.loadedModels + nodes[1].store.loadedModels).toBe(2), 60_000);
});
