import { z } from "zod";
import { say } from "#messages/inputs";
import { changeAction } from "../editing/commit.ts";
import { jsonValue, path } from "../editing/value.ts";
import { commitList, commitsQuery } from "../http.ts";

export * from "../editing/movement.ts";
export * from "../log-context.ts";

const DAY_MS = 24 * 60 * 60 * 1000;
const MOMENT = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+ -]\d\d:?\d\d)?)?$/i;

/** Milliseconds. Without a zone it is UTC, and a date alone stands for the first or last moment of that day. */
function moment(intoDay: number): z.ZodType<number, string> {
  return z.string().transform((text, context) => {
    const [, date, clock, zone = "Z"] = MOMENT.exec(text.trim()) ?? [];
    // In an address, a plus that is not escaped arrives as a space.
    const time = Date.parse(`${date}T${clock ?? "00:00"}${zone.toUpperCase().replace(" ", "+")}`);
    if (z.iso.date().safeParse(date).success && !Number.isNaN(time)) return clock ? time : time + intoDay;
    context.addIssue(say("notTime"));
    return z.NEVER;
  });
}

const text = z.string().min(1);
const shared = {
  user: text.optional(),
  fromTime: moment(0).optional().describe("The earliest time, included. ISO 8601, and UTC unless it has a zone."),
  toTime: moment(DAY_MS - 1)
    .optional()
    .describe("The latest time, included. A date alone includes that whole day."),
  order: z.enum(["oldest", "newest"]).optional().describe("Which come first: the oldest by default."),
};

const isSpan = ({ fromTime = -Infinity, toTime = Infinity }: { fromTime?: number; toTime?: number }): boolean =>
  fromTime <= toTime;
const NO_SPAN = { path: ["fromTime"], message: say("afterToTime") };
const warning = z.string().optional().describe("Says that the filter names a user who never occurs.");

export const logQuery = commitsQuery
  .extend({
    ...shared,
    entity: text.optional().describe("A key or GlobalId, of a deleted entity too."),
    type: text.optional().describe("A class, with its subtypes."),
    action: z.string().toUpperCase().pipe(changeAction).optional().describe("ADDED, MODIFIED or DELETED."),
    changes: z.enum(["all", "matching"]).optional().describe("`matching` leaves a commit's other changes out."),
    maxChanges: commitsQuery.shape.after.describe(
      "In a JSON page, a commit keeps only so many of its changes, and counts the rest in `omittedChanges`.",
    ),
    format: z
      .enum(["json", "jsonl", "csv"])
      .optional()
      .describe("`jsonl` and `csv` are whole, unless `limit` is given."),
  })
  .refine(isSpan, NO_SPAN);
export type LogQuery = z.infer<typeof logQuery>;

export const waitingLogQuery = logQuery
  .safeExtend({
    waitSeconds: z.coerce
      .number()
      .min(0)
      .max(60)
      .optional()
      .describe("While no commit matches, wait up to this long for one."),
  })
  .refine(({ waitSeconds, order }) => waitSeconds === undefined || order !== "newest", {
    path: ["waitSeconds"],
    message: say("needsOldestFirst"),
  });

export const logPage = commitList.extend({ warning });
export type LogPage = z.infer<typeof logPage>;

export const blamedField = z
  .object({
    path,
    value: jsonValue,
    revision: z.int().describe("The last one that changed it: 1 if it is as it was imported."),
    user: z.string(),
    time: z.string(),
    message: z.string(),
    branch: z
      .object({ name: z.string(), revision: z.int() })
      .optional()
      .describe("Where a merged edit was made. The user, time and message are those of that commit."),
    before: jsonValue.optional().describe("What that revision replaced, where it replaced the value as a whole."),
    via: z.string().optional().describe("The key of the property set that holds it."),
    origin: z.enum(["occurrence", "type"]).optional().describe("Whose property set that is."),
  })
  .meta({ id: "BlamedField" });
export type BlamedField = z.infer<typeof blamedField>;

export const blame = z.object({ key: z.string(), type: z.string(), revision: z.int(), fields: z.array(blamedField) });
export type Blame = z.infer<typeof blame>;

export const auditEvent = z
  .object({
    time: z.string(),
    user: z.string().nullable().describe("null for the server itself."),
    act: z.string().describe("What was done or tried, such as `commit` or `token-created`."),
    outcome: z.enum(["done", "refused"]),
    model: z.string().nullable().describe("Its latest name."),
    modelId: z.string().nullable(),
    detail: z.string(),
    code: z.string().optional().describe("Of the problem, for a refusal."),
    reasons: z.array(z.string()).optional().describe("The first findings or conflicts of a refusal."),
    transport: z.enum(["http", "socket"]).optional(),
    commitId: z.string().optional(),
    message: z.string().optional().describe("Of the refused commit."),
    entities: z.array(z.string()).optional().describe("The first keys that its ops named."),
    omitted: z.int().optional().describe("How many refusals this stands for, in a flood."),
  })
  .meta({ id: "AuditEvent" });
export type AuditEvent = z.infer<typeof auditEvent>;

export const auditQuery = z
  .strictObject({
    ...shared,
    outcome: auditEvent.shape.outcome.optional(),
    limit: commitsQuery.shape.limit,
    after: z
      .string()
      .regex(/^\d{1,15}-\d{1,15}$/, say("notNext"))
      .optional(),
  })
  .refine(isSpan, NO_SPAN);
export type AuditQuery = z.infer<typeof auditQuery>;

export const auditList = z.object({ events: z.array(auditEvent), next: z.string().optional(), warning });
export type AuditList = z.infer<typeof auditList>;
