import { join } from "node:path";
import { expect, test } from "vitest";
import { readStep, writeIfcXml, xmlToStep } from "#formats";
import { ModelState } from "#model";
import { checkFile } from "#validation";
import { AWKWARD_IFC4 } from "../support/cases/xml-cases.ts";
import { smallModel } from "../support/models/small-model.ts";
import { loadModel, modelFile, runChecker, SHARED, STEP_MODELS } from "../support/shared.ts";
import { xsdErrors } from "../support/xsd.ts";

const XSD = { IFC2X3: "IFC2X3.xsd", IFC4: "IFC4_ADD2_TC1.xsd" };
const errorsOf = (xml, schema) => xsdErrors(xml, join(SHARED, "data/schemas/ifcxml", XSD[schema]));
const xmlOf = (step) => Buffer.concat([...writeIfcXml(readStep(Buffer.from(step)))]);

/** IfcOpenShell drops bytes past ASCII, which ifcsync reads. Escaped, they reach it too. */
async function original(name) {
  if (!name.includes("raw-latin1")) return modelFile(name);
  const text = Buffer.from(await loadModel(name)).toString("latin1");
  return Buffer.from(text.replace(/[\x80-\xff]/g, (byte) => `\\X\\${byte.charCodeAt(0).toString(16).toUpperCase()}`));
}

const valid: { name: string; schema: string }[] = [];
// libxml2 takes minutes on the large models. LARGE_MODELS=1 adds them.
for (const name of STEP_MODELS.filter((each) => process.env.LARGE_MODELS || !each.startsWith("large"))) {
  const state = ModelState.open(readStep(await loadModel(name)));
  const faulty = checkFile(state).some(({ kind, severity }) => kind === "schema" && severity === "error");
  if (!faulty) valid.push({ name, schema: state.schema.name });
}

/** Models with schema errors that the trip mends. All others, valid or not, must come back the same. */
const MENDED = [
  // IFCREAL(0) comes back as IFCREAL(0.).
  "revisions/boiler-revit-rev2.ifc",
  // Instances that are an attribute short come back with it unset, and IfcOpenShell drops the original's raw text.
  "text/raw-utf8-classification-ifc4.ifc",
];

test.each(STEP_MODELS.filter((name) => !MENDED.includes(name)))(
  "%s is the same to IfcOpenShell after a trip through ifcXML",
  async (name) => {
    const step = await xmlToStep(xmlOf(await loadModel(name)), { maxBytes: 2 ** 31 });
    expect(await runChecker("ifc-same", [await original(name), step])).toMatch(/^same/);
  },
);

test.each(["IFC2X3", "IFC4"] as const)("libxml2 finds the XML of each valid %s model valid", async (schema) => {
  const models = valid.filter((model) => model.schema === schema);
  expect(models.length).toBeGreaterThan(2);
  const small = xmlOf(smallModel(schema, schema === "IFC4" ? AWKWARD_IFC4 : []));
  const real = await Promise.all(models.map(async ({ name }) => xmlOf(await loadModel(name))));
  const spoiled = small.toString().replace(/\belement\b/, "jester");
  const errors = await errorsOf([spoiled, small, ...real], schema);
  expect(errors.slice(0, 10)).toEqual([expect.stringMatching(/^0\.xml.*jester/), "0.xml fails to validate"]);
});
