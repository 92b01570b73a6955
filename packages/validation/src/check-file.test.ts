import { expect, test } from "vitest";
import { atOnce, readStep } from "#formats";
import { ModelState } from "#model";
import { exampleBuilding, stepFile } from "../../../test/support/models/building.ts";
import { fileFindings } from "./check-file.ts";
import { CHECKS } from "./checks/index.ts";
import { checkFile, checkModel } from "./index.ts";

/** Without the rule sets, which a fragment of a model breaks in many ways. */
function check(bytes) {
  const state = ModelState.open(readStep(bytes));
  return atOnce(fileFindings(state)(checkModel(state.graph, CHECKS)));
}

const findings = (lines, schema = "IFC4") => check(stepFile(schema, lines));
const broken = (lines, schema?) => findings(lines, schema).map(({ instance, rule }) => `#${instance} ${rule}`);
const guid = (n) => `'${String(n).padStart(22, "0")}'`;
const wall = (n, name = "$", globalId = guid(n)) => `#${n}=IFCWALL(${globalId},$,${name},$,$,$,$,$,$);`;
const property = (value) => `#1=IFCPROPERTYSINGLEVALUE('P',$,${value},$);`;
const relation = (n, keyword, whole, parts) => `#${n}=${keyword}(${guid(n)},$,$,$,${whole},(${parts}));`;
const POINT = "#9=IFCCARTESIANPOINT((0.,0.,0.));";

test("the example building has no finding", () => {
  expect(checkFile(ModelState.open(readStep(exampleBuilding())))).toEqual([]);
});

test.each([
  [wall(1, `'${"\\X4\\0002000B\\X0\\".repeat(255)}'`)],
  [property("IFCCOUNTMEASURE(2)")],
  [property("IFCCOUNTMEASURE(2.5)")],
  [property("IFCLOGICAL(.U.)")],
  [property("IFCCOMPLEXNUMBER((1.,2.))")],
  [property('IFCBINARY("1A")')],
  ["#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);"],
])("valid value %#", (line) => {
  expect(findings(line)).toEqual([]);
});

test.each([
  [wall(1, "5"), "IfcRoot.Name", "Name has 5, which must be text (IfcLabel)"],
  [wall(1, "*"), "IfcRoot.Name", "Name has *"],
  [wall(1, "IFCLABEL('x')"), "IfcRoot.Name", "has IFCLABEL('x'), which must be text"],
  [wall(1, `'${"x".repeat(256)}'`), "IfcRoot.Name", "at most 255 characters"],
  [wall(1, "$", "$"), "IfcRoot.GlobalId", "GlobalId is required"],
  [wall(1, "$", "'short'"), "IfcRoot.GlobalId", "22 characters"],
  [wall(1, "$", `'${"4".repeat(22)}'`), "IfcRoot.GlobalId", "the first is 0, 1, 2 or 3"],
  [`#1=IFCWALL(${guid(1)},$,$,$,$,$,$,$,.ROUND.);`, "IfcWall.PredefinedType", "IfcWallTypeEnum: MOVABLE, PARAPET"],
  [`#1=IFCWALL(${guid(1)},$,$,$,$,$,$);`, "IfcWall.AttributeCount", "add Tag, PredefinedType"],
  [`#1=IFCWALL(${guid(1)},$,$,$,$,$,$,$,$,$);`, "IfcWall.AttributeCount", "it has 10 attributes"],
  [`#1=IFCWALL(${guid(1)},#7,$,$,$,$,$,$,$);`, "IfcRoot.OwnerHistory", "#7, which does not exist"],
  [`#1=IFCWALL(${guid(1)},#9,$,$,$,$,$,$,$);`, "IfcRoot.OwnerHistory", "IfcCartesianPoint #9, and must refer to an"],
  [`#1=IFCELEMENT(${guid(1)},$,$,$,$,$,$,$);`, "IfcElement.Abstract", "use a subtype, such as Ifc"],
  ["#1=IFCTEAPOT(#9);", "Schema.UnknownClass", "IFCTEAPOT #1: IFC4 has no such class"],
  ["#1=IFCSIUNIT($,.LENGTHUNIT.,$,.METRE.);", "IfcNamedUnit.Dimensions", "must be written as *"],
  ["#1=IFCDIRECTION((1.));", "IfcDirection.DirectionRatios", "has 1 member in (1.), and must have 2 to 3"],
  ["#1=IFCDIRECTION((1.,0.,0.,0.));", "IfcDirection.DirectionRatios", "has 4 members"],
  ["#1=IFCDIRECTION((1,0,0));", "IfcDirection.DirectionRatios", "written with a point (IfcReal); 2 more like it"],
  ["#1=IFCDIRECTION((1.,$));", "IfcDirection.DirectionRatios", "has $"],
  ["#1=IFCGEOMETRICSET((#9,#9));", "IfcGeometricSet.Elements", "has #9 twice"],
  [property("'bare'"), "IfcPropertySingleValue.NominalValue", "given with its type"],
  [property("IFCBOOLEAN(.U.)"), "IfcPropertySingleValue.NominalValue", "true or false"],
  [property("IFCINTEGER(1.)"), "IfcPropertySingleValue.NominalValue", "a whole number"],
  [property(`IFCGLOBALLYUNIQUEID(${guid(1)})`), "IfcPropertySingleValue.NominalValue", "must be an IfcValue"],
  ["#1=IFCMATERIALLAYER($,1.,$,$,$,$,$);", "IfcMaterialLayer.ToMaterialLayerSet", "exactly 1 IfcMaterialLayerSet"],
])("invalid value %#", (line, rule, words) => {
  expect(findings([line, POINT])).toMatchObject([
    { severity: "error", kind: "schema", rule, instance: 1, line: 8, message: expect.stringContaining(words) },
  ]);
});

test("a finding names the element and its GlobalId", () => {
  expect(findings([wall(1, "'North'"), wall(2, "'South'", guid(1))])).toMatchObject([
    { rule: "IfcRoot.UR1", instance: 1, globalId: "0000000000000000000001" },
    { rule: "IfcRoot.UR1", instance: 2, message: expect.stringMatching(/^IfcWall #2 'South': .* IfcWall #1 'North'/) },
  ]);
});

test("a UNIQUE rule over two attributes needs both alike", () => {
  const application = (n, version) => `#${n}=IFCAPPLICATION(#9,'${version}','Modeller','m${n}');`;
  const lines = ["#9=IFCORGANIZATION($,'O',$,$,$);", application(1, "1"), application(2, "2"), application(3, "2")];
  expect(broken(lines)).toEqual(["#2 IfcApplication.UR2", "#3 IfcApplication.UR2"]);
});

test("an inverse counts each relationship, and each place in a list", () => {
  const parts = [relation(4, "IFCRELAGGREGATES", "#1", "#3"), relation(5, "IFCRELAGGREGATES", "#2", "#3")];
  expect(broken([wall(1), wall(2), wall(3), ...parts])).toEqual(["#3 IfcObjectDefinition.Decomposes"]);
  expect(broken(["#1=IFCMATERIALLAYER($,1.,$);", "#2=IFCMATERIALLAYERSET((#1,#1),$);"], "IFC2X3")).toEqual([
    "#1 IfcMaterialLayer.ToMaterialLayerSet",
  ]);
});

test("a cycle through aggregation and nesting marks what is on it, not what hangs from it", () => {
  const parts = [relation(4, "IFCRELAGGREGATES", "#1", "#2,#3"), relation(5, "IFCRELNESTS", "#2", "#1")];
  expect(broken([wall(1), wall(2), wall(3), ...parts])).toEqual([
    "#1 IfcObjectDefinition.NoCycle",
    "#2 IfcObjectDefinition.NoCycle",
  ]);
});

test("a chain of placements deeper than the call stack is followed to its cycle", () => {
  const last = 30_000;
  const chain = Array.from({ length: last - 9 }, (_, at) => at + 10).map(
    (n) => `#${n}=IFCLOCALPLACEMENT(#${n === last ? n - 1 : n + 1},#8);`,
  );
  expect(broken([POINT, "#8=IFCAXIS2PLACEMENT3D(#9,$,$);", ...chain])).toEqual([
    `#${last - 1} IfcObjectPlacement.NoCycle`,
    `#${last} IfcObjectPlacement.NoCycle`,
  ]);
});

test.each([
  ["#1=IFCSURFACESTYLESHADING(#2);", "#2=IFCCOLOURRGB($,0.,0.,0.);"],
  ["#1=IFCMATERIALLAYER($,1.,$,$,$,$,0.5);", "#2=IFCMATERIALLAYERSET((#1),$,$);"],
  ["#1=IFCPROJECTEDCRS($,$,'ETRS89',$,$,$,$);", POINT],
  [`#1=IFCEXTERNALSPATIALELEMENT(${guid(1)},$,$,$,$,$,$,$,.NOTDEFIEND.);`, POINT],
])("valid in the first release of IFC4, so only a warning: %s", (...lines) => {
  expect(findings(lines)).toMatchObject([{ severity: "warning", message: expect.stringContaining("first release") }]);
});

test("the header is checked, with its lines", () => {
  const text = stepFile("IFC4", POINT).toString().replace("'2;1'", "'2;1',''").replace("(''),('')", "(),('')");
  expect(check(Buffer.from(text))).toMatchObject([
    { severity: "error", rule: "FILE_DESCRIPTION.AttributeCount", line: 3 },
    { severity: "error", rule: "FILE_NAME.author", line: 4 },
  ]);
});

test("what was read leniently is reported", () => {
  expect(findings([POINT, wall(1, "'墙'")])).toMatchObject([{ severity: "warning", kind: "syntax", line: 9 }]);
});
