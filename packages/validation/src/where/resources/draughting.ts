import { say } from "#messages/entity-rules";
import { refersTo } from "../target-classes.ts";
import type { WhereRule } from "../where-rule.ts";
import { textAmong } from "./attribute-tests.ts";

const DIMENSIONS = ["IfcAngularDimension", "IfcDiameterDimension", "IfcLinearDimension", "IfcRadiusDimension"];

const named = (names: string, ...labels: string[]): WhereRule => ({ labels, ...textAmong("Name", names.split(", ")) });

export const draughting: readonly WhereRule[] = [
  named(
    "black, red, green, blue, yellow, magenta, cyan, white, by layer",
    "IfcDraughtingPreDefinedColour.WR31",
    "IfcDraughtingPreDefinedColour.PreDefinedColourNames",
  ),
  named(
    "continuous, chain, chain double dash, dashed, dotted, by layer",
    "IfcDraughtingPreDefinedCurveFont.WR31",
    "IfcDraughtingPreDefinedCurveFont.PreDefinedCurveFontNames",
  ),
  named("ISO 3098-1 font A, ISO 3098-1 font B", "IfcDraughtingPreDefinedTextFont.WR31"),
  named(
    "arc length, conical taper, counterbore, countersink, depth, diameter, plus minus, radius, slope, " +
      "spherical diameter, spherical radius, square",
    "IfcPreDefinedDimensionSymbol.WR31",
  ),
  named("asterisk, circle, dot, plus, square, triangle, x", "IfcPreDefinedPointMarkerSymbol.WR31"),
  named(
    "blanked arrow, blanked box, blanked dot, dimension origin, filled arrow, filled box, filled dot, " +
      "integral symbol, open arrow, slash, unfilled arrow",
    "IfcPreDefinedTerminatorSymbol.WR31",
  ),
  named("primary, secondary", "IfcDimensionCalloutRelationship.WR11"),
  named("chained, parallel", "IfcDimensionPair.WR11"),
  {
    labels: ["IfcDimensionCalloutRelationship.WR12", "IfcDimensionPair.WR12"],
    ...refersTo("RelatingDraughtingCallout", ...DIMENSIONS),
  },
  { labels: ["IfcDimensionPair.WR13"], ...refersTo("RelatedDraughtingCallout", ...DIMENSIONS) },
  {
    labels: ["IfcDimensionCalloutRelationship.WR13"],
    check(self) {
      const related = self.one("RelatedDraughtingCallout");
      if (related?.is("IfcDimensionCurveDirectedCallout")) return say("directedCallout", { label: related.label });
    },
  },
];
