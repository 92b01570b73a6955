import { say } from "#messages/findings";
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
      ? say("reservedPrefix", { schema: self.graph.schema.name, prefix: kind.prefix })
      : undefined,
});

const lookalikePrefix: Rule = {
  ...PSET_WARNING,
  id: "PSE002",
  on: [PROPERTY_SETS.className],
  check(self) {
    const name = self.text("Name") ?? "";
    if (!/^pset/i.test(name) || name.startsWith(PROPERTY_SETS.prefix)) return undefined;
    return say("nearlyStandard");
  },
};

const methodOfMeasurement: Rule = {
  ...PSET_WARNING,
  id: QUANTITY_SETS.rule,
  on: [QUANTITY_SETS.className],
  check(self) {
    const method = self.text("MethodOfMeasurement");
    if (method === "BaseQuantities" || !templateOf(self, QUANTITY_SETS)) return undefined;
    const found = method === undefined ? say("noMethod") : `MethodOfMeasurement ${show(method)}`;
    return [{ flaw: "method", message: say("method", { Found: found }) }];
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
