import { Ref, type Value } from "#formats";
import { say } from "#messages/shape-rules";
import { equal, type Logical } from "../../engine/logic.ts";
import type { Node } from "../../engine/node.ts";
import type { Derived } from "../../engine/rule.ts";
import { neverRefersTo } from "../target-classes.ts";
import type { WhereRule } from "../where-rule.ts";
import { hasDim } from "./dimensions.ts";

/** IfcGetBasisSurface */
const BASIS_SURFACES: Derived<number[]> = {
  name: "BasisSurface",
  on: ["IfcPcurve", "IfcSurfaceCurve", "IfcCompositeCurveOnSurface"],
  reads: () => [
    ["AssociatedGeometry", BASIS_SURFACES],
    ["Segments/ParentCurve", BASIS_SURFACES],
  ],
  compute(self) {
    if (self.is("IfcPcurve")) return self.all("BasisSurface").map(({ id }) => id);
    if (self.is("IfcSurfaceCurve"))
      return self.all("AssociatedGeometry").flatMap((curve) => (curve.is("IfcPcurve") ? surfacesOf(curve) : []));
    // The function of IFC4 reads the first segment in every round of its loop.
    const segments = self.all("Segments").slice(0, self.graph.schema.name === "IFC4" ? 1 : undefined);
    const [first = [], ...others] = segments.map((segment) => surfacesOf(segment.one("ParentCurve")));
    return first.filter((id) => others.every((surfaces) => surfaces.includes(id)));
  },
};

const surfacesOf = (curve: Node | undefined): number[] => curve?.derive(BASIS_SURFACES) ?? [];

/** How far two surfaces are compared: all of an elementary or B-spline surface. Equality beyond that is UNKNOWN. */
const COMPARED = [
  ["Position/Location/Coordinates", "Position/Axis/DirectionRatios", "Position/RefDirection/DirectionRatios"],
  ["Radius", "MajorRadius", "MinorRadius", "Depth", "ExtrudedDirection/DirectionRatios"],
  ["UDegree", "VDegree", "ControlPointsList/Coordinates", "SurfaceForm", "UClosed", "VClosed", "SelfIntersect"],
  ["UMultiplicities", "VMultiplicities", "UKnots", "VKnots", "KnotSpec", "WeightsData"],
].flat();

const SURFACE_READS = COMPARED.map((path) => `AssociatedGeometry/BasisSurface/${path}`);

const every = (values: Logical[]): Logical =>
  values.includes(false) ? false : values.includes(undefined) ? undefined : true;

const withoutRefs = (value: Value | undefined): string | undefined =>
  JSON.stringify(value, (_, part) => (part instanceof Ref ? "#" : part));

/** EXPRESS's `=` on instances, which compares their values. */
function sameValue(one: Node | undefined, other: Node | undefined, path = ""): Logical {
  if (!one || !other) return undefined;
  if (one.id === other.id) return true;
  if (one.type !== other.type) return false;
  return every(
    one.ifcClass.attributes.map(({ name }) => {
      const inner = `${path}${name}/`;
      if (!COMPARED.some((compared) => `${compared}/`.startsWith(inner))) return undefined;
      if (withoutRefs(one.value(name)) !== withoutRefs(other.value(name))) return false;
      const targets = other.all(name);
      return every(one.all(name).map((target, at) => sameValue(target, targets[at], inner)));
    }),
  );
}

function liesOnOneSurface(self: Node): Logical {
  const [one, other] = self.all("AssociatedGeometry").map((curve) => curve.one("BasisSurface"));
  return sameValue(one, other);
}

export const surfaceCurves: readonly WhereRule[] = [
  { labels: ["IfcPcurve.DimIs2D"], ...hasDim("ReferenceCurve", 2) },
  { labels: ["IfcSurfaceCurve.CurveIs3D"], ...hasDim("Curve3D", 3) },
  { labels: ["IfcSurfaceCurve.CurveIsNotPcurve"], ...neverRefersTo("Curve3D", "IfcPcurve") },
  {
    labels: ["IfcIntersectionCurve.TwoPCurves", "IfcSeamCurve.TwoPCurves"],
    check(self) {
      const count = self.count("AssociatedGeometry");
      if (equal(count, 2) === false) return say("twoCurves", { count });
    },
  },
  {
    labels: ["IfcIntersectionCurve.DistinctSurfaces"],
    reads: SURFACE_READS,
    check(self) {
      if (liesOnOneSurface(self)) return say("differentSurfaces");
    },
  },
  {
    labels: ["IfcSeamCurve.SameSurface"],
    reads: SURFACE_READS,
    check(self) {
      if (liesOnOneSurface(self) === false) return say("oneSurface");
    },
  },
  {
    labels: ["IfcCompositeCurveOnSurface.SameSurface"],
    reads: [BASIS_SURFACES],
    check(self) {
      if (self.derive(BASIS_SURFACES)?.length === 0) return say("segmentsOnSurface");
    },
  },
];
