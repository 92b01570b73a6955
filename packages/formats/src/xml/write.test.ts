import { describe, expect, test } from "vitest";
import { readNoXmlFormNote, readStep, writeIfcXml, writeValue, xmlToStep } from "#formats";
import { AWKWARD_IFC4 } from "../../../../test/support/cases/xml-cases.ts";
import { stepFile } from "../../../../test/support/models/building.ts";
import { smallModel } from "../../../../test/support/models/small-model.ts";

const open = (text) => readStep(Buffer.from(text));
const xmlOf = (text) => Buffer.concat([...writeIfcXml(open(text))]).toString();
const back = (xml) => xmlToStep(Buffer.from(xml), { maxBytes: 1e8 });
const notesOf = (xml) => xml.split("\n").map(readNoXmlFormNote).filter(Boolean);
function instances(text) {
  const file = open(text);
  const textOf = (row) => file.keywords[file.keywordOf[row]] + writeValue(file.args(row));
  return Object.fromEntries([...file.ids].map((id, row) => [id, textOf(row)]));
}

describe.each(["IFC2X3", "IFC4", "IFC4X3_ADD2"] as const)("%s", (schema) => {
  test("a valid model comes back with its numbers and values, all of them in XML", async () => {
    const step = smallModel(schema, [
      ...(schema === "IFC4" ? AWKWARD_IFC4 : []),
      String.raw`#900=IFCORGANIZATION('',' <a> & "b" ]]> ','x\X\0D\X\0Ay\X\09\X2\5899\X0\\X4\0001F600\X0\',$,$);`,
      "#901=IFCDIRECTION((-0.,1.E-300,1.E21));",
      "#902=IFCPROPERTYSINGLEVALUE('n',$,IFCCOUNTMEASURE(3),$);",
      "#903=IFCPROPERTYLISTVALUE('n',$,(IFCLOGICAL(.U.),IFCLABEL(' '),IFCCOMPLEXNUMBER((1.,2.))),$);",
    ]);
    const xml = xmlOf(step);
    expect(notesOf(xml)).toEqual([]);
    expect(instances(await back(xml))).toEqual(instances(step));
  });

  test.each([
    ["IFCORGANIZATION($,12,$,$,$)", "IfcOrganization.Name: the value is no IfcLabel"],
    [String.raw`IFCORGANIZATION($,'a\X\01 ?> -->',$,$,$)`, "IfcOrganization.Name: its text has a character"],
    ["IFCORGANIZATION($,'a',$,$,$,'more')", "IfcOrganization, attribute 6: the class has only 5"],
    ["IFCACTORROLE(.JESTER.,$,$)", "IfcActorRole.Role: the value is no IfcRoleEnum"],
    ["IFCVERTEXPOINT(#7777)", "IfcVertexPoint.VertexGeometry: #7777 is missing"],
    ["IFCSIUNIT($,.LENGTHUNIT.,$,.METRE.)", "IfcSIUnit.Dimensions: the attribute is derived"],
    ["IFCCURVEBOUNDEDPLANE(#6,#6,$)", "IfcCurveBoundedPlane.InnerBoundaries: the value is no set"],
    ["IFCGADGET('a',#6)", "IFCGADGET: the schema has no such class"],
  ])("%s is named, and comes back", async (instance, note) => {
    const step = smallModel(schema, [`#900=${instance};`]);
    const xml = xmlOf(step);
    expect(notesOf(xml)).toEqual([expect.stringContaining(`#900 ${note}`)]);
    expect(instances(await back(xml))).toEqual(instances(step));
  });
});

test("a value given in the XML outweighs the one carried beside it", async () => {
  const xml = xmlOf(stepFile("IFC4", ["#1=IFCPERSON($,'A',$,('van der'),$,$,$,$);"]));
  expect(instances(await back(xml))[1]).toContain("('van der')");
  const edited = xml.replace('FamilyName="A"', 'FamilyName="A" MiddleNames="de"');
  expect(instances(await back(edited))[1]).toContain("('de')");
});

test("rows of unequal length are not run together", async () => {
  const step = stepFile("IFC4", ["#1=IFCCARTESIANPOINTLIST3D(((1.,2.),(3.,4.,5.,6.)));"]);
  expect(notesOf(xmlOf(step))).toEqual(["#1 IfcCartesianPointList3D.CoordList: a row does not have 3 members"]);
  expect(instances(await back(xmlOf(step)))).toEqual(instances(step));
});

test("a large model comes in small pieces", () => {
  const points = Array.from({ length: 20_000 }, (_, at) => `#${at + 1}=IFCCARTESIANPOINT((0.,${at}.));`);
  const sizes = [...writeIfcXml(open(stepFile("IFC4", points)))].map(({ length }) => length);
  expect(sizes.length).toBeGreaterThan(10);
  expect(Math.max(...sizes)).toBeLessThan(70_000);
});

test("an unknown schema is refused before anything is written", () => {
  expect(() => writeIfcXml(open(stepFile("IFC2X2", ["#1=IFCDIRECTION((1.,0.));"])))).toThrow(/IFC2X2/);
});
