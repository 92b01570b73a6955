import { z } from "zod";
import { difference, revisionName } from "../history/revisions.ts";
import { tokensQuery } from "../http.ts";

export const MAX_MILESTONES = 1000;
export const MAX_APPROVALS_PER_USER = 20;

const comment = z.string().max(4096).optional();

export const milestoneState = z.enum(["shared", "published"]);

export const milestoneRequest = z.strictObject({
  name: revisionName,
  state: milestoneState,
  suitability: z.string().min(1).max(32).optional().describe("A code of ISO 19650, such as S2 or A1."),
  comment,
});
export type MilestoneRequest = z.infer<typeof milestoneRequest>;

export const approvalRequest = z.strictObject({ decision: z.enum(["approve", "reject"]), comment });
export type ApprovalRequest = z.infer<typeof approvalRequest>;

export const approval = z
  .object({
    ...approvalRequest.shape,
    user: z.string(),
    organization: z.string().optional(),
    role: z.string(),
    time: z.string(),
    hash: z.string().describe("Covers the approval before it, and so the milestone and its revisions."),
  })
  .meta({ id: "Approval" });
export type Approval = z.infer<typeof approval>;

export const milestone = z
  .object({
    ...milestoneRequest.shape,
    revisions: z.record(z.string(), z.int()).describe("By the name that each model had then."),
    hashes: z.record(z.string(), z.string()).describe("Of those revisions."),
    modelIds: z.record(z.string(), z.string()).describe("A model keeps its id when it is renamed."),
    hash: z.string().describe("What the first approval is chained to."),
    by: z.string(),
    time: z.string(),
    supersededBy: z.string().nullable(),
    approvals: z.array(approval).describe("Oldest first. A user's last one counts."),
  })
  .meta({ id: "Milestone" });
export type Milestone = z.infer<typeof milestone>;

/** Newest first. */
export const milestoneList = z.object({ milestones: z.array(milestone) });

export const projectDiffQuery = tokensQuery.extend({
  from: revisionName.describe("A milestone."),
  to: revisionName.optional().describe("A milestone. By default the project as it is now."),
});

export const projectDiff = z.object({
  models: z.array(
    z.object({
      model: z.string(),
      id: z.string(),
      formerName: z.string().optional(),
      from: z.int().nullable().describe("Its revision, or null if it was added since."),
      to: z.int().nullable().describe("Its revision, or null if it is no longer included."),
    }),
  ),
  changes: z.array(difference.extend({ model: z.string() })).describe("Of the models that are on both sides."),
  next: z.string().optional(),
});
export type ProjectDiff = z.infer<typeof projectDiff>;
