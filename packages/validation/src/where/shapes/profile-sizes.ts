import { say } from "#messages/shape-rules";
import type { Test } from "../../engine/rule.ts";
import type { WhereRule } from "../where-rule.ts";

/** A missing size is NaN. No comparison with that is true, so it breaks no limit. */
type Sizes = (attribute: string) => number;
type Limit = readonly [wording: string, value: (size: Sizes) => number];

const whole = (name: string): Limit => [say("size", { name }), (size) => size(name)];
const half = (name: string): Limit => [say("halfSize", { name }), (size) => size(name) / 2];
const halfInsideWall = (name: string): Limit => [
  say("halfInside", { name }),
  (size) => size(name) / 2 - size("WallThickness"),
];
const overhang = (name: string): Limit => [
  say("halfBesideWeb", { name }),
  (size) => (size(name) - size("WebThickness")) / 2,
];
const halfWebHeight: Limit = [
  say("halfBetweenFlanges"),
  (size) => (size("OverallDepth") - 2 * size("FlangeThickness")) / 2,
];

function limited(attribute: string, relation: "below" | "upTo", limits: readonly Limit[]): Test {
  return {
    check(self) {
      const size: Sizes = (name) => self.number(name) ?? Number.NaN;
      const value = size(attribute);
      for (const [wording, limitOf] of limits) {
        const limit = limitOf(size);
        if (relation === "upTo" ? value > limit : value >= limit)
          return say("sizeLimit", { attribute, value, relation, Limit: wording, limit: Number(limit.toPrecision(12)) });
      }
    },
  };
}

const below = (attribute: string, ...limits: Limit[]): Test => limited(attribute, "below", limits);
const upTo = (attribute: string, ...limits: Limit[]): Test => limited(attribute, "upTo", limits);

const flangesFit: Test = {
  check(self) {
    const size: Sizes = (name) => self.number(name) ?? Number.NaN;
    const [bottom, top, depth] = ["BottomFlangeThickness", "TopFlangeThickness", "OverallDepth"].map(size);
    if (bottom + top >= depth) return say("flanges", { bottom, top, depth });
  },
};

/** By class, and then by the labels of one meaning. */
const SIZES: Record<string, Record<string, Test>> = {
  IfcAsymmetricIShapeProfileDef: {
    ValidBottomFilletRadius: upTo("BottomFlangeFilletRadius", overhang("BottomFlangeWidth")),
    ValidTopFilletRadius: upTo("TopFlangeFilletRadius", overhang("TopFlangeWidth")),
    ValidWebThickness: below("WebThickness", whole("BottomFlangeWidth"), whole("TopFlangeWidth")),
    ValidFlangeThickness: flangesFit,
  },
  IfcCShapeProfileDef: {
    "WR1 ValidGirth": below("Girth", half("Depth")),
    WR2: upTo("InternalFilletRadius", half("Width"), half("Depth")),
    ValidInternalFilletRadius: upTo("InternalFilletRadius", halfInsideWall("Width"), halfInsideWall("Depth")),
    "WR3 ValidWallThickness": below("WallThickness", half("Width"), half("Depth")),
  },
  IfcCircleHollowProfileDef: { WR1: below("WallThickness", whole("Radius")) },
  IfcIShapeProfileDef: {
    "WR1 ValidFlangeThickness": below("FlangeThickness", half("OverallDepth")),
    "WR2 ValidWebThickness": below("WebThickness", whole("OverallWidth")),
    "WR3 ValidFilletRadius": upTo("FilletRadius", overhang("OverallWidth"), halfWebHeight),
  },
  IfcLShapeProfileDef: {
    WR21: below("Thickness", whole("Depth")),
    WR22: below("Thickness", whole("Width")),
    ValidThickness: below("Thickness", whole("Depth"), whole("Width")),
  },
  IfcRectangleHollowProfileDef: {
    "WR31 ValidWallThickness": below("WallThickness", half("XDim"), half("YDim")),
    "WR32 ValidOuterRadius": upTo("OuterFilletRadius", half("XDim"), half("YDim")),
    "WR33 ValidInnerRadius": upTo("InnerFilletRadius", halfInsideWall("XDim"), halfInsideWall("YDim")),
  },
  IfcRoundedRectangleProfileDef: { "WR31 ValidRadius": upTo("RoundingRadius", half("XDim"), half("YDim")) },
  IfcTShapeProfileDef: {
    "WR1 ValidFlangeThickness": below("FlangeThickness", whole("Depth")),
    "WR2 ValidWebThickness": below("WebThickness", whole("FlangeWidth")),
  },
  IfcUShapeProfileDef: {
    "WR21 ValidFlangeThickness": below("FlangeThickness", half("Depth")),
    "WR22 ValidWebThickness": below("WebThickness", whole("FlangeWidth")),
  },
  IfcZShapeProfileDef: { "WR21 ValidFlangeThickness": below("FlangeThickness", half("Depth")) },
};

export const profileSizes: readonly WhereRule[] = Object.entries(SIZES).flatMap(([className, tests]) =>
  Object.entries(tests).map(([labels, test]) => ({
    ...test,
    labels: labels.split(" ").map((label) => `${className}.${label}`),
  })),
);
