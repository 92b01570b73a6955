import type { Node } from "../engine/node.ts";
import type { Derived } from "../engine/rule.ts";
import { PerClass } from "../per-class.ts";

/** A dimension, the attribute whose first target has it, or a way to work it out. */
type Source = number | string | ((self: Node) => number | undefined);

/** The first entry whose class fits decides. The schemas give no dimension to the rest, such as IfcSurfaceCurve. */
const SOURCES: readonly (readonly [className: string, source: Source])[] = [
  ["IfcCartesianPoint", (self) => self.count("Coordinates")],
  ["IfcDirection", (self) => self.count("DirectionRatios")],
  ["IfcPointOnCurve", "BasisCurve"],
  ["IfcPointByDistanceExpression", "BasisCurve"],
  ["IfcPointOnSurface", "BasisSurface"],
  ["IfcCartesianPointList2D", 2],
  ["IfcCartesianPointList3D", 3],
  ["IfcVector", "Orientation"],
  ["IfcPlacement", "Location"],
  ["IfcCartesianTransformationOperator", "LocalOrigin"],
  ["IfcLine", "Pnt"],
  ["IfcConic", "Position"],
  ["IfcSpiral", "Position"],
  ["IfcPolyline", "Points"],
  ["IfcIndexedPolyCurve", "Points"],
  ["IfcTrimmedCurve", "BasisCurve"],
  ["IfcGradientCurve", 3],
  ["IfcSegmentedReferenceCurve", 3],
  ["IfcCompositeCurve", "Segments"],
  ["IfcBSplineCurve", "ControlPointsList"],
  ["IfcOffsetCurve2D", 2],
  ["IfcOffsetCurve3D", 3],
  ["IfcOffsetCurveByDistances", 3],
  ["IfcPcurve", 3],
  ["IfcPolynomialCurve", (self) => (!self.has("CoefficientsZ") && dimOf(self, "Position") === 2 ? 2 : 3)],
  ["IfcCompositeCurveSegment", "ParentCurve"],
  ["IfcCurveSegment", "ParentCurve"],
  ["IfcSurface", surfaceDim],
  ["IfcGeometricSet", "Elements"],
  ["IfcBooleanResult", "FirstOperand"],
  ["IfcSolidModel", 3],
  ["IfcHalfSpaceSolid", 3],
  ["IfcCsgPrimitive3D", 3],
  ["IfcBoundingBox", 3],
  ["IfcSectionedSpine", 3],
  ["IfcFaceBasedSurfaceModel", 3],
  ["IfcShellBasedSurfaceModel", 3],
  ["IfcTessellatedFaceSet", 3],
];

const sourceByClass = new PerClass<Source | null>();

/** The number of coordinates of a geometric item: the schemas' derived attribute Dim. */
export const DIM: Derived<number> = {
  name: "Dim",
  on: ["IfcGeometricRepresentationItem"],
  reads: () =>
    [...new Set(SOURCES.map(([, source]) => source))]
      .filter((source) => typeof source === "string")
      .map((attribute) => [attribute, DIM] as const),
  compute(self) {
    let source = sourceByClass.get(self.ifcClass);
    if (source === undefined) {
      source = SOURCES.find(([className]) => self.is(className))?.[1] ?? null;
      sourceByClass.set(self.ifcClass, source);
    }
    if (typeof source === "string") return dimOf(self, source);
    return typeof source === "function" ? source(self) : (source ?? undefined);
  },
};

/** Of what an attribute refers to. A rule declares it as `[attribute, DIM]`. */
export function dimOf(self: Node, attribute: string): number | undefined {
  return self.one(attribute)?.derive(DIM);
}

function surfaceDim(self: Node): number | undefined {
  if (self.graph.schema.name !== "IFC2X3") return 3;
  return dimOf(self, self.is("IfcElementarySurface", "IfcSweptSurface") ? "Position" : "BasisSurface");
}
