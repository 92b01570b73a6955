import { a } from "../support/models/sketch.ts";

const point = (...Coordinates) => a("IfcCartesianPoint", { Coordinates });
const direction = (...DirectionRatios) => a("IfcDirection", { DirectionRatios });
const flat = () => a("IfcPolyline", { Points: [point(0, 0), point(1, 0)] });
const spatial = () => a("IfcPolyline", { Points: [point(0, 0, 0), point(1, 0, 0)] });
const line = () => a("IfcLine", { Pnt: point(0, 0) });
const circle = (ProfileType) => a("IfcCircleProfileDef", { ProfileType });
const context = (values?) => a("IfcGeometricRepresentationContext", values);
const SUB = "IfcGeometricRepresentationSubContext";

/** Two instances of a class that differ in one attribute. `pair` gives the value that breaks, then one that holds. */
const vary = (type, labels, attribute, pair, rest = {}) => ({
  labels: labels.split(" ").map((label) => `${type}.${label}`),
  breaks: () => a(type, { ...rest, [attribute]: pair()[0] }),
  holds: () => a(type, { ...rest, [attribute]: pair()[1] }),
});

const sizes = (type, rest, rows) =>
  rows.map(([labels, attribute, breaks, holds]) => vary(type, labels, attribute, () => [breaks, holds], rest));

const profileSizes = [
  sizes(
    "IfcAsymmetricIShapeProfileDef",
    { BottomFlangeWidth: 10, TopFlangeWidth: 8, OverallDepth: 20, WebThickness: 2, BottomFlangeThickness: 3 },
    [
      ["ValidBottomFilletRadius", "BottomFlangeFilletRadius", 4.5, 4],
      ["ValidTopFilletRadius", "TopFlangeFilletRadius", 3.5, 3],
      ["ValidWebThickness", "WebThickness", 8, 7],
      ["ValidFlangeThickness", "TopFlangeThickness", 17, 16],
    ],
  ),
  sizes("IfcCShapeProfileDef", { Depth: 20, Width: 10, WallThickness: 1, Girth: 2 }, [
    ["WR1 ValidGirth", "Girth", 10, 9],
    ["WR2", "InternalFilletRadius", 5.5, 5],
    ["ValidInternalFilletRadius", "InternalFilletRadius", 4.5, 4],
    ["WR3 ValidWallThickness", "WallThickness", 5, 4],
  ]),
  sizes("IfcCircleHollowProfileDef", { Radius: 5 }, [["WR1", "WallThickness", 5, 4]]),
  sizes("IfcIShapeProfileDef", { OverallWidth: 10, OverallDepth: 20, WebThickness: 2, FlangeThickness: 7 }, [
    ["WR1 ValidFlangeThickness", "FlangeThickness", 10, 9],
    ["WR2 ValidWebThickness", "WebThickness", 10, 9],
    ["WR3 ValidFilletRadius", "FilletRadius", 3.5, 3],
  ]),
  sizes("IfcLShapeProfileDef", { Depth: 20, Width: 10 }, [
    ["WR21", "Thickness", 20, 19],
    ["WR22 ValidThickness", "Thickness", 10, 9],
  ]),
  sizes("IfcRectangleHollowProfileDef", { XDim: 20, YDim: 10, WallThickness: 1 }, [
    ["WR31 ValidWallThickness", "WallThickness", 5, 4],
    ["WR32 ValidOuterRadius", "OuterFilletRadius", 5.5, 5],
    ["WR33 ValidInnerRadius", "InnerFilletRadius", 4.5, 4],
  ]),
  sizes("IfcRoundedRectangleProfileDef", { XDim: 10, YDim: 20 }, [["WR31 ValidRadius", "RoundingRadius", 5.5, 5]]),
  sizes("IfcTShapeProfileDef", { Depth: 20, FlangeWidth: 10 }, [
    ["WR1 ValidFlangeThickness", "FlangeThickness", 20, 19],
    ["WR2 ValidWebThickness", "WebThickness", 10, 9],
  ]),
  sizes("IfcUShapeProfileDef", { Depth: 20, FlangeWidth: 8 }, [
    ["WR21 ValidFlangeThickness", "FlangeThickness", 10, 9],
    ["WR22 ValidWebThickness", "WebThickness", 8, 7],
  ]),
  sizes("IfcZShapeProfileDef", { Depth: 20 }, [["WR21 ValidFlangeThickness", "FlangeThickness", 10, 9]]),
].flat();

const listed = (...values) => values.map((value) => [value]);

const profiles = [
  vary("IfcArbitraryClosedProfileDef", "WR1", "OuterCurve", () => [spatial(), flat()]),
  vary("IfcArbitraryClosedProfileDef", "WR2", "OuterCurve", () => [line(), flat()]),
  vary("IfcArbitraryClosedProfileDef", "WR3", "OuterCurve", () => [a("IfcOffsetCurve2D"), flat()]),
  vary("IfcArbitraryOpenProfileDef", "WR11", "ProfileType", () => ["AREA", "CURVE"]),
  vary("IfcArbitraryOpenProfileDef", "WR12", "Curve", () => [spatial(), flat()]),
  vary("IfcArbitraryProfileDefWithVoids", "WR1", "ProfileType", () => ["CURVE", "AREA"]),
  vary("IfcArbitraryProfileDefWithVoids", "WR2", "InnerCurves", () => listed(spatial(), flat())),
  vary("IfcArbitraryProfileDefWithVoids", "WR3", "InnerCurves", () => listed(line(), flat())),
  vary("IfcCompositeProfileDef", "WR1 InvariantProfileType", "Profiles", () =>
    ["CURVE", "AREA"].map((type) => [circle("AREA"), circle(type)]),
  ),
  vary("IfcCompositeProfileDef", "WR2 NoRecursion", "Profiles", () =>
    listed(a("IfcCompositeProfileDef"), circle("AREA")),
  ),
  vary("IfcDerivedProfileDef", "WR1 InvariantProfileType", "ParentProfile", () => [circle("CURVE"), circle("AREA")], {
    ProfileType: "AREA",
  }),
  vary("IfcOpenCrossProfileDef", "CorrectProfileType", "ProfileType", () => ["AREA", "CURVE"]),
  vary("IfcOpenCrossProfileDef", "CorrespondingSlopeWidths", "Widths", () => [[1, 2], [1]], { Slopes: [0] }),
  vary("IfcOpenCrossProfileDef", "CorrespondingTags", "Tags", () => [["a"], ["a", "b"]], { Slopes: [0] }),
];

const shape = (values?) => a("IfcShapeRepresentation", values);
const items = (RepresentationType, pair, labels = "WR24 CorrectItemsForType") =>
  vary("IfcShapeRepresentation", labels, "Items", pair, { RepresentationType });
const set = (element) => a("IfcGeometricSet", { Elements: [element] });

const representations = [
  { labels: ["IfcShapeModel.WR11"], breaks: () => shape(), holds: () => shape({ OfShapeAspect: a("IfcShapeAspect") }) },
  {
    labels: ["IfcShapeModel.WR11"],
    breaks: () => shape({ OfShapeAspect: a("IfcShapeAspect"), RepresentationMap: a("IfcRepresentationMap") }),
    holds: () => shape({ OfProductRepresentation: a("IfcProductDefinitionShape") }),
  },
  vary("IfcShapeRepresentation", "WR21 CorrectContext", "ContextOfItems", () => [null, context()]),
  vary("IfcShapeRepresentation", "WR22 NoTopologicalItem", "Items", () => listed(a("IfcEdge"), a("IfcVertexPoint"))),
  vary("IfcShapeRepresentation", "WR23 HasRepresentationType", "RepresentationType", () => [null, "Brep"]),
  vary("IfcShapeRepresentation", "HasRepresentationIdentifier", "RepresentationIdentifier", () => [null, "Body"]),
  items("Curve2D", () => listed(spatial(), flat())),
  items("Brep", () => listed(flat(), a("IfcFacetedBrep"))),
  items("GeometricCurveSet", () => listed(set(a("IfcPlane")), set(flat()))),
  items("BoundingBox", () => [[a("IfcBoundingBox"), a("IfcBoundingBox")], [a("IfcBoundingBox")]]),
  items("SweptSolid", () => listed(a("IfcExtrudedAreaSolidTapered"), a("IfcExtrudedAreaSolid")), "CorrectItemsForType"),
  vary("IfcTopologyRepresentation", "WR21", "Items", () => listed(flat(), a("IfcEdge"))),
  vary("IfcTopologyRepresentation", "WR22", "RepresentationType", () => [null, "Undefined"]),
  vary("IfcTopologyRepresentation", "WR23", "Items", () => listed(a("IfcFace"), a("IfcEdge")), {
    RepresentationType: "Edge",
  }),
  vary("IfcStyledRepresentation", "WR21 OnlyStyledItems", "Items", () => listed(flat(), a("IfcStyledItem"))),
  vary("IfcProductDefinitionShape", "WR11 OnlyShapeModel", "Representations", () =>
    listed(a("IfcStyledRepresentation"), shape()),
  ),
  vary("IfcMaterialDefinitionRepresentation", "WR11 OnlyStyledRepresentations", "Representations", () =>
    listed(shape(), a("IfcStyledRepresentation")),
  ),
  vary("IfcRepresentationMap", "ApplicableMappedRepr", "MappedRepresentation", () => [
    a("IfcStyledRepresentation"),
    shape(),
  ]),
];

const contexts = [
  vary("IfcGeometricRepresentationContext", "North2D", "TrueNorth", () => [direction(0, 1, 0), direction(0, 1)]),
  vary(SUB, "WR31 ParentNoSub", "ParentContext", () => [a(SUB), context()]),
  vary(SUB, "WR32 UserTargetProvided", "UserDefinedTargetView", () => [null, "Roof"], { TargetView: "USERDEFINED" }),
  vary(SUB, "NoCoordOperation", "HasCoordinateOperation", () => [[a("IfcMapConversion")], []]),
];

const assignment = () => a("IfcPresentationStyleAssignment");
const end = (Role) => a("IfcDimensionCurveTerminator", { Role });

const styledItems = [
  vary("IfcStyledItem", "WR11", "Styles", () => [[assignment(), assignment()], [assignment()]]),
  vary("IfcStyledItem", "WR12 ApplicableItem", "Item", () => [a("IfcStyledItem"), flat()]),
  ...[
    ["IfcAnnotationCurveOccurrence", "IfcPolyline"],
    ["IfcAnnotationFillAreaOccurrence", "IfcAnnotationFillArea"],
    ["IfcAnnotationSurfaceOccurrence", "IfcPlane"],
    ["IfcAnnotationSymbolOccurrence", "IfcDefinedSymbol"],
    ["IfcAnnotationTextOccurrence", "IfcTextLiteral"],
  ].map(([type, item]) => vary(type, "WR31", "Item", () => [point(0, 0), a(item)])),
  {
    labels: ["IfcDimensionCurve.WR51"],
    breaks: () => a("IfcDimensionCurve"),
    holds() {
      // No inverse leads to the callout, so it is hung on the curve to get drawn.
      const Contents = [];
      Contents.push(a("IfcDimensionCurve", { Item: a("IfcDraughtingCallout", { Contents }) }));
      return Contents[0];
    },
  },
  vary("IfcDimensionCurve", "WR52", "AnnotatedBySymbols", () =>
    ["ORIGIN", "TARGET"].map((role) => [end("ORIGIN"), end(role)]),
  ),
  vary("IfcDimensionCurve", "WR53", "AnnotatedBySymbols", () => [a("IfcTerminatorSymbol"), end("ORIGIN")]),
  vary("IfcDimensionCurveTerminator", "WR61", "AnnotatedCurve", () => [
    a("IfcAnnotationCurveOccurrence"),
    a("IfcDimensionCurve"),
  ]),
];

export const cases = [...profileSizes, ...profiles, ...representations, ...contexts, ...styledItems];
