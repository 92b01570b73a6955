import { say } from "#messages/entity-rules";
import type { Node } from "../../engine/node.ts";
import type { Verdict } from "../../engine/rule.ts";
import { repeatedNames, uniqueIn } from "../repeats.ts";
import type { WhereRule } from "../where-rule.ts";
import { distinct } from "./rule-forms.ts";

/** Quantity sets and predefined sets may share a name. */
const duplicateSets = (sets: readonly Node[]): Verdict =>
  repeatedNames(
    sets.filter((set) => set.is("IfcPropertySet")),
    say("propertySet"),
  );

export const uniqueNames: readonly WhereRule[] = [
  {
    labels: ["IfcPropertySet.WR32", "IfcPropertySet.UniquePropertyNames"],
    ...uniqueIn("HasProperties", say("property")),
  },
  { labels: ["IfcElementQuantity.UniqueQuantityNames"], ...uniqueIn("Quantities", say("quantity")) },
  {
    labels: ["IfcPropertySetTemplate.UniquePropertyNames", "IfcComplexPropertyTemplate.UniquePropertyNames"],
    ...uniqueIn("HasPropertyTemplates", say("propertyTemplate")),
  },
  {
    labels: ["IfcTypeObject.UniquePropertySetNames"],
    reads: ["HasPropertySets/Name"],
    check: (self) => duplicateSets(self.all("HasPropertySets")),
  },
  {
    labels: ["IfcObject.UniquePropertySetNames"],
    reads: ["IsDefinedBy/RelatingPropertyDefinition/Name"],
    check: (self) =>
      duplicateSets(distinct(self.all("IsDefinedBy").flatMap((each) => each.all("RelatingPropertyDefinition")))),
  },
];
