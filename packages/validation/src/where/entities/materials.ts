import { say } from "#messages/entity-rules";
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
    if (usages.length === 0) return say("standardCase", { usage });
    return surplus(usages, (extra, first) => say("twoUsages", { usage, label: extra.label, other: first.label }));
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
      surplus(associations(self), (extra, first) => say("twoMaterials", { label: extra.label, other: first.label })),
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
