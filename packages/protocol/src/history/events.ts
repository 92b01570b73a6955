import { z } from "zod";
import { change } from "../editing/commit.ts";

export const EVENT_STREAM = "IFCSYNC_EVENTS";
export const EVENT_SUBJECTS = "ifcsync.events.v1";

const common = z.object({
  version: z.literal(1),
  id: z.string().describe("The same whenever the stream is built from the same log."),
  model: z.object({
    id: z.string().describe("Opaque, and kept through a rename."),
    name: z.string().describe("As of this place in the stream."),
    schema: z.string(),
  }),
});

const changeEvent = common.extend({
  kind: z.literal("change"),
  revision: z.int().min(2),
  index: z.int().min(0).describe("Its place in the commit's changes, from 0."),
  count: z.int().min(1).describe("How many changes the commit has."),
  commit: z.object({
    id: z.string(),
    user: z.string(),
    application: z.string(),
    time: z.string(),
    message: z.string(),
    hash: z.string(),
    href: z.string().describe("The whole commit's path in the HTTP API."),
  }),
  ...change.shape,
  supertypes: z.array(z.string()).describe("Of `type`, the nearest first."),
  truncated: z.boolean().describe("The change was too large, and was cut. It is whole at `commit.href`."),
});
export type ChangeEvent = z.infer<typeof changeEvent>;

const act = common.extend({ time: z.string(), user: z.string().nullable() });

/** A message of the public stream. docs/schemas/ holds it as a JSON Schema. */
export const publicEvent = z
  .discriminatedUnion("kind", [
    changeEvent,
    act.extend({ kind: z.literal("imported"), revision: z.literal(1) }),
    act.extend({ kind: z.literal("renamed"), previousName: z.string() }),
    act.extend({ kind: z.literal("deleted") }),
    common
      .extend({ kind: z.literal("skipped") })
      .describe("Stands for one change, whose log was deleted or damaged while its commit was being published."),
  ])
  .meta({ title: "ifcsync event, version 1" });
export type PublicEvent = z.infer<typeof publicEvent>;
