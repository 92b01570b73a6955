import { z } from "zod";
import { say } from "#messages/inputs";

export const verifyQuery = z.strictObject({
  head: z
    .string()
    .trim()
    .regex(/^[0-9a-f]{64}$/i, say("notHash"))
    .toLowerCase()
    .optional()
    .describe("The hash of a commit, noted earlier. The log must still hold it."),
});

export const verification = z
  .object({
    model: z.string(),
    ok: z.boolean(),
    revision: z.int().describe("The last revision before any fault; 0 if there is none."),
    hash: z.string().nullable().describe("Of that revision. Note it, to give as `head` later."),
    files: z.int().describe("How many imported, pushed and attached files were found whole."),
    headRevision: z.int().nullable().describe("The revision that has the hash `head`."),
    fault: z
      .object({
        kind: z.enum(["record", "chain", "file", "cut", "head"]),
        revision: z.int().nullable().describe("The first bad revision; null if the fault lies in no known one."),
        branch: z.string().optional().describe("The branch that is damaged, if the model itself is whole."),
        detail: z.string(),
      })
      .nullable(),
  })
  .meta({ id: "Verification" });
export type Verification = z.infer<typeof verification>;

export const auditVerification = z
  .object({
    ok: z.boolean(),
    records: z.int().describe("How many records were found whole before any fault."),
    fault: z.string().nullable(),
  })
  .meta({ id: "AuditVerification" });
export type AuditVerification = z.infer<typeof auditVerification>;
