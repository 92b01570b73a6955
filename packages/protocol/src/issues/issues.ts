import { z } from "zod";
import { say } from "#messages/inputs";
import { modelName } from "../http.ts";
import { picture, pictureData, viewpoint, viewpointRequest } from "./viewpoints.ts";

export const MAX_ISSUES = 100_000;
export const [OPEN, RESOLVED, CLOSED] = ["Open", "Resolved", "Closed"];

const word = z.string().trim().min(1).max(255);
const longText = z.string().max(65_536);

export const issueElement = z.strictObject({ model: modelName, key: z.string().min(1).max(255) });
export type IssueElement = z.infer<typeof issueElement>;

export const issueFinding = issueElement.extend({ rule: z.string().min(1).max(1024) });
export type IssueFinding = z.infer<typeof issueFinding>;

const fields = {
  title: z.string().trim().min(1).max(1024),
  description: longText.nullable(),
  type: word.nullable(),
  status: word.describe("`Open`, `Resolved`, `Closed` or one of the project's own."),
  priority: word.nullable(),
  stage: word.nullable(),
  labels: z.array(word).max(100),
  assignee: word.nullable(),
  due: z
    .union([z.iso.date(), z.iso.datetime({ offset: true, local: true })], {
      error: say("notDate"),
    })
    .nullable()
    .describe("An ISO 8601 date, or a time."),
  elements: z.array(issueElement).max(10_000),
};

/** Null empties a field. */
export const issuePatch = z.strictObject(fields).partial();
export type IssuePatch = z.infer<typeof issuePatch>;

export const issueRequest = issuePatch.extend({
  id: z.guid().optional().describe("A retry with it gets the same issue."),
  title: fields.title,
  finding: issueFinding.optional(),
  findings: z.array(issueFinding).max(10_000).optional(),
  clash: z.string().max(255).optional(),
  clashes: z.array(z.string().max(255)).max(10_000).optional(),
  change: z.strictObject({ model: modelName, branch: modelName }).optional().describe("The review that it is from."),
  viewpoint: viewpointRequest.optional(),
});
export type IssueRequest = z.infer<typeof issueRequest>;

/** All of them are raised, or none. */
export const issuesRequest = z.strictObject({ issues: z.array(issueRequest).min(1).max(1000) });

export const commentRequest = z.strictObject({
  id: z.guid().optional().describe("A retry with it gets the same comment."),
  text: longText.describe("`@name` mentions a member."),
  pictures: z.array(pictureData).max(10).optional(),
  viewpoint: viewpointRequest.optional(),
});
export type CommentRequest = z.infer<typeof commentRequest>;

export const commentPatch = commentRequest.pick({ text: true });

const stamp = z.object({ user: z.string(), time: z.string() });

export const comment = z
  .object({
    id: z.string(),
    text: z.string(),
    ...stamp.shape,
    modified: stamp.optional(),
    mentions: z.array(z.string()),
    pictures: z.array(picture),
    viewpoint: z.string().optional(),
    importedBy: z.string().optional().describe("Who imported the BCF file that names `user` as the author."),
  })
  .meta({ id: "Comment" });
export type Comment = z.infer<typeof comment>;

export const issueEvent = z.object({
  ...stamp.shape,
  field: z.string(),
  item: z.string().optional().describe("Where `field` is `comment` or `viewpoint`: its id."),
  before: z.unknown(),
  after: z.unknown(),
  commit: z.object({ model: z.string(), revision: z.int() }).optional().describe("Where a commit of `user` did it."),
});
export type IssueEvent = z.infer<typeof issueEvent>;

export const issueSummary = z
  .object({
    id: z.string().describe("The BCF topic's GUID."),
    number: z.int().describe("Counts from 1 in its project."),
    ...fields,
    findings: z.array(issueFinding),
    clashes: z.array(z.string()),
    change: issueRequest.shape.change,
    created: stamp,
    modified: stamp,
    commentCount: z.int(),
    point: z.array(z.number()).length(3).optional().describe("Where its pin stands, in the project's frame."),
    snapshot: picture.optional(),
  })
  .meta({ id: "IssueSummary" });
export type IssueSummary = z.infer<typeof issueSummary>;

export const issue = issueSummary
  .extend({ comments: z.array(comment), viewpoints: z.array(viewpoint), history: z.array(issueEvent) })
  .meta({ id: "Issue" });
export type Issue = z.infer<typeof issue>;

export const issuesQuery = z.strictObject({
  status: word.optional(),
  open: z.enum(["true", "false"]).optional().describe("Whether it is neither resolved nor closed."),
  stage: word.optional(),
  assignee: word.optional(),
  author: word.optional(),
  type: word.optional(),
  priority: word.optional(),
  label: word.optional(),
  model: modelName.optional(),
  key: z.string().max(255).optional().describe("With `model`: those about this element."),
  clash: z.string().max(255).optional(),
  text: word.optional().describe("Words of the title or the description."),
  limit: z.coerce.number().int().min(1).max(1000).optional().describe("100 by default."),
  after: z.string().max(255).optional(),
});
export type IssuesQuery = z.infer<typeof issuesQuery>;

/** Newest first. */
export const issueList = z.object({ issues: z.array(issueSummary), next: z.string().optional() });
export type IssueList = z.infer<typeof issueList>;

const words = z.array(word).max(200);
/** The values that a project offers for each field. */
export const issueSettings = z.strictObject({
  types: words,
  statuses: words,
  priorities: words,
  labels: words,
  stages: words,
});
export type IssueSettings = z.infer<typeof issueSettings>;

const inboxIssue = issueSummary.extend({ project: z.string() });
export const inbox = z.object({
  assigned: z.array(inboxIssue),
  mentions: z.array(inboxIssue.extend({ comment })),
  reviews: z.array(z.object({ project: z.string(), model: z.string(), branch: z.string(), by: z.string() })),
});
export type Inbox = z.infer<typeof inbox>;

export const bcfImport = z.object({ added: z.int(), updated: z.int(), unchanged: z.int(), notes: z.array(z.string()) });
export type BcfImport = z.infer<typeof bcfImport>;
