import { Ref, Typed, type Value } from "#formats";
import { say } from "#messages/shape-rules";
import { equal } from "../../engine/logic.ts";
import { type Node, numberIn } from "../../engine/node.ts";
import type { Test } from "../../engine/rule.ts";
import { DIM, dimOf } from "../dim.ts";
import { neverRefersTo, refersTo } from "../target-classes.ts";
import type { WhereRule } from "../where-rule.ts";
import { hasDim, membersShareDim, sameDim } from "./dimensions.ts";
import { labelsOf } from "./labels.ts";
import { positive } from "./sizes.ts";

const isBreak = (segment: Node): boolean => segment.item("Transition") === "DISCONTINUOUS";

const trimsDiffer = (attribute: string): Test => ({
  check(self) {
    const trims = self.value(attribute);
    if (!Array.isArray(trims) || trims.length < 2) return;
    const [one, other] = trims;
    if ((one instanceof Ref && other instanceof Ref) || (one instanceof Typed && other instanceof Typed))
      return say("trimsAlike", { attribute });
  },
});

function indicesOf(segment: Value): readonly Value[] {
  return segment instanceof Typed && Array.isArray(segment.value) ? segment.value : [];
}

export const curves: readonly WhereRule[] = [
  { labels: labelsOf("IfcLine", "WR1", "SameDim"), ...sameDim("Pnt", "Dir") },
  { labels: labelsOf("IfcPolyline", "WR41", "SameDim"), ...membersShareDim("Points") },
  {
    labels: ["IfcIndexedPolyCurve.Consecutive"],
    check(self) {
      const segments = self.value("Segments");
      if (!Array.isArray(segments)) return;
      for (let at = 1; at < segments.length; at++) {
        const end = numberIn(indicesOf(segments[at - 1]).at(-1));
        const start = numberIn(indicesOf(segments[at]).at(0));
        if (equal(end, start) === false) return say("segmentGap", { at: at + 1, start, end });
      }
    },
  },
  { labels: labelsOf("IfcOffsetCurve2D", "WR1", "DimIs2D"), ...hasDim("BasisCurve", 2) },
  { labels: labelsOf("IfcOffsetCurve3D", "WR1", "DimIs2D"), ...hasDim("BasisCurve", 3) },
  { labels: labelsOf("IfcTrimmedCurve", "WR41", "Trim1ValuesConsistent"), ...trimsDiffer("Trim1") },
  { labels: labelsOf("IfcTrimmedCurve", "WR42", "Trim2ValuesConsistent"), ...trimsDiffer("Trim2") },
  {
    labels: labelsOf("IfcTrimmedCurve", "WR43", "NoTrimOfBoundedCurves"),
    ...neverRefersTo("BasisCurve", "IfcBoundedCurve"),
  },
  {
    labels: labelsOf("IfcCompositeCurve", "WR41", "CurveContinuous"),
    reads: ["Segments/Transition"],
    check(self) {
      const segments = self.all("Segments");
      const early = segments.slice(0, -1).filter(isBreak);
      // Without the last transition it is unknown whether the curve is open, and an open curve has one break.
      const tolerated = segments.at(-1)?.item("Transition") === undefined ? 1 : 0;
      if (early.length > tolerated) return say("discontinuous", { label: early[0].label });
    },
  },
  { labels: labelsOf("IfcCompositeCurve", "WR42", "SameDim"), ...membersShareDim("Segments") },
  {
    labels: ["Ifc2DCompositeCurve.WR1", "IfcBoundaryCurve.IsClosed"],
    reads: ["Segments/Transition"],
    check(self) {
      const last = self.all("Segments").at(-1);
      if (last && isBreak(last)) return say("notClosed", { label: last.label });
    },
  },
  { labels: ["Ifc2DCompositeCurve.WR2"], ...hasDim("Segments", 2) },
  {
    labels: labelsOf("IfcCompositeCurveSegment", "WR1", "ParentIsBoundedCurve"),
    ...refersTo("ParentCurve", "IfcBoundedCurve"),
  },
  { labels: ["IfcReparametrisedCompositeCurveSegment.PositiveLengthParameter"], ...positive("ParamLength") },
  {
    labels: ["IfcPolynomialCurve.CorrectPositionDim"],
    reads: [["Position", DIM]],
    check(self) {
      const dim = dimOf(self, "Position");
      if (dim === 2 ? self.has("CoefficientsZ") : equal(dim, 3) === false) return say("polynomialPosition", { dim });
    },
  },
  {
    labels: ["IfcPolynomialCurve.ValidCoefficients"],
    check(self) {
      if (["CoefficientsX", "CoefficientsY", "CoefficientsZ"].filter((name) => self.has(name)).length < 2)
        return say("coefficients");
    },
  },
];
