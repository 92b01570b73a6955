import type { Node } from "../../engine/node.ts";
import type { Test, Verdict } from "../../engine/rule.ts";
import { show } from "../../wording.ts";
import type { WhereRule } from "../where-rule.ts";
import { distinct, surplus } from "./rule-forms.ts";

/** Those without a name are passed over, so that they hide no duplicate among the others. */
function duplicates(nodes: readonly Node[], noun: string): Verdict {
  if (nodes.length < 2) return undefined;
  const holders = new Map<string, Node[]>();
  for (const node of nodes) {
    const name = node.text("Name");
    if (name === undefined) continue;
    const same = holders.get(name);
    if (same) same.push(node);
    else holders.set(name, [node]);
  }
  if (holders.size === nodes.length) return undefined;
  return [...holders].flatMap(([name, same]) =>
    surplus(
      same,
      (extra, first) =>
        `has more than one ${noun} named ${show(name)} (#${first.id} and #${extra.id}), so rename or remove one`,
      name,
    ),
  );
}

const uniqueIn = (attribute: string, noun: string): Test => ({
  reads: [`${attribute}/Name`],
  check: (self) => duplicates(self.all(attribute), noun),
});

/** Quantity sets and predefined sets may share a name. */
const duplicateSets = (sets: readonly Node[]): Verdict =>
  duplicates(
    sets.filter((set) => set.is("IfcPropertySet")),
    "property set",
  );

export const uniqueNames: readonly WhereRule[] = [
  { labels: ["IfcPropertySet.WR32", "IfcPropertySet.UniquePropertyNames"], ...uniqueIn("HasProperties", "property") },
  { labels: ["IfcElementQuantity.UniqueQuantityNames"], ...uniqueIn("Quantities", "quantity") },
  {
    labels: ["IfcPropertySetTemplate.UniquePropertyNames", "IfcComplexPropertyTemplate.UniquePropertyNames"],
    ...uniqueIn("HasPropertyTemplates", "property template"),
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
