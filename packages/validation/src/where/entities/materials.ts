import type { Node } from "../../engine/node.ts";
import type { Test } from "../../engine/rule.ts";
import type { WhereRule } from "../where-rule.ts";
import { distinct, surplus } from "./rule-forms.ts";

const associations = (self: Node): Node[] =>
  distinct(self.all("HasAssociations").filter((each) => each.is("IfcRelAssociatesMaterial")));

const exactlyOne = (usage: string): Test => ({
  reads: ["HasAssociations/RelatingMaterial"],
  check(self) {
    const usages = associations(self).filter((each) => each.one("RelatingMaterial")?.is(usage));
    if (usages.length === 0) return `is a standard case, so it needs an ${usage} as its material`;
    return surplus(
      usages,
      (extra, first) => `has an ${usage} from ${extra.label} as well as ${first.label}, and can have only one`,
    );
  },
});

export const materials: readonly WhereRule[] = [
  {
    labels: [
      "IfcWall.WR1",
      "IfcBuildingElement.MaxOneMaterialAssociation",
      "IfcBuiltElement.MaxOneMaterialAssociation",
    ],
    reads: ["HasAssociations"],
    check: (self) =>
      surplus(
        associations(self),
        (extra, first) => `has a material from ${extra.label} as well as ${first.label}, and can have only one`,
      ),
  },
  {
    labels: [
      "IfcPlateStandardCase.HasMaterialLayerSetUsage",
      "IfcSlabStandardCase.HasMaterialLayerSetusage",
      "IfcWallStandardCase.HasMaterialLayerSetUsage",
      "IfcWallStandardCase.WR1",
    ],
    ...exactlyOne("IfcMaterialLayerSetUsage"),
  },
  {
    labels: [
      "IfcBeamStandardCase.HasMaterialProfileSetUsage",
      "IfcColumnStandardCase.HasMaterialProfileSetUsage",
      "IfcMemberStandardCase.HasMaterialProfileSetUsage",
    ],
    ...exactlyOne("IfcMaterialProfileSetUsage"),
  },
];
