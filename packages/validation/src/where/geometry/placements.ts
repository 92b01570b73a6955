import { say } from "#messages/shape-rules";
import { less } from "../../engine/logic.ts";
import type { Derived } from "../../engine/rule.ts";
import { DIM, dimOf } from "../dim.ts";
import { refersTo } from "../target-classes.ts";
import type { WhereRule } from "../where-rule.ts";
import { hasDim } from "./dimensions.ts";
import { labelsOf } from "./labels.ts";
import { positive } from "./sizes.ts";

const OPERATOR = "IfcCartesianTransformationOperator";
const GRID_LISTS = ["PartOfU", "PartOfV", "PartOfW"];

/** A derived value, so that moving a storey does not check everything that is placed in it. */
const IS_SPATIAL: Derived<boolean> = {
  name: "IsSpatial",
  on: ["IfcLocalPlacement"],
  reads: () => [["RelativePlacement", DIM]],
  compute: (self) => dimOf(self, "RelativePlacement") === 3,
};

/** As IfcCrossProduct has it: without tolerance, and a direction of no length is parallel to any. */
function areParallel(one: number[], other: number[]): boolean {
  const [[a, b, c], [x, y, z]] = [normalised(one), normalised(other)];
  return !((b * z - c * y) ** 2 + (c * x - a * z) ** 2 + (a * y - b * x) ** 2 > 0);
}

function normalised([x, y, z]: number[]): number[] {
  const length = Math.sqrt(x * x + y * y + z * z);
  return [x / length, y / length, z / length];
}

/** Points, directions, placements, transformations and grid axes. */
export const placements: readonly WhereRule[] = [
  {
    labels: labelsOf("IfcCartesianPoint", "WR1", "CP2Dor3D"),
    check(self) {
      if (less(self.count("Coordinates"), 2)) return say("fewCoordinates");
    },
  },
  {
    labels: ["IfcDirection.MagnitudeGreaterZero"],
    check(self) {
      if (self.numbers("DirectionRatios")?.every((ratio) => ratio === 0)) return say("zeroDirection");
    },
  },
  {
    labels: labelsOf("IfcVector", "WR1", "MagGreaterOrEqualZero"),
    check(self) {
      const magnitude = self.number("Magnitude");
      if (less(magnitude, 0)) return say("magnitude", { magnitude });
    },
  },
  {
    labels: ["IfcAxis1Placement.LocationIsCP", "IfcAxis2Placement2D.LocationIsCP", "IfcAxis2Placement3D.LocationIsCP"],
    ...refersTo("Location", "IfcCartesianPoint"),
  },
  { labels: ["IfcAxis2PlacementLinear.WR1"], ...refersTo("Location", "IfcPointByDistanceExpression") },
  { labels: labelsOf("IfcAxis2Placement2D", "WR2", "LocationIs2D"), ...hasDim("Location", 2) },
  { labels: labelsOf("IfcAxis2Placement2D", "WR1", "RefDirIs2D"), ...hasDim("RefDirection", 2) },
  {
    labels: [
      ...labelsOf("IfcAxis1Placement", "WR2", "LocationIs3D"),
      ...labelsOf("IfcAxis2Placement3D", "WR1", "LocationIs3D"),
    ],
    ...hasDim("Location", 3),
  },
  {
    labels: [
      ...labelsOf("IfcAxis1Placement", "WR1", "AxisIs3D"),
      ...labelsOf("IfcAxis2Placement3D", "WR2", "AxisIs3D"),
    ],
    ...hasDim("Axis", 3),
  },
  { labels: labelsOf("IfcAxis2Placement3D", "WR3", "RefDirIs3D"), ...hasDim("RefDirection", 3) },
  {
    labels: [...labelsOf("IfcAxis2Placement3D", "WR4", "AxisToRefDirPosition"), "IfcAxis2PlacementLinear.WR2"],
    reads: ["Axis/DirectionRatios", "RefDirection/DirectionRatios"],
    check(self) {
      const axis = self.one("Axis")?.numbers("DirectionRatios");
      const reference = axis && self.one("RefDirection")?.numbers("DirectionRatios");
      if (axis?.length === 3 && reference?.length === 3 && areParallel(axis, reference))
        return say("parallelAxes", { axis: axis.join(", "), reference: reference.join(", ") });
    },
  },
  {
    labels: labelsOf("IfcAxis2Placement3D", "WR5", "AxisAndRefDirProvision"),
    check(self) {
      if (self.has("Axis") !== self.has("RefDirection")) return say("oneAxis");
    },
  },
  {
    labels: ["IfcLocalPlacement.WR21"],
    reads: [["PlacementRelTo", IS_SPATIAL]],
    check(self) {
      const parent = self.one("PlacementRelTo");
      if (parent?.derive(IS_SPATIAL) === false && self.one("RelativePlacement")?.is("IfcAxis2Placement3D"))
        return say("parentPlacement", { label: parent.label });
    },
  },
  { labels: labelsOf(OPERATOR, "WR1", "ScaleGreaterZero"), ...positive("Scale") },
  {
    labels: [
      ...labelsOf(`${OPERATOR}2DnonUniform`, "WR1", "Scale2GreaterZero"),
      ...labelsOf(`${OPERATOR}3DnonUniform`, "WR1", "Scale2GreaterZero"),
    ],
    ...positive("Scale2", "Scale"),
  },
  { labels: labelsOf(`${OPERATOR}3DnonUniform`, "WR2", "Scale3GreaterZero"), ...positive("Scale3", "Scale") },
  { labels: labelsOf(`${OPERATOR}2D`, "WR1", "DimEqual2"), ...hasDim("LocalOrigin", 2) },
  { labels: labelsOf(`${OPERATOR}2D`, "WR2", "Axis1Is2D"), ...hasDim("Axis1", 2) },
  { labels: labelsOf(`${OPERATOR}2D`, "WR3", "Axis2Is2D"), ...hasDim("Axis2", 2) },
  { labels: labelsOf(`${OPERATOR}3D`, "WR1", "DimIs3D"), ...hasDim("LocalOrigin", 3) },
  { labels: labelsOf(`${OPERATOR}3D`, "WR2", "Axis1Is3D"), ...hasDim("Axis1", 3) },
  { labels: labelsOf(`${OPERATOR}3D`, "WR3", "Axis2Is3D"), ...hasDim("Axis2", 3) },
  { labels: labelsOf(`${OPERATOR}3D`, "WR4", "Axis3Is3D"), ...hasDim("Axis3", 3) },
  { labels: ["IfcGridAxis.WR1"], ...hasDim("AxisCurve", 2) },
  {
    labels: ["IfcGridAxis.WR2"],
    reads: GRID_LISTS,
    check(self) {
      // The schemas join the three with XOR, which an axis in all of them passes too.
      if (GRID_LISTS.filter((inverse) => self.count(inverse) === 1).length % 2 === 0) return say("gridAxis");
    },
  },
];
