import { z } from "zod";
import { say } from "#messages/inputs";
import { changeAction, field } from "../editing/commit.ts";
import { entitiesQuery, exportQuery, modelName, packageOptions, tokensQuery } from "../http.ts";
import { queryText } from "../tables/query-text.ts";

/** What starts like a date is read as a time, so no name may. */
export const STARTS_WITH_DATE = /^\d{4}-\d\d-\d\d(?:$|[T ]\d\d:)/;

const revisionText = z.string().min(1).max(255);
const at = revisionText.optional().describe("A revision: its number, an ISO 8601 time, its name or a milestone's.");

export const revisionName = modelName.refine(
  (name) => !/^\d+$/.test(name) && !STARTS_WITH_DATE.test(name),
  say("numberOrTime"),
);

export const namedRevision = z
  .object({ name: z.string(), revision: z.int(), user: z.string().describe("Who gave the name.") })
  .meta({ id: "NamedRevision" });
export type NamedRevision = z.infer<typeof namedRevision>;

export const nameRequest = z.strictObject({
  revision: z.union([z.int(), revisionText]).optional().describe("By default the newest."),
});
export const nameList = z.object({ names: z.array(namedRevision), next: z.string().optional() });

export const entityAtQuery = z.strictObject({ at });
/** In a body, a revision's number may be a JSON number. */
export const atBody = z.strictObject({
  at: z
    .union([revisionText, z.int().positive().transform(String)])
    .optional()
    .describe("A revision: its number, an ISO 8601 time, its name or a milestone's."),
});
export const entitiesAtQuery = entitiesQuery.extend({ at, where: queryText.optional() });
export const exportAtQuery = exportQuery.extend({
  format: z.enum([...exportQuery.shape.format.unwrap().options, "glb"]).default("ifc"),
  ...packageOptions,
  at,
  since: revisionText.optional().describe("Marks each entity ADDED, MODIFIED or NOCHANGE against this revision."),
  deleted: z.enum(["true", "false"]).optional().describe("With `since`: keeps what was deleted, marked DELETED."),
});

export const diffQuery = tokensQuery.extend({ from: revisionText.describe("A revision."), to: at });

/** How one entity differs between two revisions. */
export const difference = z
  .object({
    key: z.string(),
    formerKey: z.string().optional().describe("Its key in the first revision, if it has taken another GlobalId."),
    globalId: z.string().nullable(),
    type: z.string(),
    name: z.string().nullable(),
    changeAction,
    moved: z.array(z.number()).optional().describe("x, y and z, in world axes and the model's length unit."),
    rotated: z.number().optional().describe("In degrees."),
    geometry: z.literal(true).optional().describe("Its shape changed."),
    fields: z.array(field),
    summary: z.array(z.string()).describe("The same in words."),
  })
  .meta({ id: "Difference" });
export type Difference = z.infer<typeof difference>;

export const diff = z.object({ from: z.int(), to: z.int(), changes: z.array(difference), next: z.string().optional() });
export type Diff = z.infer<typeof diff>;
