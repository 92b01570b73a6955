import { describe, expect, test, vi } from "vitest";
import { atOnce } from "#formats";
import { CYCLIC_SHAPE, georeferenceOf, meantToTouch, placedChange, placeModel, projectFrames, shapeFile } from "#model";
import { clashFacts, parseQuery, QueryIndex } from "#query";
import { edit } from "../support/editor.ts";
import { opened, pushInto, resaved } from "../support/merging.ts";
import { rewritten } from "../support/models/reidentified.ts";
import { A, B, guid, smallModel } from "../support/models/small-model.ts";
import { COLUMN, FLIGHT, HOLE, HOST, LAYER, LEAF, PIPE, placedSite, RAIL } from "../support/sites/placed-site.ts";

const SITE = placedSite().toString();
const placed = (file) => Object.fromEntries(atOnce(placeModel(opened(file))).elements.map((each) => [each.key, each]));
const MILLIMETRES = ["$,.METRE.", ".MILLI.,.METRE."] as const;

describe("shapes", () => {
  test("equal bodies share a shape, whatever their places and instance numbers", () => {
    const all = placed(SITE);
    expect(all[FLIGHT].shape).toBe(all[RAIL].shape);
    expect(new Set([FLIGHT, HOST, LAYER, PIPE, A].map((key) => all[key].shape)).size).toBe(5);
    expect(placed(resaved(SITE))).toEqual(all);
  });

  test("matrices are in metres, through turned storeys and grids", () => {
    expect(placed(SITE)[LEAF].matrix).toEqual([0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 0, 13, 3, 1]);
    expect(placed(SITE)[COLUMN].matrix).toEqual([0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 53, 2.5, 1, 1]);
    const small = placed(SITE.replace(...MILLIMETRES))[PIPE];
    expect(small.matrix[12]).toBeCloseTo(0.03, 12);
    expect(small.shape).not.toBe(placed(SITE)[PIPE].shape);
  });

  test("a move reshapes only what an opening moved within, and a new name changes nothing", () => {
    const model = edit(placedSite());
    const change = (op) => {
      const before = model.state.sibling(model.state.snapshot());
      const was = placed(model.text());
      const { elements } = atOnce(placedChange(before, model.commit(op)));
      return Object.fromEntries(
        elements.map(({ key, shape }) => [key, shape === was[key].shape ? "moved" : "reshaped"]),
      );
    };
    expect(change({ op: "move", id: HOST, by: [0.1, 1e6 / 3, 0] })).toEqual({
      [HOST]: "moved",
      [HOLE]: "moved",
      [LEAF]: "moved",
    });
    expect(change({ op: "move", id: LEAF, by: [0, 0.1, 0] })).toEqual({
      [HOST]: "reshaped",
      [HOLE]: "moved",
      [LEAF]: "moved",
    });
    expect(change({ op: "set", id: "#382", attribute: "Name", value: "Iron", shared: true })).toEqual({});
  });

  test("new GlobalIds are told with the old ones", () => {
    const result = pushInto(opened(SITE), SITE, rewritten(SITE, { globalIds: true }), {
      match: true,
      allowMassDelete: true,
    });
    const { rekeyed, removed, elements, user } = atOnce(placedChange(opened(SITE), result));
    expect(rekeyed.map(({ from }) => from)).toContain(PIPE);
    for (const { from, to } of rekeyed) {
      expect(removed).toContain(from);
      expect(elements.find(({ key }) => key === to)).toEqual({ ...placed(SITE)[from], key: to });
    }
    expect(user).toBe("pusher");
  });

  test("a shape file holds each shape once at the origin, and leaves the rest when it is full", () => {
    const all = placed(SITE);
    const { graph } = opened(SITE);
    const { file, shapes, rest } = atOnce(shapeFile(graph, [...Object.keys(all), "nowhere"]));
    expect(shapes.map(({ shape }) => shape).sort()).toEqual(
      [...new Set(Object.values(all).map(({ shape }) => shape))].sort(),
    );
    expect(rest).toEqual([]);
    const written = placed(file);
    for (const { instance, shape } of shapes) {
      const proxy = written[opened(file).graph.keyOf(instance)];
      expect([proxy.shape, proxy.matrix.slice(12)]).toEqual([shape, [0, 0, 0, 1]]);
    }
    expect(atOnce(shapeFile(graph, [HOST, A, B], { fullBytes: 1 })).rest).toEqual([A, B]);
  });

  test("geometry that refers to itself is in no file, and a deep chain is hashed", () => {
    const solid = "#246=IFCEXTRUDEDAREASOLID(#36,#7,#8,2.);";
    const cut = (id, first) => `#${id}=IFCBOOLEANRESULT(.DIFFERENCE.,#${first},#38);`;
    const cyclic = SITE.replace(solid, cut(246, 1000) + cut(1000, 246));
    expect(placed(cyclic)[FLIGHT].shape).toBe(CYCLIC_SHAPE);
    expect(atOnce(shapeFile(opened(cyclic).graph, [FLIGHT, RAIL])).shapes.map(({ key }) => key)).toEqual([RAIL]);
    const chain = Array.from({ length: 20_000 }, (_, at) => cut(1000 + at, at === 0 ? 37 : 999 + at));
    expect(placed(SITE.replace(solid, cut(246, 20_999) + chain.join("\n")))[FLIGHT].shape).not.toBe(CYCLIC_SHAPE);
  });
});

describe("what a clash test is told", () => {
  const facts = (where) => atOnce(clashFacts(new QueryIndex(opened(SITE)), [{ query: parseQuery(where) }]));
  const names = (where) =>
    facts(where)
      .elements.map(({ name }) => name)
      .sort();

  test("a whole stands for its parts, unless the query takes them away", () => {
    expect(names("IfcStair")).toEqual(["flight", "rail"]);
    expect(names("IfcStair, ! IfcMember + IfcColumn")).toEqual(["column", "rail"]);
    expect(names("IfcBuildingStorey + IfcOpeningElement")).toEqual([]);
    expect(facts("IfcRailing").elements).toMatchObject([{ key: RAIL, type: "IfcRailing", storey: "Ground" }]);
  });

  test("only what is tied is meant to touch", () => {
    const { elements } = facts("IfcElement");
    const pairs = elements.flatMap((a) =>
      elements.filter((b) => a.name < b.name && meantToTouch(a, b)).map((b) => `${a.name} ${b.name}`),
    );
    expect(pairs.sort()).toEqual(["A B", "bend pipe", "flight rail", "host leaf", "host tiles"]);
  });

  test("a query that does not fit the model says why", () => {
    expect(facts("IfcWal")).toEqual({ elements: [], mistakes: [expect.stringContaining("IfcWal")] });
  });
});

describe("a model's place", () => {
  const converted = (numbers, unit = "$") =>
    smallModel("IFC4", [
      "#500=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);",
      `#501=IFCPROJECTEDCRS('EPSG:28992',$,$,$,$,$,${unit});`,
      `#502=IFCMAPCONVERSION(#11,#501,${numbers});`,
    ]).toString();
  const placeOf = (file) => georeferenceOf(opened(file).graph);
  const near = (numbers) => numbers.map((value) => expect.closeTo(value, 6));
  const TURNED = near([0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 155_000, 463_000, 2, 1]);
  const PLAIN = smallModel("IFC4").toString();

  test.each([
    ["metres", converted("155000.,463000.,2.,0.,2.,$")],
    ["millimetres on a map in metres", converted("155000.,463000.,2.,0.,1.,0.001", "#500").replace(...MILLIMETRES)],
    ["a scale that ignores the units", converted("155000.,463000.,2.,0.,1.,1.", "#500").replace(...MILLIMETRES)],
    ["a map unit that only the scale tells", converted("155000.,463000.,2.,0.,1.,0.001").replace(...MILLIMETRES)],
    ["millimetres throughout", converted("1.55E8,4.63E8,2000.,0.,1.,$").replace(...MILLIMETRES)],
    [
      "IFC2X3's property set",
      smallModel("IFC2X3", [
        ...Object.entries({
          Eastings: 155000,
          Northings: 463000,
          OrthogonalHeight: 2,
          XAxisAbscissa: 0,
          XAxisOrdinate: 1,
        }).map(([name, value], at) => `#${500 + at}=IFCPROPERTYSINGLEVALUE('${name}',$,IFCREAL(${value}.),$);`),
        `#510=IFCPROPERTYSET('${guid("map")}',#5,'ePSet_MapConversion',$,(#500,#501,#502,#503,#504));`,
        `#511=IFCRELDEFINESBYPROPERTIES('${guid("mapped")}',#5,$,$,(#14),#510);`,
      ]),
    ],
  ])("comes from a map conversion: %s", (_name, file) => {
    expect(placeOf(file)).toMatchObject({ mapped: true, matrix: TURNED });
  });

  test("comes from the world coordinate system without one", () => {
    const shifted = PLAIN.replace("1.E-05,#7,$);", "1.E-05,#61,$);");
    expect(placeOf(shifted).matrix.slice(12)).toEqual([5, 0, 0, 1]);
  });

  test("is found without going through the shapes that use its context, since each commit asks", () => {
    const { graph } = opened(converted("155000.,463000.,2.,0.,1.,$"));
    expect([...graph.referrers(11)].length).toBeGreaterThan(1);
    const referrers = vi.spyOn(graph, "referrers");
    expect(georeferenceOf(graph).matrix).toEqual(TURNED);
    expect(referrers).not.toHaveBeenCalledWith(11);
  });

  test("without one follows the project's first that has one, unless it is drawn on the map already", () => {
    const drawnOnMap = PLAIN.replace(
      "#6=IFCCARTESIANPOINT((0.,0.,0.))",
      "#6=IFCCARTESIANPOINT((155010.,463000.,0.))",
    ).replace("1.E-05,#7,$);", "1.E-05,#35,$);");
    const models = [PLAIN, converted("0.,0.,0.,1.,0.,$"), converted("155000.,463000.,2.,0.,1.,$"), drawnOnMap].map(
      placeOf,
    );
    expect(projectFrames(models)).toEqual([TURNED, TURNED, TURNED, placeOf(PLAIN).matrix]);
  });
});
