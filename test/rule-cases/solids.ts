import {
  direction,
  frame,
  line,
  onCurve,
  origin,
  plane,
  point,
  polyline,
  varying,
} from "../support/models/geometry-sketches.ts";
import { a, typed } from "../support/models/sketch.ts";

const TRIMMED = "IfcRectangularTrimmedSurface";
const TAPERED =
  "IfcExtrudedAreaSolidTapered CorrectProfileAssignment, IfcRevolvedAreaSolidTapered CorrectProfileAssignment";
const profile = (ProfileType = "AREA") => a("IfcCircleProfileDef", { ProfileType, Radius: 1 });
const round = profile();
const derived = (ParentProfile) => a("IfcDerivedProfileDef", { ParentProfile });
const sections = (other) => ({ CrossSections: [profile(), other] });
const positioned = (offsets) => ({
  CrossSectionPositions: [a("IfcAxis2PlacementLinear", { Location: onCurve(offsets) })],
});
const revolved = (values) => ({ Axis: a("IfcAxis1Placement", values) });
const indexed = (Segments) => a("IfcIndexedPolyCurve", { Segments });
const mesh = (Closed) => a("IfcTriangulatedFaceSet", { Closed });
const boundedBy = (type) => ({ PolygonalBoundary: a(type) });

const [u, v, w] = [0, 1, 2].map((x) => a("IfcVertexPoint", { VertexGeometry: point(x, 0, 0) }));
const oriented = (EdgeElement, Orientation = true) => a("IfcOrientedEdge", { EdgeElement, Orientation });
const edge = (EdgeStart, EdgeEnd) => a("IfcEdge", { EdgeStart, EdgeEnd });
const edgeCurve = (EdgeGeometry) => a("IfcEdgeCurve", { EdgeStart: u, EdgeEnd: u, EdgeGeometry });
const faceAlong = (element) => ({
  Bounds: [a("IfcFaceBound", { Bound: a("IfcEdgeLoop", { EdgeList: [oriented(element)] }) })],
});
const shell = (type) => a("IfcClosedShell", { CfsFaces: [a("IfcAdvancedFace"), a(type)] });

export const cases = [
  varying(`${TRIMMED} WR1 U1AndU2Different`, (U2) => ({ U1: 0, U2 }), 0, 1),
  varying(`${TRIMMED} WR2 V1AndV2Different`, (V2) => ({ V1: 0, V2 }), 0, 1),
  varying(
    `${TRIMMED} WR3 UsenseCompatible`,
    (type) => ({ BasisSurface: a(type), U1: 1, U2: 0, Usense: true }),
    "IfcPlane",
    "IfcSurfaceOfRevolution",
  ),
  varying(`${TRIMMED} WR4 VsenseCompatible`, (Vsense) => ({ V1: 1, V2: 0, Vsense }), true, false),
  varying("IfcToroidalSurface MajorLargerMinor", (MinorRadius) => ({ MajorRadius: 2, MinorRadius }), 2, 1),
  varying("IfcTriangulatedIrregularNetwork NotClosed", (Closed) => ({ Closed }), true, false),

  varying("IfcSweptAreaSolid WR22 SweptAreaType", (type) => ({ SweptArea: profile(type) }), "CURVE", "AREA"),
  varying("IfcSweptSurface WR2 SweptCurveType", (type) => ({ SweptCurve: profile(type) }), "AREA", "CURVE"),
  varying("IfcSweptSurface WR1", (SweptCurve) => ({ SweptCurve }), derived(round), round),
  varying("IfcSurfaceOfLinearExtrusion WR41 DepthGreaterZero", (Depth) => ({ Depth }), 0, 1),
  varying(
    "IfcExtrudedAreaSolid WR31 ValidExtrusionDirection",
    (z) => ({ ExtrudedDirection: direction(1, 0, z) }),
    0,
    -1,
  ),
  varying("IfcRevolvedAreaSolid WR31 AxisStartInXY", (z) => revolved({ Location: point(1, 1, z) }), 1, 0),
  varying("IfcRevolvedAreaSolid WR32 AxisDirectionInXY", (Axis) => revolved({ Axis }), null, direction(0, 1, 0)),
  varying(TAPERED, (EndSweptArea) => ({ SweptArea: round, EndSweptArea }), a("IfcRectangleProfileDef"), profile()),
  varying(TAPERED, (parent) => ({ SweptArea: round, EndSweptArea: derived(parent) }), profile("CURVE"), round),
  varying(
    "IfcDirectrixCurveSweptAreaSolid DirectrixBounded, IfcFixedReferenceSweptAreaSolid DirectrixBounded, IfcSurfaceCurveSweptAreaSolid DirectrixBounded",
    (Directrix) => ({ Directrix }),
    line(3),
    polyline(3),
  ),
  varying(
    "IfcSweptDiskSolid DirectrixBounded",
    (EndParam) => ({ Directrix: line(3), StartParam: 0, EndParam }),
    null,
    1,
  ),
  varying(
    "IfcSweptDiskSolid WR1 DirectrixDim, IfcSectionedSolid DirectrixIs3D, IfcSectionedSurface DirectrixIs3D",
    (dim) => ({ Directrix: polyline(dim) }),
    2,
    3,
  ),
  varying("IfcSweptDiskSolid WR2 InnerRadiusSize", (InnerRadius) => ({ Radius: 2, InnerRadius }), 2, 1),
  varying(
    "IfcSweptDiskSolidPolygonal DirectrixIsPolyline",
    (segments) => ({ Directrix: indexed(segments) }),
    [typed("IfcLineIndex", [1, 2])],
    null,
  ),
  varying("IfcSweptDiskSolidPolygonal CorrectRadii", (FilletRadius) => ({ Radius: 2, FilletRadius }), 1, 2),
  varying(
    "IfcSectionedSpine WR3 SpineCurveDim",
    (dim) => ({
      SpineCurve: a("IfcCompositeCurve", { Segments: [a("IfcCompositeCurveSegment", { ParentCurve: polyline(dim) })] }),
    }),
    2,
    3,
  ),
  varying(
    "IfcSectionedSpine WR1 CorrespondingSectionPositions, IfcSectionedSolidHorizontal CorrespondingSectionPositions, IfcSectionedSurface CorrespondingSectionPositions",
    (length) => ({ ...sections(round), CrossSectionPositions: Array.from({ length }, () => frame(3)) }),
    3,
    2,
  ),
  varying(
    "IfcSectionedSpine WR2 ConsistentProfileTypes, IfcSectionedSolid ConsistentProfileTypes",
    sections,
    profile("CURVE"),
    round,
  ),
  varying(
    "IfcSectionedSolid SectionsSameType, IfcSectionedSurface SectionsSameType",
    sections,
    a("IfcCircleHollowProfileDef"),
    round,
  ),
  varying("IfcSectionedSurface AreaProfileTypes", sections, round, profile("CURVE")),
  varying(
    "IfcSectionedSolidHorizontal NoLongitudinalOffsets",
    positioned,
    { OffsetLongitudinal: 0 },
    { OffsetLateral: 1 },
  ),
  varying("IfcSectionedSurface NoOffsets", positioned, { OffsetVertical: 0 }, {}),

  varying(
    "IfcBooleanResult WR1 SameDim",
    (SecondOperand) => ({ FirstOperand: a("IfcBlock"), SecondOperand }),
    polyline(2),
    a("IfcHalfSpaceSolid"),
  ),
  varying("IfcBooleanResult FirstOperandClosed", (closed) => ({ FirstOperand: mesh(closed) }), null, true),
  varying("IfcBooleanResult SecondOperandClosed", (closed) => ({ SecondOperand: mesh(closed) }), false, true),
  varying(
    "IfcBooleanClippingResult WR1 FirstOperandType",
    (type) => ({ FirstOperand: a(type) }),
    "IfcSweptDiskSolid",
    "IfcExtrudedAreaSolid",
  ),
  varying(
    "IfcBooleanClippingResult WR2 SecondOperandType",
    (type) => ({ SecondOperand: a(type) }),
    "IfcBlock",
    "IfcBoxedHalfSpace",
  ),
  varying("IfcBooleanClippingResult WR3 OperatorType", (Operator) => ({ Operator }), "UNION", "DIFFERENCE"),
  varying(
    "IfcBoxedHalfSpace WR1 UnboundedSurface",
    (BaseSurface) => ({ BaseSurface }),
    a("IfcCurveBoundedPlane"),
    plane(),
  ),
  varying("IfcPolygonalBoundedHalfSpace WR41 BoundaryDim", (dim) => ({ PolygonalBoundary: polyline(dim) }), 3, 2),
  varying("IfcPolygonalBoundedHalfSpace WR42", boundedBy, "IfcTrimmedCurve", "IfcPolyline"),
  varying("IfcPolygonalBoundedHalfSpace BoundaryType", boundedBy, "IfcIndexedPolyCurve", "IfcCompositeCurve", {
    schemas: ["IFC4"],
  }),
  varying("IfcPolygonalBoundedHalfSpace BoundaryType", boundedBy, "IfcTrimmedCurve", "IfcIndexedPolyCurve", {
    schemas: ["IFC4X3"],
  }),

  varying("IfcPolyLoop WR21 AllPointsSameDim", (dim) => ({ Polygon: [origin(3), point(1, 0, 0), origin(dim)] }), 2, 3),
  varying(
    "IfcFace WR1 HasOuterBound",
    (type) => ({ Bounds: [a("IfcFaceOuterBound"), a(type)] }),
    "IfcFaceOuterBound",
    "IfcFaceBound",
  ),
  varying(
    "IfcOrientedEdge WR1 EdgeElementNotOriented",
    (EdgeElement) => ({ EdgeElement }),
    oriented(edge(u, v)),
    edge(u, v),
  ),
  varying(
    "IfcEdgeLoop WR1 IsClosed",
    (end) => ({ EdgeList: [oriented(edge(u, v)), oriented(edge(end, v), false)] }),
    w,
    u,
  ),
  varying(
    "IfcEdgeLoop WR2 IsContinuous, IfcPath WR1 IsContinuous",
    (sense) => ({ EdgeList: [oriented(edge(u, v)), oriented(edge(u, v), sense)] }),
    true,
    false,
  ),
  varying("IfcAdvancedFace ApplicableSurface", (FaceSurface) => ({ FaceSurface }), a("IfcCurveBoundedPlane"), plane()),
  varying("IfcAdvancedFace RequiresEdgeCurve", faceAlong, edge(u, u), edgeCurve(line(3))),
  varying("IfcAdvancedFace ApplicableEdgeCurves", faceAlong, edgeCurve(a("IfcTrimmedCurve")), edgeCurve(line(3))),
  varying("IfcAdvancedBrep HasAdvancedFaces", (type) => ({ Outer: shell(type) }), "IfcFace", "IfcAdvancedFace"),
  varying(
    "IfcAdvancedBrepWithVoids VoidsHaveAdvancedFaces",
    (type) => ({ Voids: [shell(type)] }),
    "IfcAdvancedFace",
    "IfcFace",
  ),
];
