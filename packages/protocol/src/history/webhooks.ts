import { z } from "zod";
import { say } from "#messages/inputs";
import { changeAction } from "../editing/commit.ts";
import { activityItem, activityKind, branchStepType } from "../projects/activity.ts";
import { queryText } from "../tables/query-text.ts";
import { filterWarning } from "../warning.ts";

export const MAX_WEBHOOKS_PER_MODEL = 200;
export const MAX_WEBHOOKS = 2000;
const MAX_FILTER_VALUES = 1000;
const DAY_SECONDS = 24 * 60 * 60;

/** What a subscription can ask for. A test event is sent whatever the filter says. */
export const webhookEventType = z.enum(["commit", "model.imported", "findings.added", "findings.fixed"]);
export type WebhookEventType = z.infer<typeof webhookEventType>;

/** What a subscription on a project can ask for besides. */
export const projectEventType = activityKind.exclude(["commit", ...branchStepType.options]);
export type ProjectEventType = z.infer<typeof projectEventType>;

export const projectEvent = z
  .object({
    type: projectEventType,
    timestamp: z.string(),
    data: activityItem.omit({ kind: true, changes: true, source: true }).extend({ project: z.string() }),
  })
  .describe("The body of a delivery to a project's webhook, of anything that is not in a model's log.");
export type ProjectEvent = z.infer<typeof projectEvent>;

export const branchCommitType = z.enum(["branch.commit", "branch.updated"]);
/** What a subscription on a model or a project gets only if it asks for it by name. */
export const branchEventType = z.enum([...branchStepType.options, ...branchCommitType.options]);
export type BranchEventType = z.infer<typeof branchEventType>;

export const branchStepEvent = z
  .object({
    type: branchStepType,
    timestamp: z.string(),
    data: activityItem
      .pick({
        id: true,
        time: true,
        user: true,
        detail: true,
        message: true,
        source: true,
        organization: true,
        decision: true,
      })
      .extend({
        model: z.string(),
        branch: z.string(),
        project: z.string().optional().describe("For a webhook on a project."),
        revision: z.int().optional().describe("Of the model at a fork or a merge, and of the branch in an approval."),
      }),
  })
  .describe("The body of a delivery about a step in a branch's review.");
export type BranchStepEvent = z.infer<typeof branchStepEvent>;

/** The body of a delivery. */
export interface WebhookBody {
  readonly type: WebhookEventType | ProjectEventType | BranchEventType | "test";
  readonly timestamp: string;
  readonly data: object;
}

const text = z.string().min(1).max(255);
const anyOf = <Item extends z.ZodType>(item: Item, description: string) =>
  z.array(item).min(1, say("emptyList")).max(MAX_FILTER_VALUES).optional().describe(description);

const criteria = {
  events: anyOf(
    z.enum([...webhookEventType.options, ...projectEventType.options, ...branchEventType.options]),
    "By default `commit` on a model, `model.imported` on the server, and on a project `commit` and its own events. Those of branches, clashes and issues must be named.",
  ),
  types: anyOf(text, "IFC classes, each with its subtypes."),
  changeActions: anyOf(changeAction, "What happened to the entity."),
  globalIds: anyOf(text, "GlobalIds or keys of entities."),
  containers: anyOf(text, "GlobalIds or keys of sites, buildings, storeys or spaces."),
  paths: anyOf(
    z.union([
      text,
      z
        .array(z.union([text, z.int().nonnegative()]))
        .min(1)
        .max(16),
    ]),
    'Attributes or properties: `"FireRating"`, `"Pset_DoorCommon.FireRating"` or `["Pset_DoorCommon", "FireRating"]`.',
  ),
  where: queryText.optional().describe("A query that selects the entity before or after the commit."),
};

/** Every key that is given must match, by any one of its values. */
export const webhookFilter = z
  .strictObject(criteria, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? say("unknownKey", {
            key: JSON.stringify(issue.keys[0].slice(0, 100)),
            keys: Object.keys(criteria).join(", "),
          })
        : undefined,
  })
  .meta({ id: "WebhookFilter" });
export type WebhookFilter = z.infer<typeof webhookFilter>;

const url = z.string().max(2048).describe("An http or https address.");
const description = z.string().max(255);

export const webhookRequest = z.strictObject({
  url,
  filter: webhookFilter.optional(),
  description: description.optional(),
  after: z
    .union([z.int().nonnegative(), text])
    .optional()
    .describe(
      "Send what follows this revision: a number, a time or a name. 0 includes the import. Default: the newest.",
    ),
});
export type WebhookRequest = z.infer<typeof webhookRequest>;

export const webhookPatch = z.strictObject({
  url: url.optional(),
  filter: webhookFilter.optional().describe("Replaces the whole filter."),
  description: description.optional(),
  paused: z.boolean().optional().describe("False also resumes one that failures paused, or a 410 disabled."),
});
export type WebhookPatch = z.infer<typeof webhookPatch>;

export const rotationRequest = z.strictObject({
  overlapSeconds: z
    .int()
    .min(0)
    .max(30 * DAY_SECONDS)
    .default(DAY_SECONDS)
    .describe("How long the earlier secrets go on signing too."),
});

export const webhookAttempt = z
  .object({
    eventId: z.string().describe("The `webhook-id`."),
    type: z.string(),
    revision: z.int().nullable().describe("null for a test event, and for a project's own."),
    model: z.string().optional().describe("For a webhook on a project: whose revision it is."),
    branch: z.string().optional().describe("If it is a revision of a branch."),
    cause: z.enum(["log", "test", "redeliver"]),
    requestId: z.string().optional(),
    attempt: z.int().describe("Counts the tries in a row, from 1."),
    time: z.string(),
    durationMs: z.number(),
    ok: z.boolean(),
    status: z.int().nullable().describe("null if there was no answer."),
    error: z.string().nullable(),
  })
  .meta({ id: "WebhookAttempt" });
export type WebhookAttempt = z.infer<typeof webhookAttempt>;

export const webhook = z
  .object({
    id: z.string(),
    model: z.string().nullable().describe("null for one on a project or on the server."),
    project: z.string().optional().describe("For one on a project."),
    manager: z.string().optional().describe("The member who answers for it. It is paused once they are no manager."),
    url: z.string(),
    description: z.string(),
    filter: webhookFilter,
    created: z.string(),
    paused: z.boolean(),
    halted: z.enum(["failing", "gone"]).nullable().describe("Why the server paused it, if it did."),
    state: z.enum(["active", "retrying", "paused", "disabled"]).describe("`disabled` is paused by an answer of 410."),
    delivered: z.int().describe("All up to this revision is delivered. On the server it counts imports."),
    revisions: z.record(z.string(), z.int()).optional().describe("On a project, in place of `delivered`: by model."),
    failures: z.int().describe("The tries that failed in a row."),
    nextAttempt: z.string().nullable(),
    lastAttempt: webhookAttempt.nullable(),
    overlapUntil: z.string().nullable().describe("Until then an earlier secret signs too."),
    warning: filterWarning.describe("On making or changing one: what in its filter matches nothing at present."),
  })
  .meta({ id: "Webhook" });
export type Webhook = z.infer<typeof webhook>;

export const newWebhook = webhook.extend({ secret: z.string().describe("Shown only this once.") });
export type NewWebhook = z.infer<typeof newWebhook>;

export const webhookList = z.object({ webhooks: z.array(webhook), next: z.string().optional() });
export const attemptList = z.object({ attempts: z.array(webhookAttempt), next: z.string().optional() });

const waitSeconds = z.number().min(0).max(60).optional().describe("How long to wait for the attempt. Default: 0.");
export const testRequest = z.strictObject({ waitSeconds });
export const redeliveryRequest = z.strictObject({
  revision: z.int().min(1),
  model: text.optional().describe("For a webhook on a project: whose revision it is."),
  eventId: text.optional().describe("Only this one of the revision's events."),
  waitSeconds,
});

export const webhookReceipt = z.object({
  requestId: z.string().describe("Its attempt will carry the same."),
  attempt: webhookAttempt.nullable().describe("null if it was not made within the wait."),
});
export type WebhookReceipt = z.infer<typeof webhookReceipt>;
