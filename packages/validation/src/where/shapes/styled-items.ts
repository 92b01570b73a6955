import { equal } from "../../engine/logic.ts";
import { either } from "../resources/attribute-tests.ts";
import { refersTo } from "../target-classes.ts";
import type { WhereRule } from "../where-rule.ts";
import { mustNotBe } from "./barred-classes.ts";

const occurrence = (className: string, ...items: string[]): WhereRule => ({
  labels: [`${className}.WR31`],
  check(self) {
    const item = self.one("Item");
    if (item && !item.is(...items)) return `its Item is ${item.label}, and must be an ${either(items)}`;
  },
});

export const styledItems: readonly WhereRule[] = [
  {
    labels: ["IfcStyledItem.WR11"],
    check(self) {
      const count = self.count("Styles");
      if (equal(count, 1) === false) return `has ${count} Styles: put them in one IfcPresentationStyleAssignment`;
    },
  },
  {
    labels: ["IfcStyledItem.WR12", "IfcStyledItem.ApplicableItem"],
    ...mustNotBe("Item", "IfcStyledItem", "style the geometry itself"),
  },
  occurrence("IfcAnnotationCurveOccurrence", "IfcCurve"),
  occurrence("IfcAnnotationFillAreaOccurrence", "IfcAnnotationFillArea"),
  occurrence("IfcAnnotationSymbolOccurrence", "IfcDefinedSymbol"),
  occurrence("IfcAnnotationTextOccurrence", "IfcTextLiteral"),
  occurrence(
    "IfcAnnotationSurfaceOccurrence",
    "IfcSurface",
    "IfcFaceBasedSurfaceModel",
    "IfcShellBasedSurfaceModel",
    "IfcSolidModel",
  ),
  {
    labels: ["IfcDimensionCurve.WR51"],
    reads: ["IfcDraughtingCallout.Contents"],
    check(self) {
      if (!self.one("IfcDraughtingCallout.Contents")) return "is in no IfcDraughtingCallout: add it to one's Contents";
    },
  },
  {
    labels: ["IfcDimensionCurve.WR52"],
    reads: ["AnnotatedBySymbols/Role"],
    check(self) {
      const roles = self.all("AnnotatedBySymbols").map((symbol) => symbol.item("Role"));
      const repeated = ["ORIGIN", "TARGET"].find((role) => roles.indexOf(role) !== roles.lastIndexOf(role));
      if (repeated) return `has more than one terminator with Role ${repeated}: keep one for each end`;
    },
  },
  {
    labels: ["IfcDimensionCurve.WR53"],
    reads: ["AnnotatedBySymbols"],
    check(self) {
      const odd = self.all("AnnotatedBySymbols").find((symbol) => !symbol.is("IfcDimensionCurveTerminator"));
      if (odd) return `is annotated by ${odd.label}, which must be an IfcDimensionCurveTerminator`;
    },
  },
  { labels: ["IfcDimensionCurveTerminator.WR61"], ...refersTo("AnnotatedCurve", "IfcDimensionCurve") },
];
