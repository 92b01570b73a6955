import type { Check } from "../../check.ts";
import { type Rules, ruleCheck } from "../../engine/rule-check.ts";
import { equipmentRules } from "./equipment.ts";
import { structuralActivityRules } from "./structural-activities.ts";
import { structuralElementRules } from "./structural-elements.ts";
import { structuralGroupRules } from "./structural-groups.ts";
import { structuralItemRules } from "./structural-items.ts";

export const cnStorageRules: Rules = (schema) => [
  ...structuralElementRules,
  ...structuralGroupRules(schema),
  ...structuralItemRules,
  ...structuralActivityRules,
  ...equipmentRules,
];

export const cnStorageChecks: Check[] = [ruleCheck(cnStorageRules)];
