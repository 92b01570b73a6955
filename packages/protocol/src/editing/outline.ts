import { z } from "zod";
import { say } from "#messages/inputs";

export const MAX_OUTLINE_KEYS = 200;

export const outlineQuery = z.strictObject({
  keys: z
    .string()
    .refine((keys) => keys.split(",").length <= MAX_OUTLINE_KEYS, say("tooManyKeys", { n: MAX_OUTLINE_KEYS }))
    .optional()
    .describe("Only these entities, separated by commas. One that does not exist is left out."),
  after: z.string().regex(/^\d+$/, say("notCursor")).optional(),
  limit: z.coerce.number().int().min(1).optional(),
});

const kind = z.enum(["project", "place", "product", "type", "system", "load", "group", "task", "other"]);
export type OutlineKind = z.infer<typeof kind>;

const row = z
  .tuple([z.string(), z.int(), z.string(), z.int().nullable(), z.array(z.int()), z.number().nullable()])
  .describe("Key, index in `classes`, name, parent and groups as indexes in `holders`, and a storey's elevation.");

/** Objects and types, with only what a tree shows of them. */
export const outlinePage = z.object({
  revision: z.int(),
  classes: z.array(z.object({ type: z.string(), kind })),
  /** The keys of this page's parents and groups. */
  holders: z.array(z.string()),
  rows: z.array(row),
  next: z.string().optional(),
});
export type OutlinePage = z.infer<typeof outlinePage>;
