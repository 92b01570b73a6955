import { expect, test } from "vitest";
import { readStep } from "#formats";
import { globalIdOf, ModelState } from "#model";
import { parsePath, parseQuery, QueryIndex } from "#query";
import { loadModel, modelFile, runChecker, STEP_MODELS } from "../support/shared.ts";

/** IfcOpenShell takes about a millisecond to read an element's properties, so most filters get one class of about this size. */
const FEW = 60;

const quoted = (value) => `"${String(value).replaceAll('"', '\\"')}"`;
const isPlain = (value) => typeof value === "string" && /^[^\\"/\n]+$/.test(value) && !value.includes("\ufffd");

/** Queries of every kind, with names and values that the model has. */
function queriesFor(index: QueryIndex): string[] {
  const { state } = index;
  const products = index.select(parseQuery("IfcProduct, ! IfcSpatialStructureElement"));
  const valuesOf = (path, ids = products) => ids.flatMap((id) => index.reader(parsePath(path))(id).value ?? []);
  const classes = valuesOf("class");
  const sizeOf = (name) => index.select(parseQuery(name)).length;
  const distance = (name) => Math.abs(Math.log(sizeOf(name) / FEW)) + (/Opening|Annotation|Port/.test(name) ? 3 : 0);
  const [some = "IfcWall", other = some] = [...new Set(classes)].sort((a, b) => distance(a) - distance(b));
  const ids = index.select(parseQuery(some));
  const middle = (values) => values[values.length >> 1];
  const textAt = (path, among = ids) => middle(valuesOf(path, among).filter(isPlain)) ?? "none";
  const [name, globalId] = [textAt("Name"), middle(valuesOf("GlobalId", ids)) ?? "0".repeat(22)];
  const start = (text) =>
    `/${[...text]
      .slice(0, 3)
      .join("")
      .replace(/[^\p{L}\p{N}]/gu, ".")}/`;
  // Of an element's or a type's sets of one name, IfcOpenShell reads only the first: see the last difference below.
  const repeated = new Set(
    ids.flatMap((id) => {
      const sets = state.entity(`#${id}`).propertySets;
      return sets
        .filter((set) => sets.find((each) => each.name === set.name && each.origin === set.origin) !== set)
        .map((set) => set.name);
    }),
  );
  const properties = (state.entity(`#${middle(ids)}`)?.propertySets ?? [])
    .flatMap((set) => set.properties.map((property) => ({ ...property, set: set.name })))
    .filter((property) => isPlain(property.set) && !repeated.has(property.set) && isPlain(property.name));
  const property = (test, otherwise) => {
    const found = middle(properties.filter(({ value }) => test(value)));
    return [
      found ? `${quoted(found.set)}.${quoted(found.name)}` : "Pset_WallCommon.Reference",
      found?.value ?? otherwise,
    ];
  };
  const [text, word] = property(isPlain, "none");
  const [measure, number] = property((value) => typeof value === "number" && value !== 0, 1);
  const [flag] = property((value) => typeof value === "boolean", true);
  const storey = textAt("storey.Name", products.slice(0, 500));
  // IfcOpenShell fails where it matches a pattern against a set without a name.
  const hasNamelessSet = sizeOf("IfcPropertySetDefinition, Name=NULL") > 0;
  const filters = [
    ...[`Name=${quoted(name)}`, `Name!=${quoted(name)}`, `Name*=${quoted([...name].slice(1, 4).join(""))}`, "Name!*=a"],
    ...[`Name=${start(name)}`, "Description=NULL", "ObjectType!=NULL", `GlobalId=${quoted(globalId)}`],
    ...[`PredefinedType=${quoted(textAt("predefined_type"))}`, "PredefinedType=NULL"],
    ...[`${text}=${quoted(word)}`, `${text}!=${quoted(word)}`, `${text}=NULL`, `${flag}=TRUE`, `${flag}=FALSE`],
    ...[">", ">=", "<", "="].map((operator) => `${measure}${operator}${quoted(number)}`),
    ...(hasNamelessSet ? [] : ["/Pset_.*Common/.IsExternal=TRUE", "/.*Quantities/./.*Length/>1"]),
    `query:${quoted(text)}=${quoted(word)}`,
    ...[`type=${quoted(textAt("type.Name"))}`, `type=${start(textAt("type.Name"))}`],
    ...[`material=${quoted(textAt("materials.Name"))}`, "material=/.*[Cc]on.*/", "classification=/./"],
    ...[`location=${quoted(textAt("container.Name"))}`, `location!=${quoted(storey)}`, "group=/./"],
    ...[`query:"type.Name"=${quoted(textAt("type.Name"))}`, `query:"storey.Name"=${quoted(storey)}`],
    ...['query:"materials.count">1', `query:"material.Name"=${quoted(textAt("material.Name"))}`],
    ...['query:"parent.class"=IfcBuildingStorey', 'query:z>"0.123"', `query:class=${some}`],
  ];
  return [
    ...["IfcElement", "IfcTypeProduct", "IfcElement, ! IfcWall, ! IfcOpeningElement", `${some}, ${other}`],
    ...[globalId, `${some}, ! ${globalId}`, `Name=${quoted(name)}`, `${some}, parent=${quoted(storey)}`],
    `IfcSpatialStructureElement, location=${quoted(textAt("building.Name"))}`,
    `IfcDoor, OverallWidth>"0.8" + IfcSlab, PredefinedType=FLOOR + ${other}, Name=/.*1/`,
    ...filters.map((filter) => `${some}, ${filter}`),
  ];
}

test.each(STEP_MODELS)("queries select what IfcOpenShell selects in %s", async (name) => {
  const index = new QueryIndex(ModelState.open(readStep(await loadModel(name))));
  const queries = queriesFor(index);
  const lines = (await runChecker("ifc-select", [modelFile(name)], queries)).trim().split("\n");
  const theirs: string[][] = lines.map((line) => JSON.parse(line).ids);
  const differences = queries.flatMap((text, at) => {
    const ours = index.select(parseQuery(text)).map((id) => globalIdOf(index.state.graph, id));
    return ours.sort().join() === theirs[at].join() ? [] : [`${text}: ${ours.length}, not ${theirs[at].length}`];
  });
  expect(differences).toEqual([]);
  expect(new Set(queries).size).toBeGreaterThanOrEqual(40);
  // One model is a library of classifications, and has no products to find.
  const hasProducts = index.select(parseQuery("IfcProduct")).length > 0;
  expect(theirs.filter((ids) => ids.length > 0).length).toBeGreaterThanOrEqual(hasProducts ? 13 : 0);
});

/** A query that means something else here on purpose, one that makes IfcOpenShell select the same, and the reason. */
const DIFFERENCES = [
  ['IfcDoor, type!="0762 x 2032mm"', 'IfcDoor, query:"type.Name"!="0762 x 2032mm"', "it passes every element"],
  ["IfcWall, material!=none", "IfcWall", "it passes only elements without a material"],
  ["IfcWall, material*=Brick", "IfcWall, material=/.*Brick/", "it negates every operator but = on a relation"],
  ["IfcWall, material=NULL", "IfcWall, ! IfcWall", "it passes a material that has no category"],
  ["IfcWall, Pset_WallCommon.IsExternal=true", "IfcWall, Pset_WallCommon.IsExternal=TRUE", "it finds nothing"],
  ['IfcSpace, Name>"B"', "IfcSpace, Name=/[B-Z]/", "it reads > on a text as ="],
  ['IfcSpace, query:"storey.Name"="Level 1"', 'IfcSpace, location="Level 1"', "it gives a space no storey"],
  ["IfcWall, Name=none + Name=Roof", "Name=Roof", "a group that finds nothing empties a next one without a class"],
  ["IfcWall, IsExternal=TRUE", "IfcWall, Pset_WallCommon.IsExternal=TRUE", "it takes a bare name only as an attribute"],
];

const REPEATED_SETS = [
  [
    "IfcFlowTerminal, Other.NominalFrequencyRange=60",
    "IfcFlowTerminal, /Other$/.NominalFrequencyRange=60",
    "it reads only the first set of a name",
  ],
];

test.each([
  ["architecture/duplex-revit2011-ifc2x3.ifc.gz", DIFFERENCES],
  ["mep/duplex-electrical-revit2013-ifc2x3.ifc.gz", REPEATED_SETS],
])("the differences from IfcOpenShell are the intended ones in %s", async (name, rows) => {
  const index = new QueryIndex(ModelState.open(readStep(await loadModel(name))));
  const queries = rows.flatMap((row) => row.slice(0, 2));
  const lines = (await runChecker("ifc-select", [modelFile(name)], queries)).trim().split("\n");
  for (const [at, [text, , reason]] of rows.entries()) {
    const ours = index.select(parseQuery(text)).map((id) => globalIdOf(index.state.graph, id));
    expect.soft(ours.sort(), text).toEqual(JSON.parse(lines[2 * at + 1]).ids);
    expect.soft(ours, reason).not.toEqual(JSON.parse(lines[2 * at]).ids);
  }
});
