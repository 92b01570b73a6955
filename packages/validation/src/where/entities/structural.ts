import { say } from "#messages/entity-rules";
import type { Node } from "../../engine/node.ts";
import type { Test } from "../../engine/rule.ts";
import { refersTo } from "../target-classes.ts";
import type { WhereRule } from "../where-rule.ts";

const predefinedAs = (expected: string): Test => ({
  check(self) {
    const kind = self.item("PredefinedType");
    if (kind !== undefined && kind !== expected) return say("predefinedType", { kind, Expected: expected });
  },
});

const neverPredefinedAs = (...barred: string[]): Test => ({
  check(self) {
    const kind = self.item("PredefinedType");
    if (kind !== undefined && barred.includes(kind)) return say("barredType", { kind });
  },
});

const thicknessLocations = (isWrong: (representation: Node) => boolean, fix: string): Test => ({
  reads: ["VaryingThicknessLocation/ShapeRepresentations/Items"],
  check: (self) =>
    self
      .one("VaryingThicknessLocation")
      ?.all("ShapeRepresentations")
      .filter(isWrong)
      .map(({ label }, at) => ({ flaw: `${at}`, message: say("thicknessLocation", { label, Fix: fix }) })),
});

const load = (...kinds: string[]): Test => refersTo("AppliedLoad", ...kinds.map((kind) => `IfcStructuralLoad${kind}`));
const loadLabels = (className: string): string[] => [`${className}.WR61`, `${className}.SuitableLoadType`];

/** The members, actions and reactions of structural analysis. */
export const structural: readonly WhereRule[] = [
  { labels: loadLabels("IfcStructuralLinearAction"), ...load("LinearForce", "Temperature") },
  { labels: loadLabels("IfcStructuralPlanarAction"), ...load("PlanarForce", "Temperature") },
  {
    labels: ["IfcStructuralPointAction", "IfcStructuralPointReaction"].flatMap(loadLabels),
    ...load("SingleForce", "SingleDisplacement"),
  },
  {
    labels: ["IfcStructuralLinearAction.ConstPredefinedType", "IfcStructuralPlanarAction.ConstPredefinedType"],
    ...predefinedAs("CONST"),
  },
  { labels: ["IfcStructuralLoadCase.IsLoadCasePredefinedType"], ...predefinedAs("LOAD_CASE") },
  { labels: ["IfcStructuralCurveAction.SuitablePredefinedType"], ...neverPredefinedAs("EQUIDISTANT") },
  { labels: ["IfcStructuralCurveReaction.SuitablePredefinedType"], ...neverPredefinedAs("SINUS", "PARABOLA") },
  {
    labels: ["IfcStructuralCurveAction.ProjectedIsGlobal", "IfcStructuralSurfaceAction.ProjectedIsGlobal"],
    check(self) {
      if (self.item("ProjectedOrTrue") === "PROJECTED_LENGTH" && self.item("GlobalOrLocal") === "LOCAL_COORDS")
        return say("projectedLoad");
    },
  },
  {
    labels: ["IfcStructuralSurfaceMemberVarying.WR61"],
    check: (self) => (self.has("Thickness") ? undefined : say("needs", { attribute: "Thickness" })),
  },
  {
    labels: ["IfcStructuralSurfaceMemberVarying.WR62"],
    ...thicknessLocations((each) => each.has("Items") && each.count("Items") !== 1, say("oneItem")),
  },
  {
    labels: ["IfcStructuralSurfaceMemberVarying.WR63"],
    ...thicknessLocations(
      (each) => !each.one("Items")?.is("IfcCartesianPoint", "IfcPointOnSurface"),
      say("holdsPoint"),
    ),
  },
];
