import { readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { readStep } from "#formats";
import { findSchema } from "#schema";
import { modelPath, startServer } from "../support/server.ts";
import { loadModel, modelFile, runChecker } from "../support/shared.ts";

const server = await startServer();
afterAll(() => server.stop());

/** Counted by Python's XML parser: the elements that are named after the class and are no reference. */
const COUNTS = `
import collections, gzip, json, sys, zipfile, xml.etree.ElementTree as tree
def count(path):
    if path.endswith("zip"):
        archive = zipfile.ZipFile(path)
        file = archive.open(archive.namelist()[0])
    else:
        file = (gzip.open if path.endswith("gz") else open)(path, "rb")
    found = collections.Counter()
    for _, element in tree.iterparse(file):
        if "ref" not in element.attrib:
            name = element.get("{http://www.w3.org/2001/XMLSchema-instance}type") or element.tag
            found[name.split("}")[-1].split(":")[-1].upper()] += 1
        element.clear()
    return found
print(json.dumps(count(sys.argv[1])))`;

/** By GlobalId, as IfcOpenShell reads them. */
const ENTITIES = `
import json, sys, ifcopenshell, ifcopenshell.util.element as element
def rounded(value):
    return float("%.10g" % value) if isinstance(value, float) else value
def properties(entity):
    if not entity.is_a("IfcObjectDefinition"): return {}
    return {f"{name}.{key}": rounded(value)
            for name, values in element.get_psets(entity).items() for key, value in values.items() if key != "id"}
files = [ifcopenshell.open(path) for path in sys.argv[1:]]
print(json.dumps([{e.GlobalId: [e.is_a(), e.Name, properties(e)] for e in file.by_type("IfcRoot")} for file in files]))`;

const python = async (script, files) => JSON.parse(await runChecker("ifc-python", [Buffer.from(script), ...files]));

test.each([
  "xml/ahu-ifc4.ifcxml.gz",
  "xml/four-walls-revit2014-ifc2x3.ifcxml",
  "xml/kitchen-cabinets-ifc4.ifcxml",
  "large/usecase5-ifc4-xml.ifczip",
])("%s imports with all its instances", { timeout: 90_000 }, async (name) => {
  await server.importModel(name, readFileSync(modelFile(name)));
  const file = readStep(await server.exportModel(name));
  const inXml = await python(COUNTS, [modelFile(name)]);
  const held = file.keywords.map((keyword, kind) => [keyword, file.keywordOf.filter((each) => each === kind).length]);
  // An attribute's element need not name its class, so the model may hold more of a class than were counted.
  expect(held.filter(([keyword, count]) => count < inXml[keyword])).toEqual([]);
  const classes = Object.keys(inXml).filter((keyword) => findSchema(file.schemaName)?.findClass(keyword));
  expect(classes.length).toBeGreaterThan(10);
  expect(file.keywords).toEqual(expect.arrayContaining(classes));
  expect(file.problems()).toEqual([]);
});

test.each([
  ["xml/ahu-ifc4.ifcxml.gz", "mep/ahu-revit-ifc4.ifc"],
  ["xml/four-walls-revit2014-ifc2x3.ifcxml", "xml/four-walls-revit2014-ifc2x3.ifczip"],
])("%s agrees with %s on classes, names and properties", async (xml, step) => {
  const [ours, twin] = await python(ENTITIES, [await loadModel(xml), await loadModel(step)]);
  const both = Object.keys(ours).filter((key) => key in twin);
  expect(both.length).toBeGreaterThan(0.98 * Object.keys(twin).length);
  expect(both.filter((key) => Object.keys(twin[key][2]).length > 0).length).toBeGreaterThan(4);
  for (const key of both) expect.soft(ours[key], key).toEqual(twin[key]);
});

test("an ifcXML model is edited, pushed and validated", async () => {
  const bytes = readFileSync(modelFile("xml/four-walls-revit2014-ifc2x3.ifcxml"));
  await server.importModel("walls", bytes);
  const [first] = await server.entities("walls", "IfcWall");
  const { globalId } = first;
  const name = (await server.entity("walls", globalId)).attributes.Name;
  expect((await server.commit("walls", [{ op: "set", id: globalId, attribute: "Tag", value: "t" }])).status).toBe(201);
  const body = bytes.toString().replace(`<Name>${name}</Name>`, "<Name>Pushed</Name>");
  expect(body).toContain("Pushed");
  expect((await server.call("POST", `${modelPath("walls")}/pushes?base=1`, { body })).status).toBe(201);
  expect((await server.entity("walls", globalId)).attributes).toMatchObject({ Name: "Pushed", Tag: "t" });
  expect((await server.call("GET", `${modelPath("walls")}/findings`)).status).toBe(200);
});

test("a refused file leaves no model", async () => {
  const body = '<!DOCTYPE ifcXML [<!ENTITY a SYSTEM "a.txt">]><ifcXML>&a;</ifcXML>';
  const answer = await server.call("PUT", modelPath("refused"), { body });
  expect(answer.body).toMatchObject({ code: "unreadable-file", detail: expect.stringContaining("DOCTYPE") });
  expect((await server.call("GET", modelPath("refused"))).status).toBe(404);
});
