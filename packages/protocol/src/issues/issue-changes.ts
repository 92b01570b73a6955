import { z } from "zod";
import { difference } from "../history/revisions.ts";

export const issueChanges = z.object({
  models: z
    .array(
      z.object({
        model: z.string(),
        from: z.int().describe("The model's revision when the issue was raised."),
        to: z.int(),
        changes: z.array(difference),
      }),
    )
    .describe("Each model of the project in which the issue has elements or findings."),
});
export type IssueChanges = z.infer<typeof issueChanges>;
