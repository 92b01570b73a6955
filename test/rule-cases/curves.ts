import { alongX, frame, line, origin, plane, point, polyline, varying } from "../support/models/geometry-sketches.ts";
import { a, typed } from "../support/models/sketch.ts";

const segment = (Transition, ParentCurve = polyline(2)) =>
  a("IfcCompositeCurveSegment", { Transition, SameSense: true, ParentCurve });
const segmentsOn = (...curves) => ({ Segments: curves.map((curve) => segment("CONTINUOUS", curve)) });
const pcurve = (BasisSurface) => a("IfcPcurve", { BasisSurface, ReferenceCurve: polyline(2) });
const between = (surfaces) => ({ AssociatedGeometry: surfaces.map(pcurve) });
const parameter = (value) => typed("IfcParameterValue", value);
const points = (count) => Array.from({ length: count }, (_, x) => point(x, 0, 0));
const spline = (values) => ({
  Degree: 2,
  ControlPointsList: points(4),
  Knots: [0, 1, 2],
  KnotMultiplicities: [3, 1, 3],
  ...values,
});
const patch = (values) => ({
  UDegree: 1,
  VDegree: 2,
  ControlPointsList: [points(3), points(3)],
  UKnots: [0, 1],
  VKnots: [0, 1],
  UMultiplicities: [2, 2],
  VMultiplicities: [3, 3],
  ...values,
});
const CONSISTENT = "IfcBSplineCurveWithKnots ConsistentBSpline";
const floor = plane();

export const cases = [
  varying(
    "IfcLine WR1 SameDim",
    (dim) => ({ Pnt: origin(dim), Dir: a("IfcVector", { Orientation: alongX(2) }) }),
    3,
    2,
  ),
  varying("IfcPolyline WR41 SameDim", (dim) => ({ Points: [origin(2), origin(dim)] }), 3, 2),
  varying(
    "IfcIndexedPolyCurve Consecutive",
    (start) => ({ Segments: [typed("IfcLineIndex", [1, 2]), typed("IfcArcIndex", [start, 4, 5])] }),
    3,
    2,
  ),
  varying("IfcOffsetCurve2D WR1 DimIs2D", (dim) => ({ BasisCurve: line(dim) }), 3, 2),
  varying(
    "IfcOffsetCurve3D WR1 DimIs2D",
    (dim) => ({ BasisCurve: a("IfcTrimmedCurve", { BasisCurve: a("IfcCircle", { Position: frame(dim) }) }) }),
    2,
    3,
  ),
  varying(
    "IfcTrimmedCurve WR41 Trim1ValuesConsistent",
    (other) => ({ Trim1: [origin(2), other] }),
    point(1, 1),
    parameter(0),
  ),
  varying(
    "IfcTrimmedCurve WR42 Trim2ValuesConsistent",
    (other) => ({ Trim2: [parameter(0), other] }),
    parameter(1),
    origin(2),
  ),
  varying("IfcTrimmedCurve WR43 NoTrimOfBoundedCurves", (BasisCurve) => ({ BasisCurve }), polyline(2), line(2)),
  varying(
    "IfcCompositeCurve WR41 CurveContinuous",
    (first) => ({ Segments: [segment(first), segment("DISCONTINUOUS")] }),
    "DISCONTINUOUS",
    "CONTINUOUS",
  ),
  varying("IfcCompositeCurve WR42 SameDim", (dim) => segmentsOn(polyline(2), polyline(dim)), 3, 2),
  varying(
    "Ifc2DCompositeCurve WR1, IfcBoundaryCurve IsClosed",
    (last) => ({ Segments: [segment(last)] }),
    "DISCONTINUOUS",
    "CONTINUOUS",
  ),
  varying("Ifc2DCompositeCurve WR2", (dim) => segmentsOn(polyline(dim)), 3, 2),
  varying(
    "IfcCompositeCurveSegment WR1 ParentIsBoundedCurve",
    (ParentCurve) => ({ ParentCurve }),
    line(2),
    polyline(2),
  ),
  varying("IfcReparametrisedCompositeCurveSegment PositiveLengthParameter", (ParamLength) => ({ ParamLength }), 0, 1),
  varying("IfcPolynomialCurve CorrectPositionDim", (dim) => ({ Position: frame(dim), CoefficientsZ: [0, 1] }), 2, 3),
  varying(
    "IfcPolynomialCurve ValidCoefficients",
    (CoefficientsZ) => ({ CoefficientsX: [0, 1], CoefficientsZ }),
    null,
    [0, 1],
  ),

  varying("IfcBSplineCurve WR41 SameDim", (dim) => ({ ControlPointsList: [origin(2), origin(dim)] }), 3, 2),
  varying(CONSISTENT, spline, { KnotMultiplicities: [3, 2, 3] }, {}),
  varying(CONSISTENT, spline, { KnotMultiplicities: [2, 3, 2] }, { KnotMultiplicities: [3, 2, 2] }),
  varying(CONSISTENT, spline, { Knots: [0, 1, 1] }, { Knots: [-1, 0, 1] }),
  varying("IfcBSplineCurveWithKnots CorrespondingKnotLists", spline, { Knots: [0, 1] }, {}),
  varying(
    "IfcRationalBezierCurve WR1, IfcRationalBSplineCurveWithKnots SameNumOfWeightsAndPoints",
    (WeightsData) => spline({ WeightsData }),
    [1, 1],
    [1, 1, 1, 1],
  ),
  varying(
    "IfcRationalBezierCurve WR2, IfcRationalBSplineCurveWithKnots WeightsGreaterZero",
    (last) => spline({ WeightsData: [1, 1, 1, last] }),
    0,
    1,
  ),
  varying("IfcBSplineSurfaceWithKnots UDirectionConstraints", patch, { UDegree: 2 }, {}),
  varying("IfcBSplineSurfaceWithKnots VDirectionConstraints", patch, { VDegree: 1 }, {}),
  varying("IfcBSplineSurfaceWithKnots CorrespondingULists", patch, { UMultiplicities: [2, 1, 1] }, {}),
  varying("IfcBSplineSurfaceWithKnots CorrespondingVLists", patch, { VMultiplicities: [3, 2, 1] }, {}),
  varying(
    "IfcRationalBSplineSurfaceWithKnots CorrespondingWeightsDataLists",
    (row) => patch({ WeightsData: [row, row] }),
    [1, 1],
    [1, 1, 1],
  ),
  varying(
    "IfcRationalBSplineSurfaceWithKnots WeightValuesGreaterZero",
    (row) => patch({ WeightsData: [row, row] }),
    [1, 1, 0],
    [1, 1, 1],
    { unconfirmed: "IfcOpenShell throws in IfcMakeArrayOfArray" },
  ),

  varying(
    "IfcPcurve DimIs2D",
    (dim) => ({ ReferenceCurve: a("IfcIndexedPolyCurve", { Points: a(`IfcCartesianPointList${dim}D`) }) }),
    3,
    2,
  ),
  varying("IfcSurfaceCurve CurveIs3D", (dim) => ({ Curve3D: polyline(dim) }), 2, 3),
  varying("IfcSurfaceCurve CurveIsNotPcurve", (Curve3D) => ({ Curve3D }), pcurve(floor), polyline(3)),
  varying("IfcIntersectionCurve TwoPCurves, IfcSeamCurve TwoPCurves", between, [floor], [floor, floor]),
  varying("IfcIntersectionCurve DistinctSurfaces", between, [floor, floor], [floor, plane(1)]),
  varying("IfcSeamCurve SameSurface", between, [floor, plane(1)], [floor, floor]),
  varying("IfcSeamCurve SameSurface", between, [floor, plane(1)], [floor, plane(0)], {
    unconfirmed: "IfcOpenShell compares the instances, not their values",
  }),
  varying("IfcCompositeCurveOnSurface SameSurface", (curve) => segmentsOn(curve), polyline(2), pcurve(floor)),
  varying(
    "IfcCompositeCurveOnSurface SameSurface",
    (other) => segmentsOn(pcurve(floor), pcurve(other)),
    plane(1),
    floor,
    { schemas: ["IFC4X3"], unconfirmed: "IfcOpenShell throws when it intersects two lists" },
  ),

  varying("IfcGeometricSet WR21 ConsistentDim", (dim) => ({ Elements: [plane(), polyline(dim)] }), 2, 3),
  varying("IfcGeometricCurveSet WR1 NoSurfaces", (other) => ({ Elements: [polyline(3), other] }), plane(), origin(3)),
  varying("IfcAnnotationSurface WR01", (Item) => ({ Item }), polyline(3), plane()),
  varying(
    "IfcFillAreaStyleHatching WR21",
    (count) => ({ StartOfNextHatchLine: a(`Ifc${count}DirectionRepeatFactor`) }),
    "Two",
    "One",
  ),
  varying("IfcFillAreaStyleHatching WR22 PatternStart2D", (dim) => ({ PatternStart: origin(dim) }), 3, 2),
  varying("IfcFillAreaStyleHatching WR23 RefHatchLine2D", (dim) => ({ PointOfReferenceHatchLine: origin(dim) }), 3, 2),
  varying("IfcTextLiteralWithExtent WR31", (type) => ({ Extent: a(type) }), "IfcPlanarBox", "IfcPlanarExtent"),
  varying(
    "IfcDimensionCurveDirectedCallout WR41",
    (type) => ({ Contents: [a(type)] }),
    "IfcProjectionCurve",
    "IfcDimensionCurve",
  ),
  varying(
    "IfcDimensionCurveDirectedCallout WR42",
    (length) => ({ Contents: Array.from({ length }, () => a("IfcProjectionCurve")) }),
    3,
    2,
    { unconfirmed: "IfcOpenShell looks for `contents` in lower case, and finds none" },
  ),
  varying(
    "IfcStructuredDimensionCallout WR31",
    (Name) => ({ Contents: [a("IfcAnnotationTextOccurrence", { Name })] }),
    "length",
    "unit text",
    { unconfirmed: "IfcOpenShell looks for `contents` in lower case, and finds none" },
  ),
];
