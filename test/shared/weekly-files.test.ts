import { expect, onTestFinished, test } from "vitest";
import { writeValue } from "#formats";
import { edit } from "../support/editor.ts";
import { opened, resaved } from "../support/merging.ts";
import { guid } from "../support/models/small-model.ts";
import { OWNERS, rate, sourcedModel } from "../support/proposing.ts";
import { startServer } from "../support/server.ts";
import { loadModel } from "../support/shared.ts";

/** By GlobalId, each product's placement and shape with every resource that they reach, and no numbers. */
function geometryOf(file: string | Uint8Array): Map<string, string> {
  const { graph } = opened(file);
  const spell = (args) =>
    writeValue(args).replace(/#(\d+)/g, (_, id) => graph.keywordOf(+id) + spell([...graph.args(+id)]));
  const products = [...graph.idsOf(graph.schema.findClass("IfcProduct"))];
  return new Map(products.map((id) => [graph.keyOf(id), spell(graph.args(id).slice(5, 7))]));
}

test("three weekly files on the Duplex end with the architect's geometry, and no added value lost unreported", async () => {
  const server = await startServer();
  onTestFinished(() => server.stop());
  const architect = edit(await loadModel("architecture/duplex-revit2011-ifc2x3.ifc.gz"));
  const model = await sourcedModel(server, architect.text(), { owners: OWNERS });
  const walls = architect.all("IfcWall").map(({ key }) => key);
  const [deleted, rerated, moved, ...others] = walls;
  const newIds = new Map<string, string>();
  const fileOf = (week: number, reidentified: string[]): string => {
    for (const key of reidentified) newIds.set(key, guid(`week${week}wall${walls.indexOf(key)}`));
    const text = [...newIds].reduce((file, [key, id]) => file.replace(key, () => id), architect.text());
    return resaved(text, { seed: week, regenerate: true });
  };
  const propose = (name: string, file: string) => model.succeed("POST", `/pushes?source=revit&propose=${name}`, file);
  const code = (id: string) => ({ op: "classify", id, system: "Uniclass", code: "EF_25_10" });

  await model.edit(walls.map((key) => rate(key, "EI60")));
  architect.commit([rate(rerated, "EI30")]);
  await propose("one", fileOf(1, others.slice(0, 5)));
  const one = await model.review("one");
  expect(one).toMatchObject({ conflicts: [], settled: [{ key: rerated, take: "main" }], lost: [], mergeable: true });
  expect(one.matches.map(({ from, to }) => [from, to]).sort()).toEqual([...newIds].sort());
  await model.merge("one");

  await model.edit([...walls.slice(0, 20).map(code), { op: "move", id: moved, by: [0, 1, 0] }]);
  architect.commit([
    { op: "delete", id: deleted, cascade: true },
    { op: "move", id: moved, by: [0.5, 0, 0] },
  ]);
  await propose("two", fileOf(2, others.slice(3, 8)));
  await model.succeed("DELETE", "/branches/two");
  expect(await model.rating(deleted)).toBe("EI60");

  await propose("three", fileOf(3, others.slice(6, 9)));
  const last = fileOf(4, others.slice(8, 12));
  await propose("three", last);
  await model.edit(walls.slice(20).map(code));
  const three = await model.review("three");
  expect(three.conflicts).toEqual([]);
  const lost = three.lost.filter(({ key }) => key !== moved).map(({ key, value }) => [key, value]);
  expect(lost.sort()).toEqual([
    [deleted, "EF_25_10"],
    [deleted, "EI60"],
  ]);
  await model.merge("three");

  expect(geometryOf((await model.call("GET", "/export")).bytes)).toEqual(geometryOf(last));
  for (const key of walls.filter((each) => each !== deleted)) {
    const wall = await model.entity(key);
    expect([wall.key, wall.properties.Pset_WallCommon.FireRating]).toEqual([newIds.get(key) ?? key, "EI60"]);
    expect(JSON.stringify(wall.classifications)).toContain("EF_25_10");
  }
  const differing = (await model.differences()).filter(({ key }) => !key.startsWith("#"));
  expect(differing.map(({ key }) => key).sort()).toEqual(
    walls
      .slice(1)
      .map((key) => newIds.get(key) ?? key)
      .sort(),
  );
}, 120_000);
