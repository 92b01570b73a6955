import { say } from "#messages/entity-rules";
import type { WhereRule } from "../where-rule.ts";
import { distinct, labelOf, noneIn } from "./rule-forms.ts";

const WHOLE = say("spatialWhole");

/** What may be part of what, and where openings belong. */
export const decomposition: readonly WhereRule[] = [
  {
    labels: ["IfcSpatialStructureElement.WR41"],
    reads: ["Decomposes/RelatingObject"],
    check(self) {
      const relationships = distinct(self.all("Decomposes"));
      if (relationships.length === 0) return say("noWhole", { Whole: WHOLE });
      if (relationships.length > 1) return say("manyWholes", { n: relationships.length });
      const [relationship] = relationships;
      if (!relationship.is("IfcRelAggregates")) return say("notAggregated", { label: relationship.label });
      const whole = relationship.one("RelatingObject");
      if (!whole?.is("IfcProject", "IfcSpatialStructureElement"))
        return say("wrongWhole", { Found: labelOf(whole), Whole: WHOLE });
    },
  },
  {
    labels: ["IfcProject.WR33", "IfcProject.NoDecomposition"],
    ...noneIn("Decomposes", (relationship) => say("projectAsPart", { relationship })),
  },
  {
    labels: ["IfcRamp.WR1", "IfcRoof.WR1", "IfcStair.WR1"],
    reads: ["IsDecomposedBy"],
    check(self) {
      const count = self.all("IsDecomposedBy").length;
      if (count > 1) return say("partsSplit", { count });
      if (count === 1 && self.has("Representation")) return say("partsAndShape");
    },
  },
  {
    labels: ["IfcSlabElementedCase.HasDecomposition", "IfcWallElementedCase.HasDecomposition"],
    reads: ["IsDecomposedBy"],
    check: (self) => (self.one("IsDecomposedBy") ? undefined : say("noParts")),
  },
  {
    labels: ["IfcFeatureElement.NotContained"],
    ...noneIn("ContainedInStructure", (relationship) => say("featureContained", { relationship })),
  },
  {
    labels: ["IfcFeatureElementSubtraction.IsNotFilling"],
    ...noneIn("FillsVoids", (relationship) => say("voidFills", { relationship })),
  },
  {
    labels: ["IfcFeatureElementSubtraction.HasNoSubtraction"],
    ...noneIn("HasOpenings", (relationship) => say("voidVoided", { relationship })),
  },
];
