import { say } from "#messages/entity-rules";
import type { Test } from "../../engine/rule.ts";
import type { WhereRule } from "../where-rule.ts";
import { needsOneOf, sameSize, within } from "./attribute-tests.ts";

const NOT_NEGATIVE = {
  "IfcMechanicalMaterialProperties.WR21": "YoungModulus",
  "IfcMechanicalMaterialProperties.WR22": "ShearModulus",
  "IfcMechanicalSteelMaterialProperties.WR31": "YieldStress",
  "IfcMechanicalSteelMaterialProperties.WR32": "UltimateStress",
  "IfcMechanicalSteelMaterialProperties.WR33": "HardeningModule",
  "IfcMechanicalSteelMaterialProperties.WR34": "ProportionalStress",
  "IfcStructuralProfileProperties.WR21": "ShearDeformationAreaY",
  "IfcStructuralProfileProperties.WR22": "ShearDeformationAreaZ",
  "IfcStructuralSteelProfileProperties.WR31": "ShearAreaY",
  "IfcStructuralSteelProfileProperties.WR32": "ShearAreaZ",
  "IfcSurfaceReinforcementArea.NonnegativeArea3": "ShearReinforcement",
};

/** The schemas test the first area twice, and never the third. */
const areasNotNegative = (attribute: string): Test => ({
  check(self) {
    const negative = self.numbers(attribute)?.find((area, at) => at < 2 && area < 0);
    if (negative !== undefined) return say("negativeArea", { attribute, negative });
  },
});

/** Materials, the properties of profiles, and loads. */
export const engineering: readonly WhereRule[] = [
  ...Object.entries(NOT_NEGATIVE).map(([label, attribute]) => ({ labels: [label], ...within(attribute, 0) })),
  {
    labels: ["IfcMaterialLayer.NormalizedPriority", "IfcMaterialProfile.NormalizedPriority"],
    ...within("Priority", 0, 100),
  },
  {
    labels: ["IfcGeneralProfileProperties.WR1"],
    check(self) {
      const area = self.number("CrossSectionArea");
      if (area !== undefined && area <= 0) return say("crossSectionArea", { area });
    },
  },
  { labels: ["IfcStructuralLoadConfiguration.ValidListSize"], ...sameSize("Locations", "Values") },
  { labels: ["IfcSurfaceReinforcementArea.NonnegativeArea1"], ...areasNotNegative("SurfaceReinforcement1") },
  { labels: ["IfcSurfaceReinforcementArea.NonnegativeArea2"], ...areasNotNegative("SurfaceReinforcement2") },
  {
    labels: ["IfcSurfaceReinforcementArea.SurfaceAndOrShearAreaSpecified"],
    ...needsOneOf("SurfaceReinforcement1", "SurfaceReinforcement2", "ShearReinforcement"),
  },
];
