import { say } from "#messages/shape-rules";
import { equal } from "../../engine/logic.ts";
import { either } from "../resources/attribute-tests.ts";
import { refersTo } from "../target-classes.ts";
import type { WhereRule } from "../where-rule.ts";
import { mustNotBe } from "./barred-classes.ts";

const occurrence = (className: string, ...items: string[]): WhereRule => ({
  labels: [`${className}.WR31`],
  check(self) {
    const item = self.one("Item");
    if (item && !item.is(...items)) return say("styledItem", { label: item.label, Items: either(items) });
  },
});

export const styledItems: readonly WhereRule[] = [
  {
    labels: ["IfcStyledItem.WR11"],
    check(self) {
      const count = self.count("Styles");
      if (equal(count, 1) === false) return say("manyStyles", { count });
    },
  },
  {
    labels: ["IfcStyledItem.WR12", "IfcStyledItem.ApplicableItem"],
    ...mustNotBe("Item", "IfcStyledItem", say("styleGeometry")),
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
      if (!self.one("IfcDraughtingCallout.Contents")) return say("noCallout");
    },
  },
  {
    labels: ["IfcDimensionCurve.WR52"],
    reads: ["AnnotatedBySymbols/Role"],
    check(self) {
      const roles = self.all("AnnotatedBySymbols").map((symbol) => symbol.item("Role"));
      const repeated = ["ORIGIN", "TARGET"].find((role) => roles.indexOf(role) !== roles.lastIndexOf(role));
      if (repeated) return say("terminators", { repeated });
    },
  },
  {
    labels: ["IfcDimensionCurve.WR53"],
    reads: ["AnnotatedBySymbols"],
    check(self) {
      const odd = self.all("AnnotatedBySymbols").find((symbol) => !symbol.is("IfcDimensionCurveTerminator"));
      if (odd) return say("terminatorClass", { label: odd.label });
    },
  },
  { labels: ["IfcDimensionCurveTerminator.WR61"], ...refersTo("AnnotatedCurve", "IfcDimensionCurve") },
];
