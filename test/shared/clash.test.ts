import { expect, it, onTestFinished } from "vitest";
import { readStep } from "#formats";
import { boxAround, boxOf } from "#geometry";
import { MeshPool } from "#mesh-pool";
import { ModelState, OuterCorners } from "#model";
import { ShapeQueue } from "../../packages/cli/src/clash-files/shape-queue.ts";
import { runCli } from "../support/cli.ts";
import { loadModel, modelFile, runChecker } from "../support/shared.ts";

const DUPLEX = "architecture/duplex-revit2011-ifc2x3.ifc.gz";
const ELECTRICAL = "mep/duplex-electrical-revit2013-ifc2x3.ifc.gz";
const RESTAURANT = "large/restaurant-revit2012-ifc2x3.ifc.gz";

/** IfcOpenShell names a pair in either order. */
const pair = (...keys: string[]): string => keys.sort().join(" ");

async function compare(models: string[], flags: string[]) {
  const files = models.map(modelFile);
  const judged = (await runChecker("ifc-clash", files, flags)).trim().split("\n");
  const theirs = new Set(judged.map((line) => JSON.parse(line)).map(({ a, b }) => pair(a, b)));
  const { clashes } = JSON.parse((await runCli(["clash", ...files, ...flags, "--json"])).stdout);
  const ours = new Set<string>(clashes.map(({ a, b }) => pair(a.key, b.key)));
  const missed = [...theirs].filter((each) => !ours.has(each)).sort();
  return { theirs: theirs.size, missed, extra: [...ours].filter((each) => !theirs.has(each)).sort() };
}

it("finds what IfcOpenShell finds between the Duplex and its electrical model", async () => {
  expect(await compare([DUPLEX, ELECTRICAL], [])).toEqual({
    theirs: 68,
    // Each range stands against the end of a counter top. Their boxes overlap by 0.1 mm.
    missed: [
      pair("1K7eM1Qof1dOc9$mY9I4oc", "2OBrcmyk58NupXoVOHUv88"),
      pair("1K7eM1Qof1dOc9$mY9I4od", "2OBrcmyk58NupXoVOHUvq$"),
    ],
    extra: [
      // Outlets and a switch that are 54 mm deep in a wall, like those that both find.
      ...["4CC", "4DY", "4De", "4Di"].map((end) => pair(`1K7eM1Qof1dOc9$mY9I${end}`, "2O2Fr$t4X7Zf8NOew3FKau")),
      ...["4C8", "4Do"].map((end) => pair(`1K7eM1Qof1dOc9$mY9I${end}`, "2O2Fr$t4X7Zf8NOew3FL8v")),
      // A range that is 13 mm deep in the tiles, like its twin that both find.
      pair("1K7eM1Qof1dOc9$mY9I4od", "2OBrcmyk58NupXoVOHUtoa"),
      // An outlet that reaches 5 mm into a bed.
      pair("1K7eM1Qof1dOc9$mY9I4Dk", "2OBrcmyk58NupXoVOHUtHN"),
    ].sort(),
  });
});

it("finds what IfcOpenShell finds between the restaurant's frame and its walls and slabs", async () => {
  expect(
    await compare([RESTAURANT, RESTAURANT], ["--a", "IfcMember,IfcBeam,IfcColumn", "--b", "IfcWall,IfcSlab"]),
  ).toEqual({
    theirs: 66,
    // Each mullion stands in an opening of the wall, flush with its head. IfcOpenShell's own meshes only touch.
    missed: [
      pair("0P1DnlJWz8jQjTw8DWvoot", "3Og_Yh7SX4I9E2gXxprJl8"),
      pair("0P1DnlJWz8jQjTw8DWvosY", "3Og_Yh7SX4I9E2gXxprJkK"),
    ],
    // Timber beams that run into walls, by 33 mm and more.
    extra: [
      pair("29$ijX0wv0kAW7JV29papq", "0MXCrz2VfB$PxQ71W6kF_K"),
      pair("3db3k7pMP0lfVb0$$dMPbx", "1jvETuzWrD$Pfi7Znc11QC"),
      pair("29$ijX0wv0kAW7JV29paoE", "1jvETuzWrD$Pfi7Znc114i"),
    ].sort(),
  });
});

it.each([
  DUPLEX,
  ELECTRICAL,
  "architecture/fzk-haus-archicad20-ifc4.ifc.gz",
  "architecture/sample-house-revit-ifc4.ifc.gz",
  "schedule/simple-house-bonsai-ifc4.ifc",
  "structure/schependomlaan-tekla20-ifc2x3.ifczip",
  "structure/pcert-bridge-sketchup-ifc4x3.ifc.gz",
])("bounds every mesh of %s without meshing it", async (name) => {
  const state = ModelState.open(readStep(await loadModel(name)));
  const pool = new MeshPool({ background: false });
  onTestFinished(() => pool.close());
  const queue = new ShapeQueue(pool);
  const products = state.graph.idsOf(state.schema.findClass("IfcElement"));
  const placed = await queue.add(state, [...products]);
  await queue.finished();
  const corners = new OuterCorners(state.graph);
  const excesses = [...placed].flatMap(([instance, { key, shape, matrix }]) => {
    const [parts, outer] = [queue.partsOf(shape), corners.of(instance)];
    if (typeof parts === "string" || !outer) return [];
    const rough = boxAround(outer);
    const beyond = boxOf({ parts, matrix }).map((value, at) => (at < 3 ? rough[at] - value : value - rough[at]));
    return [{ key, by: Math.max(...beyond) }];
  });
  expect(excesses.length).toBeGreaterThan(placed.size / 2);
  expect(excesses.filter(({ by }) => by > 0.0005)).toEqual([]);
});
