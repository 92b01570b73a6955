import { z } from "zod";
import { say } from "#messages/inputs";
import { tokensQuery } from "../http.ts";
import type { Commit } from "./commit.ts";

export const MAX_ATTACHMENTS = 10_000;
/** The settings that list a model's attachments, by name. A stored format: see docs/internals/storage.md. */
export const ATTACHMENT_PREFIX = "attachments/";

/** The names of the attachments that a commit added, replaced, tied, untied or removed. */
export function attachmentsTouchedBy({ settings = {} }: Pick<Commit, "settings">): string[] {
  return Object.keys(settings).flatMap((key) =>
    key.startsWith(ATTACHMENT_PREFIX) ? key.slice(ATTACHMENT_PREFIX.length) : [],
  );
}

const NAME_BYTES = 240;

/** It must serve as a file's name when a package is unpacked. */
export const attachmentName = z
  .string()
  .refine((name) => name !== "" && name === name.trim(), say("emptyOrSpaced"))
  .refine((name) => name !== "." && name !== "..", say("dots"))
  .refine((name) => !/[\p{Cc}\p{Cs}/\\]/u.test(name), say("slash"))
  .refine(
    (name) => new TextEncoder().encode(name.normalize()).length <= NAME_BYTES,
    say("tooManyBytes", { n: NAME_BYTES }),
  );

export const attachment = z
  .object({
    name: z.string(),
    size: z.int().describe("In bytes."),
    hash: z.string().describe("The SHA-256 of its content, in hex."),
    revision: z.int().describe("The commit that brought this content."),
    user: z.string(),
    time: z.string(),
    entities: z.array(z.string()).describe("The keys of the entities that it is tied to."),
  })
  .meta({ id: "Attachment" });
export type Attachment = z.infer<typeof attachment>;

export const attachmentList = z.object({ attachments: z.array(attachment), next: z.string().optional() });

const key = z.string().min(1).max(255).optional();
const message = z.string().max(4096).optional().describe("For the log.");

export const attachmentQuery = z.strictObject({
  at: key.describe("A revision: its number, an ISO 8601 time or its name."),
});
export const attachmentsQuery = tokensQuery.extend({
  ...attachmentQuery.shape,
  entity: key.describe("Only those that are tied to this entity."),
});
export const addAttachmentQuery = z
  .strictObject({
    entity: key.describe("The key of an entity to tie it to."),
    replace: z.enum(["true", "false"]).optional().describe("Whether other content under this name gives way."),
    keepBoth: z
      .enum(["true", "false"])
      .optional()
      .describe("If other content has this name, stores the file as `detail (2).pdf`, and so on."),
    message,
  })
  .refine(({ replace, keepBoth }) => replace !== "true" || keepBoth !== "true", {
    path: ["keepBoth"],
    message: say("withReplace"),
  });
export const removeAttachmentQuery = z.strictObject({
  entity: key.describe("Only unties it from this entity, and keeps the file."),
  message,
});
