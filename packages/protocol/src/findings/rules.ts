import { z } from "zod";
import { say } from "#messages/inputs";
import { finding } from "../editing/commit.ts";
import { entityAtQuery } from "../history/revisions.ts";
import { findingList, findingsQuery, modelName } from "../http.ts";
import { filterWarning } from "../warning.ts";

export const MAX_IDS_BYTES = 4 * 1024 * 1024;

export const ruleLevel = z.enum(["refuse", "warn", "off"]);
export type RuleLevel = z.infer<typeof ruleLevel>;

export const idsName = modelName.refine((name) => !name.includes("/"), say("holdsSlash"));

export const ruleSettings = z
  .object({
    sets: z.array(z.object({ name: z.string(), description: z.string(), enabled: z.boolean() })),
    rules: z.array(z.object({ rule: z.string(), level: ruleLevel })).describe("Those whose level was set."),
    ids: z.array(z.object({ name: z.string(), level: ruleLevel, size: z.int(), hash: z.string().describe("SHA-256") })),
  })
  .meta({ id: "RuleSettings" });
export type RuleSettings = z.infer<typeof ruleSettings>;

export const setSwitch = z.strictObject({ enabled: z.boolean() });
export const ruleLevelChange = z.strictObject({ level: z.enum([...ruleLevel.options, "default"]) });
export const idsLevelChange = z.strictObject({ level: ruleLevel });
export const attachQuery = z.strictObject({
  level: ruleLevel.optional().describe("By default that of the file that it replaces, or else `warn`."),
});

export const findingGroup = finding
  .pick({ severity: true, kind: true, rule: true })
  .extend({ count: z.int(), examples: z.array(finding).describe("The first three.") })
  .meta({ id: "FindingGroup" });
export type FindingGroup = z.infer<typeof findingGroup>;

export const findingGroupsQuery = findingsQuery.pick({ severity: true, entity: true, rule: true }).extend({
  ...entityAtQuery.shape,
  waived: z.enum(["exclude", "include", "only"]).optional().describe("By default waived findings are left out."),
  order: z.literal("priority").optional().describe("Failures of IDS files first, and then by severity."),
});
export type FindingFilter = z.infer<typeof findingGroupsQuery>;
export const findingPageQuery = findingsQuery.extend(findingGroupsQuery.shape);
export type FindingPageQuery = z.infer<typeof findingPageQuery>;

const waived = z.int().optional().describe("How many of the findings asked for are waived, if any are.");
export const findingGroupList = z.object({ groups: z.array(findingGroup), waived, warning: filterWarning });
export type FindingGroupList = z.infer<typeof findingGroupList>;
export const findingPage = findingList.extend({ waived, warning: filterWarning });
export type FindingPage = z.infer<typeof findingPage>;
