import { z } from "zod";
import { grant, memberRole } from "./members.ts";

export const MAX_RIGHTS_KEYS = 10_000;
/** How many of those who may write an entity are named. */
export const MAX_WRITERS_NAMED = 20;

export const modelRights = z
  .object({
    role: memberRole,
    write: z.array(grant).optional().describe("Your grants on this model. Without it, nothing narrows what you write."),
  })
  .meta({ id: "ModelRights" });
export type ModelRights = z.infer<typeof modelRights>;

export const rightsRequest = z.strictObject({ keys: z.array(z.string().min(1).max(255)).max(MAX_RIGHTS_KEYS) });

const writable = z.union([z.enum(["all", "none"]), z.array(z.string())]).describe("All, none, or these fields.");
export type Writable = z.infer<typeof writable>;

export const entityRights = z.object({
  key: z.string(),
  write: writable,
  delete: z.boolean().describe("Whether you may delete or lock it."),
  others: z
    .array(z.object({ user: z.string(), write: writable }))
    .describe("Unless you may write all of it: the first of the members who may write some, managers last."),
});
export type EntityRights = z.infer<typeof entityRights>;

export const rightsList = z.object({ revision: z.int(), entities: z.array(entityRights) }).meta({ id: "RightsList" });
export type RightsList = z.infer<typeof rightsList>;
