import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { findSchema } from "#schema";
import { readExpress } from "../../packages/schema/generator/express.ts";
import { releaseTable } from "../../packages/schema/generator/release.ts";
import { readTemplates } from "../../packages/schema/generator/templates.ts";

const source = (path) => readFileSync(new URL(`../../../shared/data/schemas/${path}`, import.meta.url));
const express = (name) => readExpress(source(`express/${name}.exp`).toString("latin1"));
const table = (name) =>
  JSON.parse(readFileSync(new URL(`../../packages/schema/src/tables/${name}.json`, import.meta.url), "utf8"));

test.each([
  ["IFC2X3", "IFC2X3_TC1", "Pset_IFC2X3.ifc", 653, 327, 317],
  ["IFC4", "IFC4_ADD2_TC1", "Pset_IFC4_ADD2.ifc.gz", 776, 397, 513],
  ["IFC4X3", "IFC4X3_ADD2", "Pset_IFC4X3.ifc.gz", 876, 436, 760],
])("the tables of %s are what the generator makes", (name, release, psets, classes, types, sets) => {
  const generated = express(release);
  expect(table(name)).toEqual(generated);
  const bytes = source(`psets/${psets}`);
  const templates = readTemplates(psets.endsWith(".gz") ? gunzipSync(bytes) : bytes, generated);
  expect(table(`${name}-templates`)).toEqual({ templates });
  expect([generated.classes.length, generated.types.length, templates.length]).toEqual([classes, types, sets]);

  const schema = findSchema(name);
  const built = templates.map((row) => schema.findTemplate(row.name));
  const named = built.flatMap(({ appliesTo, properties }) => [...appliesTo, ...properties.values()]);
  expect(named.filter(({ className }) => !className || !schema.findClass(className))).toEqual([]);
});

test("the first release of IFC4 is what the generator makes", () => {
  expect(table("IFC4-first-release")).toEqual(releaseTable(express("IFC4"), express("IFC4_ADD2_TC1")));
});
