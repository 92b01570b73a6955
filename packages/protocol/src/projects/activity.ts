import { z } from "zod";
import { say } from "#messages/inputs";
import { commit } from "../editing/commit.ts";
import { CLASHES_PER_EVENT, clashSummary } from "../geometry/clashes.ts";
import { logQuery } from "../history/history.ts";
import { commitsQuery } from "../http.ts";
import { memberRole } from "./members.ts";
import { approvalRequest, milestoneState } from "./milestones.ts";

export const branchStepType = z.enum([
  "branch.created",
  "branch.proposed",
  "branch.approved",
  "branch.rejected",
  "branch.merged",
  "branch.closed",
]);

export const clashEventType = z.enum([
  "offset.set",
  "clash-test.set",
  "clash-test.removed",
  "clash.found",
  "clash.ended",
  "clash.accepted",
  "clash.reopened",
]);

export const issueEventType = z.enum([
  "issue.raised",
  "issue.changed",
  "issue.resolved",
  "issue.closed",
  "issue.reopened",
  "issue.deleted",
  "issue.commented",
  "issue.comment-changed",
  "issue.comment-deleted",
]);

export const activityKind = z.enum([
  "commit",
  "model.added",
  "model.renamed",
  "model.removed",
  "member.set",
  "member.removed",
  "organization.set",
  "organization.removed",
  "schedule.saved",
  "schedule.deleted",
  "rules.changed",
  "milestone.created",
  "milestone.approved",
  "milestone.rejected",
  ...branchStepType.options,
  ...clashEventType.options,
  ...issueEventType.options,
]);
export type ActivityKind = z.infer<typeof activityKind>;

export const activityItem = z
  .object({
    id: z.string(),
    kind: activityKind.describe("More may come: show the `detail` of one that you do not know."),
    time: z.string(),
    user: z.string().nullable().describe("Who did it. null for the server itself."),
    name: z
      .string()
      .describe(
        "Of the model, member, organization, schedule, rule, milestone, branch or clash test, or an issue's title.",
      ),
    model: z
      .string()
      .optional()
      .describe(
        "The model that a branch is of, or whose change found or ended clashes, or resolved or reopened an issue.",
      ),
    source: z.string().optional().describe("Of a proposed file."),
    detail: z.string().describe("What was done, as an English sentence without the user."),
    revision: z.int().optional(),
    message: z
      .string()
      .optional()
      .describe("A commit's message, or the comment on a milestone, an approval or an issue."),
    changes: z.int().optional().describe("How many entities a commit changed. Absent for a very large commit."),
    role: memberRole.optional(),
    organization: z.string().optional(),
    state: milestoneState.optional().describe("Of the milestone."),
    suitability: z.string().optional(),
    decision: approvalRequest.shape.decision.optional(),
    count: z.int().optional().describe("How many clashes it is about."),
    clashes: z.array(clashSummary).optional().describe(`The first ${CLASHES_PER_EVENT} of them.`),
    issue: z
      .object({ id: z.string(), number: z.int(), status: z.string(), assignee: z.string().nullable() })
      .optional()
      .describe("As it is afterwards."),
    fields: z.array(z.string()).optional().describe("Those of the issue that were set."),
    comment: z.string().optional().describe("The id of the comment on an issue."),
    mentions: z.array(z.string()).optional().describe("The members whom that comment mentions."),
  })
  .meta({ id: "ActivityItem" });
export type ActivityItem = z.infer<typeof activityItem>;

const after = z
  .string()
  .regex(/^\w+-\d{1,15}(\.\w+-\d{1,15})*$/, say("notNext"))
  .optional();
const next = z.string().optional();

export const activityQuery = z.strictObject({ limit: commitsQuery.shape.limit.describe("50 by default."), after });

/** Newest first. */
export const activityList = z.object({ activity: z.array(activityItem), next });
export type ActivityList = z.infer<typeof activityList>;

const { format: _format, entity: _entity, ...filters } = logQuery.shape;
export const projectLogQuery = z
  .strictObject({ ...filters, after })
  .refine(({ fromTime = -Infinity, toTime = Infinity }) => fromTime <= toTime, {
    path: ["fromTime"],
    message: say("afterToTime"),
  });
export type ProjectLogQuery = z.infer<typeof projectLogQuery>;

export const projectLogPage = z.object({
  commits: z.array(commit.extend({ model: z.string() })),
  next,
  warning: z.string().optional(),
});
export type ProjectLogPage = z.infer<typeof projectLogPage>;
