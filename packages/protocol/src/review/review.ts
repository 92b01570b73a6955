import { z } from "zod";
import { conflict, findingsDelta } from "../editing/commit.ts";
import { jsonValue, path } from "../editing/value.ts";
import { branchClashes } from "../geometry/clashes.ts";
import { difference } from "../history/revisions.ts";
import { commitsQuery } from "../http.ts";
import { problem } from "../problem.ts";
import { branch, branchApproval } from "./branches.ts";
import { identityMatch } from "./matches.ts";

const MAX_CHOICES = 200_000;

export const side = z.enum(["main", "branch"]);
export type Side = z.infer<typeof side>;

/** `theirs` is main's value and `yours` the branch's, in an update too. */
export const branchConflict = conflict
  .extend({
    id: z.string().describe("The same for as long as the entity, the field and both values are."),
    take: side.optional().describe("How it is settled. Absent while it is open."),
  })
  .meta({ id: "BranchConflict" });
export type BranchConflict = z.infer<typeof branchConflict>;

export const resolution = z.strictObject({ conflict: z.string().max(255), take: side });
export type Resolution = z.infer<typeof resolution>;

/** All that the branch did to an entity or, with `path`, to one field of it. */
export const changeRef = z.strictObject({ key: z.string().max(255), path: path.optional() });
export type ChangeRef = z.infer<typeof changeRef>;

const choices = {
  resolutions: z.array(resolution).max(MAX_CHOICES).optional(),
  take: side.optional().describe("Settles every conflict that `resolutions` and the policy leave open."),
};
const leaveOut = z.array(changeRef).max(MAX_CHOICES).optional().describe("Changes that are not to land.");
const commitFields = {
  message: z.string().max(4096).optional(),
  acceptErrors: z.boolean().optional().describe("Take the errors that it adds, on the record."),
};

export const updateRequest = z.strictObject({ ...choices, ...commitFields });
export type UpdateRequest = z.infer<typeof updateRequest>;

export const mergeRequest = updateRequest.extend({
  leaveOut,
  revision: z.int().optional().describe("The revision of the branch that was read. A newer one refuses the merge."),
});
export type MergeRequest = z.infer<typeof mergeRequest>;

export const reviewQuery = z.strictObject({
  limit: commitsQuery.shape.limit.describe("Of the changes. All of them by default."),
  after: z.string().max(255).optional(),
});
/** For a review of what a merge with these choices would do. */
export const reviewRequest = z.strictObject({ ...choices, leaveOut });
export type ReviewRequest = z.infer<typeof reviewRequest>;

export const reviewedChange = difference
  .extend({ storey: z.string().nullable().describe("The name of its storey.") })
  .meta({ id: "ReviewedChange" });
export type ReviewedChange = z.infer<typeof reviewedChange>;

/** A value that someone put into the model, and that the merge would overwrite or delete. */
export const lostValue = z
  .object({
    key: z.string(),
    type: z.string(),
    name: z.string().nullable(),
    path,
    value: jsonValue,
    user: z.string(),
    revision: z.int(),
  })
  .meta({ id: "LostValue" });
export type LostValue = z.infer<typeof lostValue>;

const counts = { added: z.int(), modified: z.int(), deleted: z.int() };

/** What a merge would do now. An open conflict is shown as if the branch won it. */
export const review = z
  .object({
    branch,
    revisions: z.object({ main: z.int(), branch: z.int(), base: z.int().describe("Main's last that the branch has.") }),
    summary: z.array(z.object({ type: z.string(), storey: z.string().nullable(), ...counts })),
    changes: z.array(reviewedChange),
    next: z.string().optional(),
    conflicts: z.array(branchConflict).describe("Those for a person to settle."),
    settled: z.array(branchConflict).describe("Those that the policy's owners settled."),
    leftOut: z.array(changeRef.extend({ because: z.string().optional().describe("The key that it depends on.") })),
    lost: z.array(lostValue),
    matches: z.array(identityMatch),
    findings: findingsDelta,
    clashes: branchClashes.optional().describe("On the first page, for an open branch in a project with clash tests."),
    approvals: z.array(branchApproval).describe("Each user's last one on the newest revision."),
    approvalsNeeded: z.int(),
    authors: z.array(z.string()).describe("Who committed to the branch, and so cannot approve it."),
    refusals: z.array(problem).describe("All that keeps it from being merged."),
    mergeable: z.boolean(),
  })
  .meta({ id: "Review" });
export type Review = z.infer<typeof review>;
