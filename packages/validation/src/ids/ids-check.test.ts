import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readStep } from "#formats";
import { ModelState } from "#model";
import { entity, facet, idsText, specification } from "../../../../test/support/models/ids-text.ts";
import { a, draw, typed } from "../../../../test/support/models/sketch.ts";
import { idsCheck, parseIds } from "./index.ts";

const faultsIn = (model, ids) =>
  idsCheck(parseIds(Buffer.from(ids), "f")).everywhere(ModelState.open(readStep(model)).graph);
const messages = (schema, sketches, ...specifications) =>
  faultsIn(draw(schema, sketches).bytes, idsText(...specifications)).map(({ message }) => message);

test("the example building meets the example file, until a value changes", () => {
  const [model, ids] = ["ifc", "ids"].map((ending) => readFileSync(`examples/building.${ending}`, "utf8"));
  expect(faultsIn(Buffer.from(model), ids)).toEqual([]);
  expect(faultsIn(Buffer.from(model.replace("REI 90", "none")), ids)).toMatchObject([
    {
      kind: "ids",
      rule: "f/fire-rating",
      message:
        "has property 'FireRating' in 'Pset_WallCommon' with value 'none', but 'Fire ratings are well formed' allows only property 'FireRating' in 'Pset_WallCommon' with value matching 'R?EI (30|60|90|120)' as IFCLABEL. Write it as in EN 13501-2, such as REI 90",
    },
  ]);
});

const si = (UnitType, Name, Prefix = null) => a("IfcSIUnit", { UnitType, Name, Prefix });
const [MILLIMETRE, GRAM] = [si("LENGTHUNIT", "METRE", "MILLI"), si("MASSUNIT", "GRAM")];
const converted = (type, factor, UnitComponent, rest) =>
  a(type, {
    ConversionFactor: a("IfcMeasureWithUnit", { ValueComponent: typed("IfcReal", factor), UnitComponent }),
    ...rest,
  });
const Elements = [
  a("IfcDerivedUnitElement", { Unit: GRAM, Exponent: 1 }),
  a("IfcDerivedUnitElement", { Unit: MILLIMETRE, Exponent: -3 }),
];
const Units = [
  ...[MILLIMETRE, GRAM, si("AREAUNIT", "SQUARE_METRE", "CENTI"), si("THERMODYNAMICTEMPERATUREUNIT", "DEGREE_CELSIUS")],
  a("IfcDerivedUnit", { UnitType: "MASSDENSITYUNIT", Elements }),
];
const PROJECT = a("IfcProject", { UnitsInContext: a("IfcUnitAssignment", { Units }) });
const FAHRENHEIT = converted(
  "IfcConversionBasedUnitWithOffset",
  1 / 1.8,
  si("THERMODYNAMICTEMPERATUREUNIT", "KELVIN"),
  { ConversionOffset: -459.67 },
);
const single = (type, value, Unit = null) =>
  a("IfcPropertySingleValue", { Name: "P", NominalValue: typed(type, value), Unit });
const bounded = (lower, upper) =>
  a("IfcPropertyBoundedValue", {
    Name: "P",
    LowerBoundValue: typed("IfcReal", lower),
    UpperBoundValue: upper && typed("IfcReal", upper),
  });

test.each([
  [single("IfcPositiveLengthMeasure", 2500), "2.5", "2500"],
  [single("IfcAreaMeasure", 20_000), "2", "200"],
  [single("IfcMassMeasure", 500), "0.5", "500"],
  [single("IfcMassDensityMeasure", 0.0024), "2400", "2.4"],
  [single("IfcThermodynamicTemperatureMeasure", 20), "293.15", "20"],
  [single("IfcThermodynamicTemperatureMeasure", 32, FAHRENHEIT), "273.15", "32"],
  [single("IfcLengthMeasure", 10, converted("IfcConversionBasedUnit", 304.8, MILLIMETRE, {})), "3.048", "0.01"],
  [single("IfcInteger", 10_000_000), "10000000", "10000001"],
  [single("IfcReal", 12.25), { totalDigits: 4, fractionDigits: 2 }, { fractionDigits: 1 }],
  [single("IfcLabel", " a  𠀋"), { whiteSpace: "collapse", length: 3 }, { length: 3 }],
  [
    single("IfcDate", "2026-03-01"),
    { base: "date", minExclusive: "2026-02-28" },
    { base: "date", maxExclusive: "2026-03-01" },
  ],
  [
    single("IfcDuration", "PT36H"),
    { base: "duration", minInclusive: "P1D" },
    { base: "duration", minInclusive: "P2D" },
  ],
  [bounded(3, 5), { maxInclusive: 5 }, { maxInclusive: 4 }],
  [bounded(3, null), { minInclusive: 2 }, { maxInclusive: 9 }],
])("property %# meets one value and not the other", (property, right, wrong) => {
  const type = a("IfcWallType", { HasPropertySets: [a("IfcPropertySet", { Name: "Set", HasProperties: [property] })] });
  const verdict = (value) =>
    messages(
      "IFC4",
      [PROJECT, type],
      specification(entity("IFCWALLTYPE"), facet("property", { propertySet: "Set", baseName: "P", value })),
    );
  expect(verdict(right)).toEqual([]);
  expect(verdict(wrong)).toHaveLength(1);
});

test("an IFC2X3 occurrence takes its class from its type, and each requirement fails by itself", () => {
  const typing = (type) => a("IfcRelDefinesByType", { RelatedObjects: [a("IfcFlowTerminal")], RelatingType: a(type) });
  const requirements = facet("attribute", { name: "Name" }) + facet("material");
  expect(
    messages(
      "IFC2X3",
      [typing("IfcAirTerminalType"), typing("IfcLampType")],
      specification(entity("IFCAIRTERMINAL"), requirements),
      specification(entity("IFCOUTLET"), "", "required"),
      specification(entity("IFCLAMP"), "", "prohibited"),
    ),
  ).toEqual([
    "has no Name, but 'S' requires a value for Name",
    "has no material, but 'S' requires a material",
    "'S' requires something with class 'IFCOUTLET', and there is none",
    "'S' prohibits anything with class 'IFCLAMP'",
  ]);
});
