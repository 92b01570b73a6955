import { expect, test } from "vitest";
import { readStep } from "#formats";
import { ModelState } from "#model";
import { a, draw, typed } from "../../../../test/support/models/sketch.ts";
import { ruleCheck } from "../engine/rule-check.ts";
import { psetRules } from "./index.ts";

const strictly = ruleCheck(psetRules, { strict: true });
const label = (text) => typed("IfcLabel", text);
const single = (Name, NominalValue) => a("IfcPropertySingleValue", { Name, NominalValue });
const status = (text) => a("IfcPropertyEnumeratedValue", { Name: "Status", EnumerationValues: [label(text)] });
const pset = (Name, ...HasProperties) => a("IfcPropertySet", { Name, HasProperties });
const wallSet = (property) => pset("Pset_WallCommon", property);
const qto = (Name, quantity = a("IfcQuantityLength", { Name: "Width" }), MethodOfMeasurement = "BaseQuantities") =>
  a("IfcElementQuantity", { Name, MethodOfMeasurement, Quantities: [quantity] });
const on = (object, set) =>
  a("IfcRelDefinesByProperties", { RelatedObjects: [object], RelatingPropertyDefinition: set });
const electric = () => pset("Pset_ActuatorTypeElectricActuator");
const actuatorType = (PredefinedType, ...HasPropertySets) => a("IfcActuatorType", { PredefinedType, HasPropertySets });
const actuatorOf = (type) => a("IfcActuator", { IsTypedBy: a("IfcRelDefinesByType", { RelatingType: type }) });
const range = (type) =>
  pset(
    "Pset_AirTerminalTypeCommon",
    a("IfcPropertyBoundedValue", { Name: "AirFlowrateRange", UpperBoundValue: typed(type, 1) }),
  );

test.each([
  ["IFC4", "PSE001", "Pset_ is reserved", pset("Pset_Mine"), pset("Mine")],
  ["IFC4", "PSE001", "rename it FireRating", wallSet(single("firerating")), wallSet(single("FireRating"))],
  ["IFC4", "PSE001", "a set of your own", wallSet(single("__proto__")), pset("Mine", single("__proto__"))],
  ["IFC4", "PSE001", "must be an IfcPropertyEnumeratedValue", wallSet(single("Status")), wallSet(status("NEW"))],
  ["IFC4", "PSE001", "must be one of NEW, EXISTING", wallSet(status("OLD")), wallSet(status("EXISTING"))],
  [
    "IFC2X3",
    "PSE001",
    "must be an IfcBoolean",
    wallSet(single("IsExternal", label("yes"))),
    wallSet(single("IsExternal", typed("IfcBoolean", true))),
  ],
  [
    "IFC4",
    "PSE001",
    "must be an IfcVolumetricFlowRateMeasure",
    range("IfcReal"),
    range("IfcVolumetricFlowRateMeasure"),
  ],
  [
    "IFC4",
    "PSE001",
    "only for IfcWall",
    on(a("IfcSlab"), pset("Pset_WallCommon")),
    on(a("IfcWallType"), pset("Pset_WallCommon")),
  ],
  [
    "IFC4",
    "PSE001",
    "ELECTRICACTUATOR",
    on(actuatorOf(actuatorType("HYDRAULICACTUATOR")), electric()),
    on(actuatorOf(actuatorType("ELECTRICACTUATOR")), electric()),
  ],
  [
    "IFC2X3",
    "PSE001",
    "ELECTRICACTUATOR",
    actuatorType("HYDRAULICACTUATOR", electric()),
    actuatorType("ELECTRICACTUATOR", electric()),
  ],
  ["IFC4", "PSE002", "looks like a standard", pset("PSet_WallCommon"), pset("My Pset")],
  ["IFC4", "QTY001", "Qto_ is reserved", qto("Qto_Mine"), qto("BaseQuantities")],
  [
    "IFC4",
    "QTY001",
    "must be an IfcQuantityLength",
    qto("Qto_WallBaseQuantities", a("IfcQuantityArea", { Name: "Width" })),
    qto("Qto_WallBaseQuantities"),
  ],
  [
    "IFC4",
    "QTY001",
    "needs 'BaseQuantities'",
    qto("Qto_WallBaseQuantities", undefined, "Tape"),
    qto("Mine", undefined, "Tape"),
  ],
  [
    "IFC4",
    "QTY001",
    "not for types",
    a("IfcWallType", { HasPropertySets: [qto("Qto_WallBaseQuantities")] }),
    on(a("IfcWall"), qto("Qto_WallBaseQuantities")),
  ],
])("%s %s: %s", (schema, rule, words, breaks, holds) => {
  const faultsOf = (sketch) => strictly.everywhere(ModelState.open(readStep(draw(schema, [sketch]).bytes)).graph);
  expect(faultsOf(breaks)).toMatchObject([
    { rule, kind: "pset", severity: "warning", message: expect.stringContaining(words) },
  ]);
  expect(faultsOf(holds)).toEqual([]);
});
