import { Typed, type Value } from "#formats";
import { say } from "#messages/entity-rules";
import { type Node, numberIn } from "../../engine/node.ts";
import type { Test } from "../../engine/rule.ts";
import { listSome, show, spell } from "../../wording.ts";
import { uniqueIn } from "../repeats.ts";
import type { WhereRule } from "../where-rule.ts";
import { needsOneOf, notOwnMember, sameSize, within } from "./attribute-tests.ts";
import { keywordOf } from "./measures.ts";
import { unitOfType } from "./units.ts";

function listIn(node: Node | undefined, attribute: string): readonly Value[] | undefined {
  const value = node?.value(attribute);
  return Array.isArray(value) ? value : undefined;
}

/** EXPRESS compares simple values without regard to their defined types, so IfcLabel('a') is IfcText('a'). */
const comparable = (value: Value): number | string =>
  numberIn(value) ?? spell(value instanceof Typed ? value.value : value);

const sameType = (first: string, second: string): Test => ({
  check(self) {
    const [a, b] = [self.value(first), self.value(second)];
    if (a !== undefined && b !== undefined && keywordOf(a) !== keywordOf(b))
      return say("typesDiffer", { first, a: show(a), second, b: show(b) });
  },
});

const allOfOneType = (attribute: string): Test => ({
  check(self) {
    const values = listIn(self, attribute) ?? [];
    const odd = values.find((value) => keywordOf(value) !== keywordOf(values[0]));
    if (odd !== undefined) return say("mixedValues", { attribute, values: show(values[0]), odd: show(odd) });
  },
});

const quantity = (name: string, unitType: string): WhereRule[] => [
  { labels: [`IfcQuantity${name}.WR21`], ...unitOfType("Unit", unitType) },
  { labels: [`IfcQuantity${name}.WR22`], ...within(`${name}Value`, 0) },
];

export const properties: readonly WhereRule[] = [
  { labels: ["IfcComplexProperty.WR21"], ...notOwnMember("HasProperties") },
  { labels: ["IfcComplexProperty.WR22"], ...uniqueIn("HasProperties", say("property")) },
  { labels: ["IfcPropertyBoundedValue.WR22"], ...needsOneOf("UpperBoundValue", "LowerBoundValue") },
  {
    labels: ["IfcPropertyBoundedValue.WR21", "IfcPropertyBoundedValue.SameUnitUpperLower"],
    ...sameType("UpperBoundValue", "LowerBoundValue"),
  },
  { labels: ["IfcPropertyBoundedValue.SameUnitUpperSet"], ...sameType("UpperBoundValue", "SetPointValue") },
  { labels: ["IfcPropertyBoundedValue.SameUnitLowerSet"], ...sameType("LowerBoundValue", "SetPointValue") },
  {
    labels: ["IfcPropertyDependencyRelationship.WR1", "IfcPropertyDependencyRelationship.NoSelfReference"],
    check(self) {
      const depending = self.one("DependingProperty");
      if (depending && depending.id === self.one("DependantProperty")?.id)
        return say("selfDependency", { label: depending.label });
    },
  },
  {
    labels: ["IfcPropertyEnumeratedValue.WR1", "IfcPropertyEnumeratedValue.WR21"],
    reads: ["EnumerationReference/EnumerationValues"],
    check(self) {
      const choices = listIn(self.one("EnumerationReference"), "EnumerationValues");
      if (!choices) return;
      const allowed = new Set(choices.map(comparable));
      const strays = listIn(self, "EnumerationValues")?.filter((value) => !allowed.has(comparable(value))) ?? [];
      if (strays.length === 0) return;
      const offered = listSome(choices.map(show));
      return [...new Map(strays.map((value) => [spell(value), value]))].map(([flaw, value]) => ({
        flaw,
        message: say("notOffered", { value: show(value), Offered: offered }),
      }));
    },
  },
  { labels: ["IfcPropertyEnumeration.WR01"], ...allOfOneType("EnumerationValues") },
  { labels: ["IfcPropertyListValue.WR31"], ...allOfOneType("ListValues") },
  {
    labels: ["IfcPropertyTableValue.WR1", "IfcPropertyTableValue.WR21"],
    ...sameSize("DefiningValues", "DefinedValues"),
  },
  { labels: ["IfcPropertyTableValue.WR2", "IfcPropertyTableValue.WR22"], ...allOfOneType("DefiningValues") },
  { labels: ["IfcPropertyTableValue.WR3", "IfcPropertyTableValue.WR23"], ...allOfOneType("DefinedValues") },

  {
    labels: ["IfcPhysicalComplexQuantity.WR21", "IfcPhysicalComplexQuantity.NoSelfReference"],
    ...notOwnMember("HasQuantities"),
  },
  { labels: ["IfcPhysicalComplexQuantity.UniqueQuantityNames"], ...uniqueIn("HasQuantities", say("quantity")) },
  { labels: ["IfcQuantityCount.WR21"], ...within("CountValue", 0) },
  ...quantity("Length", "LENGTHUNIT"),
  ...quantity("Area", "AREAUNIT"),
  ...quantity("Volume", "VOLUMEUNIT"),
  ...quantity("Weight", "MASSUNIT"),
  ...quantity("Time", "TIMEUNIT"),
];
