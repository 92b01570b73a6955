import { describe, expect, test } from "vitest";
import { atOnce } from "#formats";
import { complete, parsePath, parseQuery, QueryIndex, quoteWord } from "#query";
import { edit } from "../support/editor.ts";
import { A, DOOR, guid, SCHEMAS, smallModel } from "../support/models/small-model.ts";
import { problemOf } from "../support/reverting.ts";

function open(schema) {
  const old = schema === "IFC2X3";
  const { state } = edit(
    smallModel(schema, [
      `#200=IFCCLASSIFICATION('NBS','1',$,'Uniclass 2015'${old ? "" : ",$,$,$"});`,
      `#201=IFCCLASSIFICATIONREFERENCE($,'EF_25.10','Walls',#200${old ? "" : ",$,$"});`,
      `#202=IFCRELASSOCIATESCLASSIFICATION('${guid("classified")}',#5,$,$,(#118),#201);`,
      `#203=IFCZONE('${guid("zone")}',#5,'East',$,$${old ? "" : ",$"});`,
      `#204=IFCRELASSIGNSTOGROUP('${guid("grouped")}',#5,$,$,(#65),$,#203);`,
      "#205=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);",
      "#206=IFCPROPERTYSINGLEVALUE('Width',$,IFCLENGTHMEASURE(914.4),#205);",
      "#207=IFCPROPERTYSINGLEVALUE('Is new',$,IFCBOOLEAN(.T.),$);",
      "#208=IFCPROPERTYENUMERATEDVALUE('Status',$,(IFCLABEL('NEW'),IFCLABEL('OTHER')),$);",
      `#209=IFCPROPERTYSET('${guid("sizes")}',#5,'Door sizes',$,(#206,#207,#208));`,
      `#210=IFCRELDEFINESBYPROPERTIES('${guid("sized")}',#5,$,$,(#95),#209);`,
    ]),
  );
  const index = new QueryIndex(state);
  const names = (text, options = {}) =>
    index.select(parseQuery(text, options)).map((id) => state.entity(`#${id}`).attributes.Name);
  return { state, index, names };
}

describe.each(SCHEMAS)("in %s", (schema) => {
  const { index, names } = open(schema);

  test.each([
    ["IfcWall, ! IfcWall + ifcdoor", "Door"],
    [`IfcWall, IfcDoor, ! ${A}`, "B C Lone Door"],
    [`${DOOR}+IfcWall, Name=/[AB]/`, "A B Door"],
    ["Name*=on", "Lone"],
    ["IfcWall, Pset_WallCommon.FireRating=NULL", "Lone"],
    ["IfcWall, Supply.Cost>=10", "A B"],
    ["IfcWall, /Pset_.*/./Thermal/<0.31", "A B"],
    ["IfcWall, *.FireRating!=EI30", "Lone"],
    ['"Door sizes"."Is new"=TRUE, "Door sizes".Status=OTHER', "Door"],
    ["IfcDoor, OverallWidth>900mm, OverallWidth<3.3 ft, OverallHeight=2.0", "Door"],
    ["IfcDoor, OverallWidth>1000mm", ""],
    ["IfcDoor, Width=3ft, Width=914.4, Width>900mm", "Door"],
    ["IfcDoor, Width>1m2", ""],
    ["IfcWall, PredefinedType=STANDARD", "A B"],
    ["IfcWall, type!=Type", "C Lone"],
    ["IfcWall, material*=ric", "A B"],
    ["IfcWall, material!=Brick", "C Lone"],
    ["IfcWall, material=NULL", "C Lone"],
    ["IfcWall, classification=EF_25.10", "A B"],
    ["IfcElement, location=Upper", "Lone Opening"],
    ["IfcWall, location*=Upp", "Lone"],
    ["group=East", "C"],
    ["parent=Lone", "Lone Opening Door"],
    ['IfcWall, query:"type.Name"=Type, query:z=0m', "A B"],
    ["IfcWall, query:storey.Elevation>2500mm", "Lone"],
    ["IfcMaterial, Name=Brick", "Brick"],
  ])("%s selects %s", (text, expected) => {
    expect(names(text).join(" ")).toBe(expected);
  });

  test.each([
    [45, "type.occurrences.count", 2],
    [45, "materials.0.Name", "Brick"],
    [45, 'classification."Uniclass 2015"', "EF_25.10"],
    [45, "classification.Name", ["Walls"]],
    [45, "styles.Name", ["Red"]],
    [45, "profiles.XDim", [4]],
    [45, "/Pset_/.FireRating", "EI30"],
    [45, "*.Cost", 10],
    [45, "building.Name", "Building"],
    [65, "zone.Name", ["East"]],
    [75, "y", 1],
    [75, "elevation", 3],
    [85, "parent.class", "IfcWall"],
    [31, "container", "Building"],
    [95, '"Door sizes".Status', ["NEW", "OTHER"]],
    [95, "ContainedInStructure.0.RelatingStructure.Name", "Ground"],
  ])("#%d has at %s the value %j", (id, path, value) => {
    expect(index.reader(parsePath(path))(id).value).toEqual(value);
  });

  test("a reading tells its unit and where it is held", () => {
    expect(index.reader(parsePath('"Door sizes".Width'))(95)).toMatchObject({ holder: 206, unit: { factor: 0.001 } });
    expect(index.reader(parsePath("Supply.Cost"))(45).property).toEqual({ set: 117, inherited: true });
  });
});

describe("mistakes", () => {
  const { index, names } = open("IFC2X3");

  test.each([
    ["IfcDoor, IfcWal", "IfcWal", "IfcWall"],
    ["IfcDoor, ! IfcWal", "IfcWal", "IfcWall"],
    ["Door", "Door", "IfcDoor"],
    ["IfcWall, Nmae=A", "Nmae", "Name"],
    ["IfcWall, Material=Brick", "Material", "material"],
    ["IfcWall, locaton=A", "locaton", "location"],
    ["IfcWall, storey=A", "storey", "location"],
    ["IfcWall, type.Name=A", "type.Name", "query:type.Name"],
    ['IfcWall, query:"type.Nmae"=A', "Nmae", "Name"],
    ["IfcWall, query:tpye.Name=A", "tpye", "type"],
    ["IfcDoor, OverallWidth>900mmm", "900mmm", "900mm"],
    ["IfcDoor, OverallWidth>9kg", "9kg", undefined],
    ["IfcWall, Name=Basic Wall", "Wall", undefined],
    ['Name="open', '"open', undefined],
    ["Name=/(/", "/(/", undefined],
    ["Name=/(a{30}){30}(b{30}){30}(c{30}){30}/", "/(a{30}){30}(b{30}){30}(c{30}){30}/", undefined],
    ["IfcWall,", "", undefined],
    ["IfcChimney", "IfcChimney", undefined],
  ])("%s is refused at %j", (text, place, near) => {
    const { status, mistake } = problemOf(() => names(text));
    expect([status, mistake.text.slice(mistake.start, mistake.end)]).toEqual([400, place]);
    if (near) expect(mistake.near).toContain(near);
  });

  test("curled quotes are a mistake, and do not just match nothing", () => {
    expect(problemOf(() => names("IfcWall, Name=“A”")).detail).toContain('straight "quotes"');
  });

  test("a property without its set is a mistake in a column", () => {
    expect(problemOf(() => index.reader(parsePath("FireRating"))).mistake.near).toEqual(["*.FireRating"]);
  });

  test("in a project, what only another schema has finds nothing", () => {
    expect(names("IfcChimney + IfcDoor, OperationType=NULL", { anySchema: true })).toEqual(["Door"]);
    expect(problemOf(() => names("IfcChimny", { anySchema: true })).mistake.near).toEqual(["IfcChimney"]);
  });
});

test("any name can be quoted, and a pattern that would backtrack for ever ends", () => {
  const model = edit(smallModel("IFC4"));
  for (const value of ['a "b", c\\', "NULL", "墙 1.5", `${"a".repeat(200)}!`]) {
    model.commit({ op: "set", id: A, attribute: "Name", value });
    expect(new QueryIndex(model.state).select(parseQuery(`Name=${quoteWord(value)}`))).toEqual([45]);
  }
  expect(new QueryIndex(model.state).select(parseQuery("Name=/(a+)+$/"))).toEqual([]);
});

test.each([
  ["query", "IfcDoor + wal|", "IfcDoor + IfcWall"],
  ["query", "IfcWall, Pset_W|", "IfcWall, Pset_WallCommon"],
  ["query", "IfcWall, Pset_WallCommon.Fi|re=x", "IfcWall, Pset_WallCommon.FireRating=x"],
  ["query", "IfcWall, Pset_WallCommon.FireRating!=E|", "IfcWall, Pset_WallCommon.FireRating!=EI30"],
  ["query", 'IfcDoor, "Door s|', 'IfcDoor, "Door sizes"'],
  ["query", 'IfcWal, location="Up|", IfcDoor', "IfcWal, location=Upper, IfcDoor"],
  ["query", "IfcWall, query:type.Sup|", "IfcWall, query:type.Supply"],
  ["query", "IfcWall, query:type.Name=T|", "IfcWall, query:type.Name=Type"],
  ["column", "classification.Uni|", 'classification."Uniclass 2015"'],
  ["column", "FireR|", "Pset_WallCommon.FireRating"],
  ["column", "sto|", "storey"],
] as const)("the %s %s completes to %s", (kind, typed, expected) => {
  const text = typed.replace("|", "");
  const { start, end, options } = atOnce(complete(open("IFC4").index, { text, kind, caret: typed.indexOf("|") }));
  expect(text.slice(0, start) + options[0].text + text.slice(end)).toBe(expected);
});
