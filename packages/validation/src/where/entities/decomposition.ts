import type { WhereRule } from "../where-rule.ts";
import { distinct, labelOf, noneIn } from "./rule-forms.ts";

const WHOLE = "the project or of a site, building, storey or other spatial structure element";

/** What may be part of what, and where openings belong. */
export const decomposition: readonly WhereRule[] = [
  {
    labels: ["IfcSpatialStructureElement.WR41"],
    reads: ["Decomposes/RelatingObject"],
    check(self) {
      const relationships = distinct(self.all("Decomposes"));
      if (relationships.length === 0) return `is part of nothing, and must be part of ${WHOLE}`;
      if (relationships.length > 1)
        return `is a part in ${relationships.length} relationships, and must be in exactly one`;
      const [relationship] = relationships;
      if (!relationship.is("IfcRelAggregates"))
        return `is a part in ${relationship.label}, which must be an IfcRelAggregates`;
      const whole = relationship.one("RelatingObject");
      if (!whole?.is("IfcProject", "IfcSpatialStructureElement"))
        return `its whole is ${labelOf(whole)}, and it must be part of ${WHOLE}`;
    },
  },
  {
    labels: ["IfcProject.WR33", "IfcProject.NoDecomposition"],
    ...noneIn("Decomposes", (relationship) => `is a part in ${relationship}, and a project can be part of nothing`),
  },
  {
    labels: ["IfcRamp.WR1", "IfcRoof.WR1", "IfcStair.WR1"],
    reads: ["IsDecomposedBy"],
    check(self) {
      const count = self.all("IsDecomposedBy").length;
      if (count > 1) return `has its parts in ${count} relationships, which must be merged into one`;
      if (count === 1 && self.has("Representation")) return "has parts, so it can have no Representation of its own";
    },
  },
  {
    labels: ["IfcSlabElementedCase.HasDecomposition", "IfcWallElementedCase.HasDecomposition"],
    reads: ["IsDecomposedBy"],
    check: (self) => (self.one("IsDecomposedBy") ? undefined : "has no parts, and this class needs at least one"),
  },
  {
    labels: ["IfcFeatureElement.NotContained"],
    ...noneIn(
      "ContainedInStructure",
      (relationship) =>
        `is placed in the spatial structure by ${relationship}, and a feature belongs to its element only`,
    ),
  },
  {
    labels: ["IfcFeatureElementSubtraction.IsNotFilling"],
    ...noneIn("FillsVoids", (relationship) => `fills an opening through ${relationship}, which a void cannot do`),
  },
  {
    labels: ["IfcFeatureElementSubtraction.HasNoSubtraction"],
    ...noneIn("HasOpenings", (relationship) => `has an opening through ${relationship}, which a void cannot have`),
  },
];
