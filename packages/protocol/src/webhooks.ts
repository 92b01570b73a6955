import { z } from "zod";
import { changeAction } from "./commit.ts";

export const MAX_WEBHOOKS_PER_MODEL = 200;
export const MAX_WEBHOOKS = 2000;
const MAX_FILTER_VALUES = 1000;
const DAY_SECONDS = 24 * 60 * 60;

/** What a subscription can ask for. A test event is sent whatever the filter says. */
export const webhookEventType = z.enum(["commit", "model.imported", "findings.added", "findings.fixed"]);
export type WebhookEventType = z.infer<typeof webhookEventType>;

/** The body of a delivery. */
export interface WebhookBody {
  readonly type: WebhookEventType | "test";
  readonly timestamp: string;
  readonly data: object;
}

const text = z.string().min(1).max(255);
const anyOf = <Item extends z.ZodType>(item: Item, description: string) =>
  z
    .array(item)
    .min(1, "an empty list would match nothing: leave the key out to match everything")
    .max(MAX_FILTER_VALUES)
    .optional()
    .describe(description);

const criteria = {
  events: anyOf(webhookEventType, "By default `commit` on a model, and `model.imported` on the server."),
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
};

/** Every key that is given must match, by any one of its values. */
export const webhookFilter = z
  .strictObject(criteria, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `unknown key ${JSON.stringify(issue.keys[0].slice(0, 100))}. The keys are ${Object.keys(criteria).join(", ")}`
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
