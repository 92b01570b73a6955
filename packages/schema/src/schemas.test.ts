import { expect, test } from "vitest";
import { findSchema, SCHEMA_NAMES, underlying } from "./index.ts";

test.each([
  ["IFC2X3", ["IFC2X3", "ifc2x3", "IFC2X3_TC1", "IFC2X3_FINAL"]],
  ["IFC4", ["IFC4", " Ifc4 ", "IFC4_ADD1", "IFC4ADD2", "IFC4_ADD2_TC1"]],
  ["IFC4X3", ["IFC4X3", "IFC4x3_RC1", "IFC4X3_RC4", "IFC4X3_ADD1", "IFC4X3_ADD2", "IFC4X3_TC1"]],
])("%s goes by the names of its releases", (name, aliases) => {
  expect(findSchema(name).name).toBe(name);
  for (const alias of aliases) expect(findSchema(alias)).toBe(findSchema(name));
});

test.each(["", "IFC2X2_FINAL", "IFC4X1", "IFC4X2", "IFC5", "AP214", "__proto__"])("%j is no schema", (name) => {
  expect(findSchema(name)).toBeUndefined();
});

test("a class has its inherited attributes first", () => {
  const wall = findSchema("IFC4").findClass("ifcwall");
  expect(wall.attributes.map((attribute) => attribute.name).join(" ")).toBe(
    "GlobalId OwnerHistory Name Description ObjectType ObjectPlacement Representation Tag PredefinedType",
  );
  expect(wall).toMatchObject({ keyword: "IFCWALL", rooted: true, abstract: false });
  expect(wall.rules).toContain("CorrectPredefinedType");
  expect(wall.attribute("Name").declaredBy.name).toBe("IfcRoot");
  expect(underlying(wall.attribute("Name").type)).toEqual({ kind: "string", width: 255, fixed: false });
  expect([wall.isA("IfcElement"), wall.isA("IfcSlab")]).toEqual([true, false]);
  expect(wall.inverse("ContainedInStructure")).toMatchObject({ attribute: 4, min: 0, max: 1 });
  expect(wall.uniques).toMatchObject([{ label: "UR1", attributes: [0] }]);
});

test("an attribute is derived only from the class that redeclares it", () => {
  const schema = findSchema("IFC2X3");
  expect(schema.findClass("IfcSIUnit").attribute("Dimensions").derived).toBe(true);
  expect(schema.findClass("IfcConversionBasedUnit").attribute("Dimensions").derived).toBe(false);
  expect(schema.findClass("IfcCartesianPoint").derivedNames).toEqual(["Dim"]);
});

test("selects are flat, and an array's bounds count its members", () => {
  const schema = findSchema("IFC4X3");
  expect(schema.findType("IFCVALUE").options).toContain(schema.findType("IfcLengthMeasure"));
  expect(underlying(schema.findType("IfcComplexNumber"))).toMatchObject({ kind: "array", min: 2, max: 2 });
});

test("IFC4 knows its first release", () => {
  const schema = findSchema("IFC4");
  expect(schema.findClass("IfcSurfaceStyleShading").attributes).toHaveLength(2);
  expect(schema.firstRelease().findClass("IfcSurfaceStyleShading").attributes).toHaveLength(1);
  expect(schema.firstRelease().classes).toHaveLength(766);
  expect(findSchema("IFC2X3").firstRelease()).toBeUndefined();
});

test.each(SCHEMA_NAMES)("%s has its indexes, global rules and templates", (name) => {
  const schema = findSchema(name);
  expect(schema.classes.map((ifcClass) => ifcClass.index)).toEqual([...schema.classes.keys()]);
  expect(schema.globalRules).toContainEqual({ name: "IfcSingleProjectInstance", labels: ["WR1"] });
  const template = schema.findTemplate("Pset_WallCommon");
  expect(template.appliesTo).toContainEqual({ className: "IfcWall" });
  expect(template.properties.get("IsExternal")).toMatchObject({
    className: "IfcPropertySingleValue",
    valueType: "IfcBoolean",
  });
  expect(schema.findTemplate("constructor")).toBeUndefined();
});

test("a template gives quantity classes, enumerations and predefined types", () => {
  const schema = findSchema("IFC4");
  const quantities = schema.findTemplate("Qto_WallBaseQuantities");
  expect(quantities.kind).toBe("quantities");
  expect(quantities.properties.get("NetVolume").className).toBe("IfcQuantityVolume");
  expect(schema.findTemplate("Pset_WallCommon").properties.get("Status").enumeration).toContain("DEMOLISH");
  expect(schema.findTemplate("Pset_RoofCommon").properties.get("LoadBearing").valueType).toBe("IfcBoolean");
  expect(schema.findTemplate("Pset_CoveringFlooring").appliesTo).toEqual([
    { className: "IfcCovering", predefinedType: "FLOORING" },
  ]);
});
