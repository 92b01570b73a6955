import { z } from "zod";
import { change, commit, conflict, finding, findingsDelta } from "../editing/commit.ts";
import { jsonValue, path } from "../editing/value.ts";
import { difference, diffQuery } from "../history/revisions.ts";
import { importQuery, job } from "../http.ts";
import { problem } from "../problem.ts";
import { branchRequest } from "../review/branches.ts";
import { identityMatch } from "../review/matches.ts";
import { importedModel } from "./package.ts";

/** `?dryRun` alone means true. */
const flag = z.stringbool({ truthy: ["true", "1", ""], falsy: ["false", "0"] }).optional();

export const pushQuery = z.strictObject({
  base: z
    .string()
    .min(1)
    .optional()
    .describe("What the file's author last saw: a revision by number, time or name, or `file:HASH` for a pushed file."),
  source: importQuery.shape.source.describe("The authoring model that the file is from. Its last file is the base."),
  prefer: z.enum(["server", "file"]).optional().describe("Whose value stands in a conflict."),
  propose: branchRequest.shape.name
    .optional()
    .describe("Hold the file as this branch, for review. An open proposal of that name or source is updated."),
  match: flag.describe("Recognise elements whose GlobalId changed. On by default for a proposal."),
  dryRun: flag.describe("Tell what would happen, and store nothing."),
  acceptErrors: flag.describe("Take the errors that the file adds, on the record."),
  allowMassDelete: flag.describe("Take a file that deletes most of the model."),
  encoding: importQuery.shape.encoding,
  packageModel: z.string().min(1).optional().describe("Which model to push, of a package that holds several."),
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

export const convertedUnit = z.object({ kind: z.string(), file: z.string(), model: z.string() });
export type ConvertedUnit = z.infer<typeof convertedUnit>;

/** A value of the file that the model does not have after the push. An empty path stands for the whole entity. */
export const unappliedValue = z
  .object({
    key: z.string(),
    type: z.string(),
    name: z.string().optional(),
    path,
    file: jsonValue,
    model: jsonValue,
    cause: z.enum(["reverted", "other-copy"]),
    /** Of the commit that gave the model its value. */
    user: z.string(),
    revision: z.int(),
    message: z.string(),
  })
  .meta({ id: "UnappliedValue" });
export type UnappliedValue = z.infer<typeof unappliedValue>;

/** What a push tells beside its changes. Each is left out where it would be empty. */
const remarks = z.object({
  branch: z.string().optional().describe("The branch that holds a proposed file. The revision is that branch's."),
  settled: z.array(conflict).optional().describe("The conflicts that the owners in the model's policy settled."),
  matches: z.array(identityMatch).optional().describe("The elements that came with a new GlobalId."),
  attachments: z
    .array(z.object({ name: z.string(), action: z.enum(["added", "replaced"]) }))
    .optional()
    .describe("The attachments of a package or zip that the push stores."),
  skippedAttachments: z
    .array(z.string())
    .optional()
    .describe("Those that it does not store, because they were replaced or removed in the model since the base."),
  convertedUnits: z.array(convertedUnit).optional().describe("The file's units that were converted to the model's."),
  unapplied: z.array(unappliedValue).optional().describe("Where the model still differs from the file, and why."),
  packageFindings: z.array(finding).optional().describe("What is wrong with the package itself."),
  encoding: z.string().optional().describe("Of a file with raw 8-bit text: what that was read as."),
  textSample: z.string().optional().describe("Some of that text, as it was read."),
});
export type PushRemarks = z.infer<typeof remarks>;

export const pushedCommit = commit.extend(remarks.shape);
export type PushedCommit = z.infer<typeof pushedCommit>;

/** The answer to a push that made no commit: a dry run, or one in which nothing differs. */
export const pushReport = z
  .object({
    changes: z.array(change),
    conflicts: z.array(conflict).optional(),
    findings: findingsDelta.optional(),
    against: pushBase.optional().describe("Of a dry run: the base, and why it was taken."),
    refusals: z.array(problem).optional().describe("Of a dry run: all that would keep the push from landing."),
    ...remarks.shape,
  })
  .meta({ id: "PushReport" });
export type PushReport = z.infer<typeof pushReport>;

export const anyJob = job.extend({ result: z.union([importedModel, pushedCommit, pushReport]).optional() });
export type AnyJob = z.infer<typeof anyJob>;

export const sourceList = z.object({
  sources: z.array(z.object({ source: z.string(), revision: z.int().describe("At which its last file came.") })),
});
export type SourceList = z.infer<typeof sourceList>;

export const sourceDifferencesQuery = diffQuery.omit({ from: true, to: true });

/** From a source's last file to the model: ADDED is only in the model, and `before` is the file's value. */
export const sourceDifferences = z
  .object({
    source: z.string(),
    file: z.string().describe("The SHA-256 of its last file."),
    pushed: z.int().describe("The revision at which that file came."),
    revision: z.int().describe("Of the model, as it was compared."),
    changes: z.array(difference),
    next: z.string().optional(),
  })
  .meta({ id: "SourceDifferences" });
export type SourceDifferences = z.infer<typeof sourceDifferences>;
