import { z } from "zod";
import { filterWarning } from "../warning.ts";

export const MAX_LOCKS = 10_000;
const TEN_YEARS = 3650 * 24 * 3600;

export const lockTerms = z.strictObject({
  expires: z.iso.datetime({ offset: true }).optional().describe("When the lock ends by itself."),
  expiresIn: z.number().positive().max(TEN_YEARS).optional().describe("The same, in seconds from the commit."),
  reason: z.string().min(1).max(255).optional(),
});
export type LockTerms = z.infer<typeof lockTerms>;

/** A lock on the entity `key`, and on all that is in it. */
export const lock = z
  .object({
    key: z.string(),
    globalId: z.string().nullable(),
    type: z.string(),
    name: z.string().nullable(),
    holder: z.string(),
    since: z.string(),
    revision: z.int().describe("The commit that took it, or last renewed it."),
    expires: z.string().nullable(),
    reason: z.string().nullable(),
  })
  .meta({ id: "Lock" });
export type Lock = z.infer<typeof lock>;

export const lockFilter = z.strictObject({
  holder: z.string().min(1).optional(),
  entity: z.string().min(1).optional().describe("Only the locks on this entity, and on what it is in."),
});
export type LockFilter = z.infer<typeof lockFilter>;

export const lockList = z.object({
  locks: z.array(lock),
  next: z.string().optional().describe("Present while there is more: send it as `after`."),
  warning: filterWarning,
});
export type LockList = z.infer<typeof lockList>;
