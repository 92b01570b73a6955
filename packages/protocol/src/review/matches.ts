import { z } from "zod";

/** An element of the model, and the element of a file that it is taken for though its GlobalId differs. */
export const identityMatch = z
  .object({
    from: z.string().describe("The GlobalId that it had."),
    to: z.string().describe("The GlobalId in the file."),
    type: z.string(),
    name: z.string().nullable(),
    by: z.enum(["tag", "place", "relation", "reviewer"]),
    doubt: z.string().optional().describe("Why it is only a guess. A guess is not applied until it is confirmed."),
  })
  .meta({ id: "IdentityMatch" });
export type IdentityMatch = z.infer<typeof identityMatch>;

export const matchDecision = z.strictObject({ from: z.string().max(255), to: z.string().max(255), same: z.boolean() });
export type MatchDecision = z.infer<typeof matchDecision>;

export const matchesRequest = z.strictObject({ matches: z.array(matchDecision).min(1).max(100_000) });
