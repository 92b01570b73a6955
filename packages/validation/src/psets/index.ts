import type { Check } from "../check.ts";
import type { Rule } from "../engine/rule.ts";
import { type Rules, ruleCheck } from "../engine/rule-check.ts";
import { show } from "../wording.ts";
import { applicability } from "./applicability.ts";
import { members } from "./members.ts";
import { PROPERTY_SETS, PSET_WARNING, QUANTITY_SETS, type SetKind, templateOf } from "./set-kind.ts";

const reservedPrefix = (kind: SetKind): Rule => ({
  ...PSET_WARNING,
  id: kind.rule,
  on: [kind.className],
  check: (self) =>
    self.text("Name")?.startsWith(kind.prefix) && !templateOf(self, kind)
      ? `is not a set of ${self.graph.schema.name}, and ${kind.prefix} is reserved for those: correct the name, or use another prefix`
      : undefined,
});

const lookalikePrefix: Rule = {
  ...PSET_WARNING,
  id: "PSE002",
  on: [PROPERTY_SETS.className],
  check(self) {
    const name = self.text("Name") ?? "";
    if (!/^pset/i.test(name) || name.startsWith(PROPERTY_SETS.prefix)) return undefined;
    return "has a name that looks like a standard set's: write Pset_ if it is one, and use another prefix if not";
  },
};

const methodOfMeasurement: Rule = {
  ...PSET_WARNING,
  id: QUANTITY_SETS.rule,
  on: [QUANTITY_SETS.className],
  check(self) {
    const method = self.text("MethodOfMeasurement");
    if (method === "BaseQuantities" || !templateOf(self, QUANTITY_SETS)) return undefined;
    const found = method === undefined ? "no MethodOfMeasurement" : `MethodOfMeasurement ${show(method)}`;
    return [{ flaw: "method", message: `has ${found}, and a standard set needs 'BaseQuantities'` }];
  },
};

const rulesFor = (kind: SetKind): Rule[] => [reservedPrefix(kind), members(kind), applicability(kind)];

/** IFC2X3 has no standard quantity sets. */
export const psetRules: Rules = (schema) => [
  lookalikePrefix,
  ...rulesFor(PROPERTY_SETS),
  ...(schema.name === "IFC2X3" ? [] : [...rulesFor(QUANTITY_SETS), methodOfMeasurement]),
];

export const psetChecks: Check[] = [ruleCheck(psetRules)];
