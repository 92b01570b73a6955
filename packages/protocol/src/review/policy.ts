import { z } from "zod";
import { columnPath, queryText } from "../tables/query-text.ts";

/** Who wins a conflict between a file and the model. */
export const owner = z
  .strictObject({
    fields: z
      .array(columnPath)
      .min(1)
      .max(200)
      .describe("Paths as in a grant, such as `*.FireRating` or `classification`, and `geometry` and `existence`."),
    where: queryText.optional(),
    keep: z.enum(["model", "file"]),
  })
  .meta({ id: "Owner" });
export type Owner = z.infer<typeof owner>;

export const policy = z
  .strictObject({
    approvals: z.int().min(0).max(20).optional().describe("How many a branch needs before it is merged."),
    owners: z.array(owner).max(100).optional().describe("The first that covers a conflict settles it."),
  })
  .meta({ id: "Policy" });
export type Policy = z.infer<typeof policy>;
