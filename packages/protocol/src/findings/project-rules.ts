import { z } from "zod";
import { ruleSettings } from "./rules.ts";

export const projectRules = z
  .object({
    ...ruleSettings.shape,
    unapplied: z
      .array(z.object({ model: z.string(), detail: z.string() }))
      .describe("The models that lack some of these, and why."),
  })
  .meta({ id: "ProjectRules" });
export type ProjectRules = z.infer<typeof projectRules>;
