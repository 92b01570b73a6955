import { z } from "zod";
import { messageText } from "../message-text.ts";
import { ownerHistory } from "./entity.ts";
import { jsonValue, path } from "./value.ts";

export const waiverNote = z.object({ reason: z.string(), user: z.string(), time: z.string() });

export const finding = z
  .object({
    severity: z.enum(["error", "warning", "note"]),
    kind: z.enum(["syntax", "schema", "rule", "pset", "structure", "ids", "profile"]),
    rule: z.string(),
    instance: z.int().nullable(),
    globalId: z.string().nullable(),
    message: z.string(),
    text: messageText.optional(),
    /** In the imported file, where the finding is about its text. */
    line: z.int().optional(),
    /** The keys to pick from, where an op named something ambiguous. */
    choices: z.array(z.string()).optional(),
    /** In a list that was asked for with the waived findings. */
    waiver: waiverNote.optional(),
  })
  .meta({ id: "Finding" });
export type Finding = z.infer<typeof finding>;

export const findingsDelta = z.object({
  added: z.array(finding),
  fixed: z.array(finding),
  /** How many more there are, where a change of settings has too many to list. */
  omitted: z.object({ added: z.int(), fixed: z.int() }).optional(),
});
export type FindingsDelta = z.infer<typeof findingsDelta>;

const via = z.string().optional();
export const field = z.union([
  z.object({ path, added: z.array(jsonValue), removed: z.array(jsonValue), via }),
  z.object({ path, before: jsonValue, after: jsonValue, via }),
]);
export type Field = z.infer<typeof field>;

export const changeAction = z.enum(["ADDED", "MODIFIED", "DELETED"]);
export type ChangeAction = z.infer<typeof changeAction>;

/** What a commit did to one entity, or to a resource that no entity reaches, such as a layer. */
export const change = z
  .object({
    key: z.string(),
    formerKey: z
      .string()
      .optional()
      .describe("The key that the entity had until this commit gave it another GlobalId."),
    globalId: z.string().nullable(),
    type: z.string(),
    changeAction,
    ownerHistory,
    fields: z.array(field),
  })
  .meta({ id: "Change" });
export type Change = z.infer<typeof change>;

/** `user` changed a field in `revision`, after the commit's base. An empty path stands for the whole entity. */
export const conflict = z
  .object({
    key: z.string(),
    globalId: z.string().nullable(),
    type: z.string(),
    path,
    /** The value in the log. */
    theirs: jsonValue,
    /** The value in the commit. */
    yours: jsonValue,
    /** In a push: the value that both started from. */
    base: jsonValue.optional(),
    /** In a push: the entity's name. */
    name: z.string().optional(),
    /** In a push, where one side deleted the entity: what the other side did to it since the base. */
    lost: z.array(z.object({ path, before: jsonValue, after: jsonValue })).optional(),
    /** In a push, where an owner in the model's policy settled it: whose value stands. */
    owner: z.enum(["model", "file"]).optional(),
    user: z.string(),
    revision: z.int(),
    message: z.string(),
  })
  .meta({ id: "Conflict" });
export type Conflict = z.infer<typeof conflict>;

export type Setting = null | string | number | boolean | Setting[] | { [key: string]: Setting };
// Not z.json(), whose inner schema has no name that the OpenAPI document could refer to.
const setting: z.ZodType<Setting, Setting> = z
  .lazy(() => z.union([z.string(), z.number(), z.boolean(), z.null(), z.array(setting), z.record(z.string(), setting)]))
  .meta({ id: "Setting" });

/** Revision 1 is the import, and lists no changes. */
export const commit = z
  .object({
    id: z.string(),
    revision: z.int(),
    user: z.string(),
    application: z.string(),
    time: z.string(),
    message: z.string(),
    hash: z.string(),
    conflicts: z.array(conflict),
    findings: findingsDelta,
    changes: z.array(change),
    /** How many more changes it has, in a page of the log that was asked for with `maxChanges`. */
    omittedChanges: z.int().optional(),
    /** What a change of settings set, by key. Null removed it. */
    settings: z.record(z.string(), setting).optional(),
    /** The errors that it added, and that its author accepted. */
    acceptedErrors: z.array(finding).optional(),
    /** Where it came from, such as the revision that it reverts. */
    note: z.record(z.string(), setting).optional(),
  })
  .meta({ id: "Commit" });
export type Commit = z.infer<typeof commit>;
