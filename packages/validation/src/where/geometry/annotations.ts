import { say } from "#messages/shape-rules";
import type { Node } from "../../engine/node.ts";
import { neverRefersTo, refersTo } from "../target-classes.ts";
import type { WhereRule } from "../where-rule.ts";
import { hasDim, membersShareDim } from "./dimensions.ts";
import { labelsOf } from "./labels.ts";

const HATCHING = "IfcFillAreaStyleHatching";
const CALLOUT_TEXTS = ["dimension value", "tolerance value", "unit text", "prefix text", "suffix text"];

const countContents = (self: Node, className: string): number =>
  self.all("Contents").filter((content) => content.is(className)).length;

/** Geometric sets, hatching, text and dimensions. */
export const annotations: readonly WhereRule[] = [
  { labels: labelsOf("IfcGeometricSet", "WR21", "ConsistentDim"), ...membersShareDim("Elements") },
  {
    labels: labelsOf("IfcGeometricCurveSet", "WR1", "NoSurfaces"),
    each: "Elements",
    check(_, element) {
      if (element.is("IfcSurface")) return say("onlyPointsAndCurves", { label: element.label });
    },
  },
  {
    labels: ["IfcAnnotationSurface.WR01"],
    ...refersTo(
      "Item",
      "IfcSurface",
      "IfcShellBasedSurfaceModel",
      "IfcFaceBasedSurfaceModel",
      "IfcSolidModel",
      "IfcBooleanResult",
      "IfcCsgPrimitive3D",
    ),
  },
  { labels: labelsOf(HATCHING, "WR21"), ...neverRefersTo("StartOfNextHatchLine", "IfcTwoDirectionRepeatFactor") },
  { labels: labelsOf(HATCHING, "WR22", "PatternStart2D"), ...hasDim("PatternStart", 2) },
  { labels: labelsOf(HATCHING, "WR23", "RefHatchLine2D"), ...hasDim("PointOfReferenceHatchLine", 2) },
  { labels: ["IfcTextLiteralWithExtent.WR31"], ...neverRefersTo("Extent", "IfcPlanarBox") },
  {
    labels: ["IfcDimensionCurveDirectedCallout.WR41"],
    check(self) {
      const count = countContents(self, "IfcDimensionCurve");
      if (self.has("Contents") && count !== 1) return say("oneDimensionCurve", { count });
    },
  },
  {
    labels: ["IfcDimensionCurveDirectedCallout.WR42"],
    check(self) {
      const count = countContents(self, "IfcProjectionCurve");
      if (count > 2) return say("projectionCurves", { count });
    },
  },
  {
    labels: ["IfcStructuredDimensionCallout.WR31"],
    reads: ["Contents/Name"],
    each: "Contents",
    check(_, content) {
      const name = content.is("IfcAnnotationTextOccurrence") ? content.text("Name") : undefined;
      if (name !== undefined && !CALLOUT_TEXTS.includes(name)) return say("calloutName", { label: content.label });
    },
  },
];
