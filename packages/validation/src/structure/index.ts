import type { Check } from "../check.ts";
import { type Rules, ruleCheck } from "../engine/rule-check.ts";
import { containment } from "./containment.ts";
import { groupCycles } from "./group-cycles.ts";
import { objects } from "./objects.ts";
import { oneProject, siteAndBuildings } from "./project.ts";
import { spatialBreakdown } from "./spatial-breakdown.ts";
import { unusedResources } from "./unused-resources.ts";

export const structureRules: Rules = (schema) =>
  [...objects, ...spatialBreakdown, ...containment]
    .filter(({ schemas }) => schemas?.includes(schema.name) ?? true)
    .map((agreement) => ({ ...agreement, kind: "structure", severity: "warning" }));

export const structureChecks: Check[] = [
  ruleCheck(structureRules),
  groupCycles,
  oneProject,
  siteAndBuildings,
  unusedResources,
];
