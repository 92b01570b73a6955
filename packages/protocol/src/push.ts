import { z } from "zod";
import { change, commit, conflict, findingsDelta } from "./commit.ts";
import { importQuery, job } from "./http.ts";
import { importedModel } from "./package.ts";
import { problem } from "./problem.ts";

/** `?dryRun` alone means true. */
const flag = z.stringbool({ truthy: ["true", "1", ""], falsy: ["false", "0"] }).optional();

export const pushQuery = z.strictObject({
  base: z
    .string()
    .min(1)
    .optional()
    .describe("What the file's author last saw: a revision by number, time or name, or `file:HASH` for a pushed file."),
  source: importQuery.shape.source.describe("The authoring model that the file is from. Its last file is the base."),
  prefer: z.enum(["server", "file"]).optional().describe("Whose value stands in a clash."),
  dryRun: flag.describe("Tell what would happen, and store nothing."),
  acceptErrors: flag.describe("Take the errors that the file adds, on the record."),
  allowMassDelete: flag.describe("Take a file that deletes most of the model."),
  encoding: importQuery.shape.encoding,
  id: z.string().min(1).max(128).optional().describe("The commit's id. A retry with it gets the same commit."),
  message: z.string().max(4096).optional(),
});
export type PushQuery = z.infer<typeof pushQuery>;

export const pushBase = z
  .object({
    base: z.string().describe("A revision, or `file:HASH`."),
    reason: z.string(),
  })
  .meta({ id: "PushBase" });
export type PushBase = z.infer<typeof pushBase>;

const skippedAttachments = z
  .array(z.string())
  .optional()
  .describe("Of a package: its attachments that the model lacks or holds with other content. A push stores none.");

export const pushedCommit = commit.extend({ skippedAttachments });
export type PushedCommit = z.infer<typeof pushedCommit>;

/** The answer to a push that made no commit: a dry run, or one in which nothing differs. */
export const pushReport = z
  .object({
    changes: z.array(change),
    conflicts: z.array(conflict).optional(),
    findings: findingsDelta.optional(),
    against: pushBase.optional().describe("Of a dry run: the base, and why it was taken."),
    refusals: z.array(problem).optional().describe("Of a dry run: all that would keep the push from landing."),
    skippedAttachments,
  })
  .meta({ id: "PushReport" });
export type PushReport = z.infer<typeof pushReport>;

export const anyJob = job.extend({ result: z.union([importedModel, pushedCommit, pushReport]).optional() });
export type AnyJob = z.infer<typeof anyJob>;
