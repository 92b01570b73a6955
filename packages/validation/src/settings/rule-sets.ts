import { say } from "#messages/findings";
import type { Schema } from "#schema";
import type { Check } from "../check.ts";
import { type Rules, ruleCheck } from "../engine/rule-check.ts";
import { cnStorageChecks, cnStorageRules } from "../profiles/cn-storage/index.ts";
import { psetChecks, psetRules } from "../psets/index.ts";
import { structureChecks, structureRules } from "../structure/index.ts";
import { globalRules } from "../where/global.ts";
import { whereRules } from "../where/index.ts";
import { DOMAINS } from "../where/type-domains.ts";
import { typeRules } from "../where/types.ts";

/** Checks that are turned on and off together. */
export interface RuleSet {
  readonly name: string;
  readonly description: string;
  /** A profile is off until it is turned on. */
  readonly profile: boolean;
  readonly checks: readonly Check[];
  ruleIds(schema: Schema): string[];
}

const idsOf = (rules: Rules, schema: Schema): string[] => rules(schema).map(({ id }) => id);

function typeRuleIds(schema: Schema): string[] {
  return DOMAINS.flatMap(({ labels }) => labels).filter((id) => {
    const [name, label] = id.split(".");
    const type = schema.findType(name);
    return type?.kind === "defined" && type.rules.includes(label);
  });
}

export const RULE_SETS: readonly RuleSet[] = [
  {
    name: "where",
    description: say("whereRules"),
    profile: false,
    checks: [ruleCheck(whereRules), typeRules, globalRules],
    ruleIds: (schema) => [
      ...idsOf(whereRules, schema),
      ...typeRuleIds(schema),
      "IfcSingleProjectInstance",
      "IfcRepresentationContextSameWCS",
    ],
  },
  {
    name: "psets",
    description: say("psetRules"),
    profile: false,
    checks: psetChecks,
    ruleIds: (schema) => idsOf(psetRules, schema),
  },
  {
    name: "structure",
    description: say("structureRules"),
    profile: false,
    checks: structureChecks,
    ruleIds: (schema) => [...idsOf(structureRules, schema), "GRP001", "IFC105", "PJS101", "SPS001"],
  },
  {
    name: "cn-storage",
    description: say("storageRules"),
    profile: true,
    checks: cnStorageChecks,
    ruleIds: (schema) => idsOf(cnStorageRules, schema),
  },
];
