import { z } from "zod";
import { waiverNote } from "../editing/commit.ts";
import { entityAtQuery } from "../history/revisions.ts";

export const reportQuery = entityAtQuery.extend({
  since: z.string().min(1).max(255).optional().describe("The milestone to compare with. By default the last before."),
  format: z.enum(["html", "xlsx", "json"]).default("html"),
});
export type ReportQuery = z.infer<typeof reportQuery>;

const counts = z.object({
  applicable: z.int().describe("The elements that it applies to."),
  passed: z.int(),
  failed: z.int().describe("A required specification that applies to nothing counts one."),
  waived: z.int().describe("They count neither as passed nor as failed."),
});
export type ReportCounts = z.infer<typeof counts>;

const failure = z.object({
  key: z.string().nullable().describe("null for the model as a whole."),
  type: z.string(),
  name: z.string(),
  faults: z.array(z.string()),
  isNew: z.boolean().describe("It did not fail at the earlier milestone."),
  waiver: waiverNote.optional(),
});
export type ReportedFailure = z.infer<typeof failure>;

const specification = counts.extend({
  rule: z.string(),
  file: z.string(),
  name: z.string(),
  failures: z.array(failure),
  before: counts.optional().describe("The earlier milestone's model, checked against this same specification."),
  fixed: z.int().optional().describe("Elements that failed then, and now pass or are gone."),
});
export type ReportedSpecification = z.infer<typeof specification>;

const reportedModel = z.object({
  model: z.string(),
  revision: z.int(),
  sinceRevision: z.int().optional(),
  specifications: z.array(specification),
  unchecked: z.array(z.string()).describe("The IDS files that are attached and turned off."),
});
export type ReportedModel = z.infer<typeof reportedModel>;

export const findingsReport = z
  .object({
    subject: z.string().describe("The name of the project or the model."),
    time: z.string(),
    at: z.string().optional(),
    since: z.string().optional().describe("The milestone that it compares with."),
    models: z.array(reportedModel),
  })
  .meta({ id: "FindingsReport" });
export type FindingsReport = z.infer<typeof findingsReport>;
