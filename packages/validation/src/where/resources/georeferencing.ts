import { say } from "#messages/entity-rules";
import { show } from "../../wording.ts";
import { refersTo } from "../target-classes.ts";
import type { WhereRule } from "../where-rule.ts";
import { isLength, isPlaneAngle } from "./measures.ts";
import { unitOfType } from "./units.ts";

export const georeferencing: readonly WhereRule[] = [
  {
    labels: ["IfcCoordinateReferenceSystem.NameOrWKT"],
    reads: ["WellKnownText"],
    check(self) {
      if (!self.has("Name") && self.count("WellKnownText") !== 1) return say("wellKnownText");
    },
  },
  { labels: ["IfcGeographicCRS.AngleUnitIsPlaneAngle"], ...unitOfType("AngleUnit", "PLANEANGLEUNIT") },
  { labels: ["IfcGeographicCRS.HeightUnitIsLength"], ...unitOfType("HeightUnit", "LENGTHUNIT") },
  {
    labels: ["IfcProjectedCRS.IsLengthUnit", "IfcProjectedCRS.MapUnitIsLength"],
    ...unitOfType("MapUnit", "LENGTHUNIT"),
  },
  { labels: ["IfcMapConversion.TargetCRSOnlyProjected"], ...refersTo("TargetCRS", "IfcProjectedCRS") },
  {
    labels: ["IfcRigidOperation.SameCoordinateType"],
    check(self) {
      const both = [self.value("FirstCoordinate") ?? null, self.value("SecondCoordinate") ?? null];
      if (!both.every(isLength) && !both.every(isPlaneAngle))
        return say("coordinateKinds", { Both: both.map(show).join(" and ") });
    },
  },
];
