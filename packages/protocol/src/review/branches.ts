import { z } from "zod";
import { say } from "#messages/inputs";
import { modelName } from "../http.ts";
import { approvalRequest } from "../projects/milestones.ts";

/** Stands for the model itself wherever a branch is named, so no branch has this name. */
export const MAIN = "main";
export const MAX_OPEN_BRANCHES = 200;

export const branchName = modelName;
export const branchParameter = branchName
  .optional()
  .describe("A branch's name. One that has ended can only be read. By default, or as `main`, the model itself.");

export const branchRequest = z.strictObject({
  name: branchName.refine((name) => name !== MAIN, say("mainBranch", { main: MAIN })),
  from: z
    .union([z.int().positive(), z.string().min(1).max(255)])
    .optional()
    .describe("A revision of the model: its number, a time or a name. By default the newest."),
  description: z.string().max(4096).optional(),
});
export type BranchRequest = z.infer<typeof branchRequest>;

export const branchState = z.enum(["open", "merged", "closed"]);

export const branchApproval = z
  .object({
    ...approvalRequest.shape,
    user: z.string(),
    organization: z.string().optional(),
    time: z.string(),
    revision: z.int().describe("Of the branch. It counts only while that is the newest."),
  })
  .meta({ id: "BranchApproval" });
export type BranchApproval = z.infer<typeof branchApproval>;

export const branchApprovalRequest = approvalRequest.extend({
  revision: z.int().optional().describe("The revision of the branch that was read. A newer one refuses the approval."),
});
export type BranchApprovalRequest = z.infer<typeof branchApprovalRequest>;

export const branch = z
  .object({
    id: z.string().describe("Opaque. A name can be used again once its branch has ended."),
    name: z.string(),
    description: z.string().optional(),
    from: z.int().describe("The revision of the model that it forked from. Its own revisions go on from there."),
    revision: z.int().describe("Its newest."),
    source: z.string().nullable().optional().describe("Only a proposed file has it: its source, or null for none."),
    by: z.string(),
    created: z.string(),
    state: branchState,
    ended: z
      .object({
        by: z.string(),
        time: z.string(),
        revision: z.int().optional().describe("Of the model: the merge."),
      })
      .optional(),
    approvals: z.array(branchApproval).describe("All that were given, oldest first."),
  })
  .meta({ id: "Branch" });
export type Branch = z.infer<typeof branch>;

export const branchesQuery = z.strictObject({
  state: z
    .enum([...branchState.options, "all"])
    .optional()
    .describe("`open` by default."),
});
/** Newest first. */
export const branchList = z.object({ branches: z.array(branch) });
