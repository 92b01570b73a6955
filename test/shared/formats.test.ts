import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { parseValue, readStep, refsIn, sameValue, Typed, writeInstance, writeValue } from "#formats";
import { exampleBuilding, stepFile } from "../support/models/building.ts";
import { loadModel, runChecker, SHARED, STEP_MODELS } from "../support/shared.ts";

const sources = readFileSync(join(SHARED, "data/SOURCES.md"), "utf8").split("\n");
const folder = mkdtempSync(join(tmpdir(), "ifcsync-formats-"));
afterAll(() => rmSync(folder, { recursive: true }));

const tool = (name, ...args) => execFileSync(join(SHARED, "tools", name), args, { encoding: "utf8" });

function saved(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

test.each(STEP_MODELS)("%s is indexed, decoded and written back", async (name) => {
  const bytes = await loadModel(name);
  const file = readStep(bytes);
  const listed = sources.find((line) => line.startsWith(`| \`${name}\``)).split("|")[7];
  expect(file.count).toBe(Number(listed.replaceAll(",", "")));
  expect(Buffer.concat(file.write(new Map())).equals(bytes)).toBe(true);

  let edges = 0;
  const changed = [];
  for (let row = 0; row < file.count; row++) {
    const args = file.args(row);
    for (const arg of args) edges += new Set(refsIn(arg).filter((id) => file.rowOf(id) >= 0)).size;
    if (!sameValue(parseValue(writeValue(args)), args)) changed.push(file.ids[row]);
  }
  expect(changed).toEqual([]);
  expect(file.edgeSource.length).toBe(edges);
});

test.each([
  "architecture/fzk-haus-archicad20-ifc4.ifc.gz",
  "text/chinese-demo-revit2020-ifc2x3.ifc",
  "text/japanese-sjis-vectorworks2013-ifc2x3.ifc",
  "text/russian-house-renga-ifc2x3.ifc.gz",
])("%s, with every instance written afresh, is the same to IfcOpenShell", async (name) => {
  const file = readStep(await loadModel(name));
  const afresh = (id, row) => [id, writeInstance(id, file.keywords[file.keywordOf[row]], file.args(row))];
  const rewritten = Buffer.concat(file.write(new Map(Array.from(file.ids, afresh))));
  expect(await runChecker("ifc-same", [file.bytes, rewritten])).toMatch(/^same/);
});

test("IfcOpenShell reads written text and reals as they were meant", () => {
  const texts = [
    "墙𠀋",
    "é§",
    "it's",
    "''",
    "C:\\S\\",
    "\\X2\\0041\\X0\\",
    "a\r\n\tb\x01\x7f\x85",
    "😀\\😀'",
    "/* */;#1",
  ];
  const reals = [0, -0, 1e-7, 1e21, 0.1 + 0.2, Number.MAX_VALUE, -1.5e-300];
  const values = [
    ...texts.map((text) => new Typed("IFCTEXT", text)),
    ...reals.map((real) => new Typed("IFCREAL", real)),
  ];
  const lines = values.map(
    (value, at) => `${writeInstance(at + 1, "IFCPROPERTYSINGLEVALUE", ["p", null, value, null])}`,
  );
  const script = `
import ifcopenshell, json, sys
model = ifcopenshell.open(sys.argv[1])
print(json.dumps([model.by_id(n + 1).NominalValue.wrappedValue for n in range(${values.length})]))`;
  const read = tool("ifc-python", "-c", script, saved("values.ifc", stepFile("IFC4", lines)));
  expect(JSON.parse(read)).toEqual([...texts, ...reals]);
});

test("IfcOpenShell finds nothing wrong with the example building", async () => {
  expect(await runChecker("ifc-findings", [exampleBuilding()])).toBe("");
});
