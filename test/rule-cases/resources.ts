import { a, typed } from "../support/models/sketch.ts";

const CONCRETE = {
  IfcAddress: "IfcPostalAddress",
  IfcAppliedValue: "IfcCostValue",
  IfcConstraint: "IfcObjective",
  IfcCoordinateReferenceSystem: "IfcProjectedCRS",
  IfcExternalReference: "IfcLibraryReference",
};

const drawing = (values) => (_, owner) => a(CONCRETE[owner] ?? owner, typeof values === "function" ? values() : values);

/** `labels` is `Class.Label Label Class.Label`. The sides are attribute values, or make them where they have inverses. */
function pair(labels, breaks, holds, rest = {}) {
  let owner = "";
  const full = labels.split(" ").map((label) => {
    if (!label.includes(".")) return `${owner}.${label}`;
    owner = label.split(".")[0];
    return label;
  });
  return { labels: full, breaks: breaks && drawing(breaks), holds: drawing(holds), ...rest };
}

const of = (labels, attribute, breaks, holds, rest = {}) =>
  pair(labels, { [attribute]: breaks }, { [attribute]: holds }, rest);
const needs = (labels, values) => pair(labels, {}, values);
const notNegative = (labels, attribute) => of(labels, attribute, -1, 0);
const userDefined = (labels, attribute, name) =>
  pair(labels, { [attribute]: "USERDEFINED" }, { [attribute]: "USERDEFINED", [name]: "x" });
const atMostOne = (labels, attribute, type, other, rest = {}) =>
  of(labels, attribute, [a(type), a(type)], [a(type), a(other)], rest);

const ownMember = (labels, attribute, other) => ({
  labels,
  breaks(_, owner) {
    const whole = a(owner, { Name: "whole" });
    whole.values[attribute] = [whole];
    return whole;
  },
  holds: (_, owner) => a(owner, { [attribute]: [a(other, { Name: "part" })] }),
});

const si = (UnitType, Name) => a("IfcSIUnit", { UnitType, Name });
const [metre, gram, radian] = [si("LENGTHUNIT", "METRE"), si("MASSUNIT", "GRAM"), si("PLANEANGLEUNIT", "RADIAN")];
const exponents = (LengthExponent) =>
  a("IfcDimensionalExponents", {
    LengthExponent,
    MassExponent: 0,
    TimeExponent: 0,
    ElectricCurrentExponent: 0,
    ThermodynamicTemperatureExponent: 0,
    AmountOfSubstanceExponent: 0,
    LuminousIntensityExponent: 0,
  });
const element = (Exponent) => a("IfcDerivedUnitElement", { Unit: metre, Exponent });
const derived = (UnitType) => a("IfcDerivedUnit", { UnitType, Elements: [element(2)] });

const SI_UNITS = `LENGTH:METRE AREA:SQUARE_METRE VOLUME:CUBIC_METRE MASS:GRAM TIME:SECOND ELECTRICCURRENT:AMPERE
  THERMODYNAMICTEMPERATURE:KELVIN THERMODYNAMICTEMPERATURE:DEGREE_CELSIUS AMOUNTOFSUBSTANCE:MOLE POWER:WATT
  LUMINOUSINTENSITY:CANDELA PLANEANGLE:RADIAN SOLIDANGLE:STERADIAN ABSORBEDDOSE:GRAY DOSEEQUIVALENT:SIEVERT
  RADIOACTIVITY:BECQUEREL FREQUENCY:HERTZ FORCE:NEWTON PRESSURE:PASCAL ENERGY:JOULE ELECTRICCHARGE:COULOMB
  ELECTRICVOLTAGE:VOLT ELECTRICRESISTANCE:OHM ELECTRICCONDUCTANCE:SIEMENS INDUCTANCE:HENRY MAGNETICFLUX:WEBER
  MAGNETICFLUXDENSITY:TESLA LUMINOUSFLUX:LUMEN ILLUMINANCE:LUX`
  .split(/\s+/)
  .map((entry) => entry.split(":"));

const label = (text) => typed("IfcLabel", text);
const length = (value) => typed("IfcLengthMeasure", value);
const angle = (value) => typed("IfcPlaneAngleMeasure", value);
const property = (Name) => a("IfcPropertySingleValue", { Name });
const count = (Name) => a("IfcQuantityCount", { Name, CountValue: 1 });
const date = (YearComponent, MonthComponent, DayComponent) => ({ YearComponent, MonthComponent, DayComponent });
const picture = (labels, attribute, breaks, holds) =>
  pair(labels, { Pixel: ["0FF"], [attribute]: breaks }, { Pixel: ["0FF"], [attribute]: holds });
const row = (cells, IsHeading = false) => a("IfcTableRow", { RowCells: Array(cells).fill(label("x")), IsHeading });
const mapped = (type) => () => ({ AnnotatedSurface: a("IfcAnnotationSurface", { Item: a(type) }) });

const oneType = (labels, attribute) => of(labels, attribute, [label("a"), length(1)], [length(1), length(2)]);
const sameType = (labels, first, second) =>
  pair(labels, { [first]: length(1), [second]: angle(1) }, { [first]: length(1), [second]: length(2) });
const quantity = (name, unit, wrong = metre) => [
  of(`IfcQuantity${name}.WR21`, "Unit", wrong, unit),
  notNegative(`IfcQuantity${name}.WR22`, `${name}Value`),
];
const evenRows = (labels, rest = {}) => of(labels, "Rows", [row(1), row(2)], [row(2), row(2)], rest);
const oneHeading = (labels, rest = {}) =>
  of(labels, "Rows", [row(1, true), row(1, true)], [row(1, true), row(1)], rest);

const [first, second] = [property("a"), property("b")];
const [goal, otherGoal] = [a("IfcObjective"), a("IfcObjective")];
const choices = a("IfcPropertyEnumeration", { Name: "choices", EnumerationValues: [label("a"), label("b")] });
const [dimension, callout] = [a("IfcLinearDimension"), a("IfcDraughtingCallout")];
const [point, shape] = [a("IfcCartesianPoint", { Coordinates: [0, 0] }), a("IfcShapeRepresentation")];
const [hatching, colour] = [a("IfcFillAreaStyleHatching"), a("IfcColourRgb")];
const MODULO = { unconfirmed: "IfcOpenShell crashes on logging a broken rule that has MOD in it" };
const LITERALS = { unconfirmed: "IfcOpenShell compares text in lower case, and drops the spaces from a rule's text" };
const OLD = { schemas: ["IFC2X3"] };
const NEW = { schemas: ["IFC4", "IFC4X3"] };

export const cases = [
  userDefined("IfcActorRole.WR1", "Role", "UserDefinedRole"),
  userDefined("IfcAddress.WR1", "Purpose", "UserDefinedPurpose"),
  needs("IfcPostalAddress.WR1", { Town: "x" }),
  needs("IfcTelecomAddress.WR1", { PagerNumber: "1" }),
  needs("IfcTelecomAddress.MinimumDataProvided", { MessagingIDs: ["x"] }),
  pair("IfcPerson.WR1", { Id: "editor-a" }, { GivenName: "editor-a" }),
  needs("IfcPerson.IdentifiablePerson", { Identification: "editor-a" }),
  pair("IfcPerson.ValidSetOfNames", { MiddleNames: ["a"] }, { MiddleNames: ["a"], FamilyName: "editor" }),
  of("IfcOwnerHistory.CorrectChangeAction", "ChangeAction", "ADDED", "NOCHANGE"),
  pair(
    "IfcOwnerHistory.CorrectChangeAction",
    { ChangeAction: "ADDED" },
    { ChangeAction: "ADDED", LastModifiedDate: 1 },
  ),

  pair("IfcCalendarDate.WR21", date(1900, 2, 29), date(2000, 2, 29)),
  pair("IfcCalendarDate.WR21", date(2023, 2, 29), date(2024, 2, 29)),
  pair("IfcCalendarDate.WR21", date(2024, 4, 31), date(2024, 5, 31)),
  pair("IfcLocalTime.WR21", { SecondComponent: 1 }, { SecondComponent: 1, MinuteComponent: 0 }),

  ...SI_UNITS.map(([type, name]) => ({
    labels: ["IfcNamedUnit.WR1"],
    breaks: () => si(`${type}UNIT`, name === "METRE" ? "GRAM" : "METRE"),
    holds: () => si(`${type}UNIT`, name),
  })),
  {
    labels: ["IfcNamedUnit.WR1"],
    breaks: (schema) => si("ELECTRICCAPACITANCEUNIT", schema.name === "IFC2X3" ? "FARAD" : "OHM"),
    holds: (schema) => si(schema.name === "IFC2X3" ? "USERDEFINED" : "ELECTRICCAPACITANCEUNIT", "FARAD"),
  },
  {
    labels: ["IfcNamedUnit.WR1"],
    breaks: () => a("IfcConversionBasedUnit", { UnitType: "AREAUNIT", Dimensions: exponents(1) }),
    holds: () => a("IfcConversionBasedUnit", { UnitType: "AREAUNIT", Dimensions: exponents(2) }),
  },
  of("IfcDerivedUnit.WR1", "Elements", [element(1)], [element(2)]),
  userDefined("IfcDerivedUnit.WR2", "UnitType", "UserDefinedType"),
  of("IfcUnitAssignment.WR01", "Units", [metre, si("LENGTHUNIT", "METRE")], [metre, gram]),
  atMostOne("IfcUnitAssignment.WR01", "Units", "IfcMonetaryUnit", "IfcSIUnit"),
  of(
    "IfcUnitAssignment.WR01",
    "Units",
    [derived("MASSDENSITYUNIT"), derived("MASSDENSITYUNIT")],
    [derived("USERDEFINED"), derived("USERDEFINED")],
  ),

  needs("IfcCoordinateReferenceSystem.NameOrWKT", { Name: "EPSG:25832" }),
  needs("IfcCoordinateReferenceSystem.NameOrWKT", () => ({ WellKnownText: a("IfcWellKnownText") })),
  of("IfcGeographicCRS.AngleUnitIsPlaneAngle", "AngleUnit", metre, radian),
  of("IfcGeographicCRS.HeightUnitIsLength", "HeightUnit", radian, metre),
  of("IfcProjectedCRS.IsLengthUnit MapUnitIsLength", "MapUnit", radian, metre),
  of("IfcMapConversion.TargetCRSOnlyProjected", "TargetCRS", a("IfcGeographicCRS"), a("IfcProjectedCRS")),
  sameType("IfcRigidOperation.SameCoordinateType", "FirstCoordinate", "SecondCoordinate"),

  ownMember(["IfcComplexProperty.WR21"], "HasProperties", "IfcPropertySingleValue"),
  of("IfcComplexProperty.WR22", "HasProperties", [first, property("a")], [first, second]),
  needs("IfcPropertyBoundedValue.WR22", { LowerBoundValue: length(1) }),
  sameType("IfcPropertyBoundedValue.WR21 SameUnitUpperLower", "UpperBoundValue", "LowerBoundValue"),
  sameType("IfcPropertyBoundedValue.SameUnitUpperSet", "UpperBoundValue", "SetPointValue"),
  sameType("IfcPropertyBoundedValue.SameUnitLowerSet", "LowerBoundValue", "SetPointValue"),
  pair(
    "IfcPropertyDependencyRelationship.WR1 NoSelfReference",
    { DependingProperty: first, DependantProperty: first },
    { DependingProperty: first, DependantProperty: second },
  ),
  pair(
    "IfcPropertyEnumeratedValue.WR1 WR21",
    { EnumerationReference: choices, EnumerationValues: [label("a"), label("c")] },
    { EnumerationReference: choices, EnumerationValues: [label("b")] },
  ),
  pair(
    "IfcPropertyEnumeratedValue.WR1 WR21",
    { EnumerationReference: choices, EnumerationValues: [typed("IfcText", "B")] },
    { EnumerationReference: choices, EnumerationValues: [typed("IfcText", "b")] },
    { unconfirmed: "IfcOpenShell wants the same defined type too, where EXPRESS compares only the values" },
  ),
  oneType("IfcPropertyEnumeration.WR01", "EnumerationValues"),
  oneType("IfcPropertyListValue.WR31", "ListValues"),
  pair(
    "IfcPropertyTableValue.WR1 WR21",
    { DefiningValues: [length(1), length(2)], DefinedValues: [length(1)] },
    { DefiningValues: [length(1)], DefinedValues: [length(1)] },
  ),
  oneType("IfcPropertyTableValue.WR2 WR22", "DefiningValues"),
  oneType("IfcPropertyTableValue.WR3 WR23", "DefinedValues"),
  ownMember(
    ["IfcPhysicalComplexQuantity.WR21", "IfcPhysicalComplexQuantity.NoSelfReference"],
    "HasQuantities",
    "IfcQuantityCount",
  ),
  of(
    "IfcPhysicalComplexQuantity.UniqueQuantityNames",
    "HasQuantities",
    [count("a"), count("a")],
    [count("a"), count("b")],
  ),
  notNegative("IfcQuantityCount.WR21", "CountValue"),
  ...quantity("Length", metre, gram),
  ...quantity("Area", si("AREAUNIT", "SQUARE_METRE")),
  ...quantity("Volume", si("VOLUMEUNIT", "CUBIC_METRE")),
  ...quantity("Weight", gram),
  ...quantity("Time", si("TIMEUNIT", "SECOND")),

  evenRows("IfcTable.WR1"),
  evenRows("IfcTable.WR2", OLD),
  oneHeading("IfcTable.WR3"),
  oneHeading("IfcTable.WR2", NEW),

  notNegative("IfcMechanicalMaterialProperties.WR21", "YoungModulus"),
  notNegative("IfcMechanicalMaterialProperties.WR22", "ShearModulus"),
  notNegative("IfcMechanicalSteelMaterialProperties.WR31", "YieldStress"),
  notNegative("IfcMechanicalSteelMaterialProperties.WR32", "UltimateStress"),
  notNegative("IfcMechanicalSteelMaterialProperties.WR33", "HardeningModule"),
  notNegative("IfcMechanicalSteelMaterialProperties.WR34", "ProportionalStress"),
  notNegative("IfcStructuralProfileProperties.WR21", "ShearDeformationAreaY"),
  notNegative("IfcStructuralProfileProperties.WR22", "ShearDeformationAreaZ"),
  notNegative("IfcStructuralSteelProfileProperties.WR31", "ShearAreaY"),
  notNegative("IfcStructuralSteelProfileProperties.WR32", "ShearAreaZ"),
  of("IfcGeneralProfileProperties.WR1", "CrossSectionArea", 0, 1),
  of("IfcMaterialLayer.NormalizedPriority IfcMaterialProfile.NormalizedPriority", "Priority", 101, 100),
  pair(
    "IfcStructuralLoadConfiguration.ValidListSize",
    { Values: [a("IfcStructuralLoadSingleForce")], Locations: [[0], [1]] },
    { Values: [a("IfcStructuralLoadSingleForce")], Locations: [[0]] },
  ),
  of("IfcSurfaceReinforcementArea.NonnegativeArea1", "SurfaceReinforcement1", [0, -1], [0, 0, -1]),
  of("IfcSurfaceReinforcementArea.NonnegativeArea2", "SurfaceReinforcement2", [-1, 0], [0, 0]),
  notNegative("IfcSurfaceReinforcementArea.NonnegativeArea3", "ShearReinforcement"),
  needs("IfcSurfaceReinforcementArea.SurfaceAndOrShearAreaSpecified", { ShearReinforcement: 1 }),

  pair("IfcAppliedValue.WR1", undefined, {}),
  userDefined("IfcEnvironmentalImpactValue.WR1", "Category", "UserDefinedCategory"),
  needs("IfcApproval.HasIdentifierOrName", { Name: "x" }),
  userDefined("IfcConstraint.WR11", "ConstraintGrade", "UserDefinedGrade"),
  userDefined("IfcObjective.WR21", "ObjectiveQualifier", "UserDefinedQualifier"),
  pair(
    "IfcConstraintRelationship.WR11 IfcConstraintAggregationRelationship.WR11",
    { RelatingConstraint: goal, RelatedConstraints: [otherGoal, goal] },
    { RelatingConstraint: goal, RelatedConstraints: [otherGoal] },
  ),
  needs("IfcDocumentElectronicFormat.WR1", { FileExtension: "pdf" }),
  needs("IfcExternalReference.WR1", { ItemReference: "x", Identification: "x" }),
  needs("IfcDocumentReference.WR1", { Name: "x" }),
  pair(
    "IfcDocumentReference.WR1",
    () => ({
      Name: "x",
      ReferencedDocument: a("IfcDocumentInformation"),
      ReferenceToDocument: a("IfcDocumentInformation"),
    }),
    () => ({ ReferencedDocument: a("IfcDocumentInformation"), ReferenceToDocument: a("IfcDocumentInformation") }),
  ),

  of("IfcCurveStyle.WR11 MeasureOfWidth", "CurveWidth", length(1), typed("IfcPositiveLengthMeasure", 1)),
  of(
    "IfcCurveStyle.WR11 MeasureOfWidth",
    "CurveWidth",
    typed("IfcDescriptiveMeasure", "thin"),
    typed("IfcDescriptiveMeasure", "by layer"),
    LITERALS,
  ),
  needs("IfcCurveStyle.IdentifiableCurveStyle", { CurveColour: colour }),
  notNegative("IfcCurveStyleFontPattern.WR01 VisibleLengthGreaterEqualZero", "VisibleSegmentLength"),
  atMostOne("IfcFillAreaStyle.WR11 MaxOneColour", "FillStyles", "IfcColourRgb", "IfcFillAreaStyleTiles", {
    unconfirmed: "IfcOpenShell's TYPEOF leaves out selects, such as IfcColour",
  }),
  atMostOne(
    "IfcFillAreaStyle.WR12 MaxOneExtHatchStyle",
    "FillStyles",
    "IfcExternallyDefinedHatchStyle",
    "IfcColourRgb",
  ),
  ...["IfcFillAreaStyleTiles", "IfcExternallyDefinedHatchStyle"].map((type) =>
    of("IfcFillAreaStyle.WR13 ConsistentHatchStyleDef", "FillStyles", [hatching, a(type)], [hatching, colour]),
  ),
  atMostOne("IfcSurfaceStyle.WR11 MaxOneShading", "Styles", "IfcSurfaceStyleRendering", "IfcSurfaceStyleLighting"),
  atMostOne("IfcSurfaceStyle.WR12 MaxOneLighting", "Styles", "IfcSurfaceStyleLighting", "IfcSurfaceStyleShading"),
  atMostOne("IfcSurfaceStyle.WR13 MaxOneRefraction", "Styles", "IfcSurfaceStyleRefraction", "IfcSurfaceStyleShading"),
  atMostOne("IfcSurfaceStyle.WR14 MaxOneTextures", "Styles", "IfcSurfaceStyleWithTextures", "IfcSurfaceStyleShading"),
  atMostOne(
    "IfcSurfaceStyle.WR15 MaxOneExtDefined",
    "Styles",
    "IfcExternallyDefinedSurfaceStyle",
    "IfcSurfaceStyleShading",
  ),
  of("IfcTextStyleFontModel.WR31 MeasureOfFontSize", "FontSize", length(0), length(1)),
  of(
    "IfcTextStyleFontModel.WR31 MeasureOfFontSize",
    "FontSize",
    typed("IfcRatioMeasure", 1),
    typed("IfcPositiveLengthMeasure", 1),
  ),
  of("IfcPresentationLayerAssignment.ApplicableItems", "AssignedItems", [point, a("IfcVertex")], [point, shape]),
  of(
    "IfcPresentationLayerWithStyle.ApplicableOnlyToItems",
    "AssignedItems",
    [point, shape],
    [point, a("IfcMappedItem")],
  ),

  pair(
    "IfcBlobTexture.WR11 SupportedRasterFormat",
    { RasterFormat: "TIF", RasterCode: "0FF" },
    { RasterFormat: "PNG", RasterCode: "0FF" },
  ),
  of("IfcBlobTexture.WR11 SupportedRasterFormat", "RasterFormat", "png", "PNG", LITERALS),
  of("IfcBlobTexture.RasterCodeByteStream", "RasterCode", "0FFF", "0FF", MODULO),
  picture("IfcPixelTexture.WR21 MinPixelInS", "Width", 0, 1),
  picture("IfcPixelTexture.WR22 MinPixelInT", "Height", 0, 1),
  picture("IfcPixelTexture.WR23 NumberOfColours", "ColourComponents", 5, 4),
  pair(
    "IfcPixelTexture.WR24 SizeOfPixelList",
    { Width: 2, Height: 1, Pixel: ["0FF"] },
    { Width: 2, Height: 1, Pixel: ["0FF", "0FF"] },
  ),
  of("IfcPixelTexture.PixelAsByteAndSameLength", "Pixel", ["0FF", "0FFFF"], ["0FF", "0AA"], MODULO),
  of("IfcPixelTexture.PixelAsByteAndSameLength", "Pixel", ["17F"], ["0FF"], MODULO),
  pair("IfcTextureMap.WR11", mapped("IfcPlane"), mapped("IfcFacetedBrep")),

  of("IfcDraughtingPreDefinedColour.WR31 PreDefinedColourNames", "Name", "pink", "red"),
  of("IfcDraughtingPreDefinedColour.WR31 PreDefinedColourNames", "Name", "Red", "by layer", LITERALS),
  of("IfcDraughtingPreDefinedCurveFont.WR31 PreDefinedCurveFontNames", "Name", "wavy", "dashed"),
  of("IfcDraughtingPreDefinedTextFont.WR31", "Name", "serif", "ISO 3098-1 font B", LITERALS),
  of("IfcPreDefinedDimensionSymbol.WR31", "Name", "x", "slope"),
  of("IfcPreDefinedPointMarkerSymbol.WR31", "Name", "y", "x"),
  of("IfcPreDefinedTerminatorSymbol.WR31", "Name", "x", "slash"),
  of("IfcDimensionCalloutRelationship.WR11", "Name", "chained", "primary"),
  of("IfcDimensionPair.WR11", "Name", "primary", "chained"),
  of("IfcDimensionCalloutRelationship.WR12 IfcDimensionPair.WR12", "RelatingDraughtingCallout", callout, dimension),
  of("IfcDimensionPair.WR13", "RelatedDraughtingCallout", callout, dimension),
  of("IfcDimensionCalloutRelationship.WR13", "RelatedDraughtingCallout", dimension, callout),
];
