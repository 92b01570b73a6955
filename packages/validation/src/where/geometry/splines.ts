import type { Value } from "#formats";
import { say } from "#messages/shape-rules";
import { atMost, equal } from "../../engine/logic.ts";
import { type Node, numberIn } from "../../engine/node.ts";
import type { Test } from "../../engine/rule.ts";
import type { WhereRule } from "../where-rule.ts";
import { membersShareDim } from "./dimensions.ts";
import { labelsOf } from "./labels.ts";
import { sameCount } from "./sizes.ts";

function rowsOf(self: Node, attribute: string): (readonly Value[])[] {
  const rows = self.value(attribute);
  return Array.isArray(rows) ? rows.filter((row) => Array.isArray(row)) : [];
}

const controlRows = (self: Node): number | undefined => self.count("ControlPointsList");
const controlColumns = (self: Node): number | undefined => rowsOf(self, "ControlPointsList").at(0)?.length;

/** IfcConstraintsParamBSpline, for a curve or for one direction of a surface. */
const knotsFit = (
  [degreeName, knotsName, multiplicitiesName]: readonly string[],
  countPoints: (self: Node) => number | undefined,
): Test => ({
  check(self) {
    const [degree, knots, points] = [self.number(degreeName), self.numbers(knotsName), countPoints(self)];
    if (degree === undefined || knots === undefined || points === undefined) return;
    if (degree < 1) return say("degree", { degreeName, degree });
    if (knots.length < 2) return say("fewKnots", { knotsName });
    if (points <= degree) return say("fewControlPoints", { points, degreeName, degree });
    if (knots.some((knot, at) => at > 0 && knot <= knots[at - 1])) return say("knotOrder", { knotsName });
    const multiplicities = self.numbers(multiplicitiesName)?.slice(0, knots.length) ?? [];
    const sum = multiplicities.reduce((total, each) => total + each, 0);
    if (multiplicities.length === knots.length && sum !== degree + points + 1)
      return say("multiplicitySum", { multiplicitiesName, sum, wanted: degree + points + 1 });
    for (const [at, multiplicity] of multiplicities.entries()) {
      const limit = at === 0 || at === knots.length - 1 ? degree + 1 : degree;
      if (multiplicity < 1 || multiplicity > limit)
        return say("multiplicity", { at: at + 1, multiplicitiesName, multiplicity, limit });
    }
  },
});

function weightFault(weights: readonly Value[]): string | undefined {
  const weight = weights.map(numberIn).find((each) => atMost(each, 0));
  if (weight !== undefined) return say("weight", { weight });
}

/** The weights are derived, and so judged, only where there is one for each control point. */
export const splines: readonly WhereRule[] = [
  { labels: labelsOf("IfcBSplineCurve", "WR41", "SameDim"), ...membersShareDim("ControlPointsList") },
  {
    labels: ["IfcBSplineCurveWithKnots.ConsistentBSpline"],
    ...knotsFit(["Degree", "Knots", "KnotMultiplicities"], controlRows),
  },
  { labels: ["IfcBSplineCurveWithKnots.CorrespondingKnotLists"], ...sameCount("KnotMultiplicities", "Knots") },
  {
    labels: ["IfcRationalBezierCurve.WR1", "IfcRationalBSplineCurveWithKnots.SameNumOfWeightsAndPoints"],
    ...sameCount("WeightsData", "ControlPointsList"),
  },
  {
    labels: ["IfcRationalBezierCurve.WR2", "IfcRationalBSplineCurveWithKnots.WeightsGreaterZero"],
    check(self) {
      const weights = self.value("WeightsData");
      if (Array.isArray(weights) && weights.length === controlRows(self)) return weightFault(weights);
    },
  },
  {
    labels: ["IfcBSplineSurfaceWithKnots.UDirectionConstraints"],
    ...knotsFit(["UDegree", "UKnots", "UMultiplicities"], controlRows),
  },
  {
    labels: ["IfcBSplineSurfaceWithKnots.VDirectionConstraints"],
    ...knotsFit(["VDegree", "VKnots", "VMultiplicities"], controlColumns),
  },
  { labels: ["IfcBSplineSurfaceWithKnots.CorrespondingULists"], ...sameCount("UMultiplicities", "UKnots") },
  { labels: ["IfcBSplineSurfaceWithKnots.CorrespondingVLists"], ...sameCount("VMultiplicities", "VKnots") },
  {
    labels: ["IfcRationalBSplineSurfaceWithKnots.CorrespondingWeightsDataLists"],
    check(self) {
      const weights = [self.count("WeightsData"), rowsOf(self, "WeightsData").at(0)?.length];
      const points = [controlRows(self), controlColumns(self)];
      if (weights.some((count, at) => equal(count, points[at]) === false))
        return say("weightGrid", {
          rows: weights[0] ?? "",
          columns: weights[1] ?? "",
          pointRows: points[0] ?? "",
          pointColumns: points[1] ?? "",
        });
    },
  },
  {
    labels: ["IfcRationalBSplineSurfaceWithKnots.WeightValuesGreaterZero"],
    check(self) {
      const [rows, columns] = [rowsOf(self, "WeightsData"), controlColumns(self)];
      if (rows.length === controlRows(self) && rows.every((row) => row.length === columns))
        return weightFault(rows.flat());
    },
  },
];
