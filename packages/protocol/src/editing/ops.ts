import { z } from "zod";
import { lockTerms } from "./locks.ts";
import { jsonValue, path } from "./value.ts";

const key = z.string().min(1).max(255);
const name = z.string().min(1).max(255);
/** A key, bare or as a reference. */
const target = z.union([key, z.strictObject({ ref: key })]);
const attributes = z.record(z.string(), jsonValue);
const shared = z.boolean().optional();
const attribute = z.union([name, path.min(1).max(32)]);
const property = { id: key, pset: name, name, shared };
const members = { id: key, attribute, values: z.array(jsonValue), shared };

const plainOps = [
  z.strictObject({ op: z.literal("set"), id: key, attribute, value: jsonValue, shared }),
  z.strictObject({ op: z.literal("setProperty"), ...property, value: jsonValue }),
  z.strictObject({ op: z.literal("removeProperty"), ...property }),
  z.strictObject({
    op: z.literal("create"),
    type: name,
    globalId: key.optional(),
    attributes: attributes.optional(),
    container: target.optional(),
  }),
  z.strictObject({ op: z.literal("delete"), id: key, cascade: z.boolean().optional() }),
  z.strictObject({ op: z.literal("contain"), id: key, container: target }),
  z.strictObject({
    op: z.literal("move"),
    id: key,
    by: z.tuple([z.number(), z.number(), z.number()]),
    with: z
      .array(key)
      .max(10_000)
      .optional()
      .describe("Others that move too. Each moves once, even if it is placed on another."),
  }),
  z.strictObject({
    op: z.literal("assign"),
    id: key,
    definedBy: target.nullable().optional(),
    material: jsonValue.optional(),
    group: target.optional(),
  }),
  z.strictObject({
    op: z.literal("classify"),
    id: key,
    system: z.string().max(255).describe("Its name, which is empty for codes that the file puts in no system."),
    code: name.nullable(),
    name: name.optional(),
  }),
  z.strictObject({ op: z.literal("reclassify"), id: key, type: name, attributes: attributes.optional() }),
  z.strictObject({ op: z.literal("add"), ...members }),
  z.strictObject({ op: z.literal("remove"), ...members }),
  z.strictObject({ op: z.literal("lock"), id: key, ...lockTerms.shape }),
  z.strictObject({ op: z.literal("unlock"), id: key }),
] as const;

/** The ops of every route. */
export const op = z.discriminatedUnion("op", plainOps).meta({ id: "Op" });
export type Op = z.infer<typeof op>;

const mergeOp = z.strictObject({ op: z.literal("merge"), id: key, epoch: z.int().positive(), update: z.base64() });
export type MergeOp = z.infer<typeof mergeOp>;

/** On the socket a client may also send Yjs updates from its replica. */
export const socketOp = z.discriminatedUnion("op", [...plainOps, mergeOp]);
export type SocketOp = z.infer<typeof socketOp>;

export const commitRequest = z.strictObject({
  id: z.string().min(1).max(128).optional(),
  base: z.int().positive().optional(),
  overwrite: z.boolean().optional(),
  message: z.string().max(4096).optional(),
  ops: z.array(op).min(1),
});
export type CommitRequest = z.infer<typeof commitRequest>;

export const MAX_PREVIEWED_KEYS = 10_000;
/** How many entities of each class a preview names. */
export const NAMED_PER_CLASS = 10;

export const deletePreviewRequest = z.strictObject({
  keys: z.array(z.string().min(1).max(255)).min(1).max(MAX_PREVIEWED_KEYS),
});

const classCount = z.object({
  type: z.string(),
  count: z.int(),
  /** The first few of them. */
  entities: z.array(z.object({ key: z.string(), name: z.string().nullable() })),
});
export type ClassCount = z.infer<typeof classCount>;

/** What an entity that stays is left without. An opening loses its `filling`, and a door its `host`. */
const loss = z.enum(["host", "filling", "type", "group", "assignment"]);
export type Loss = z.infer<typeof loss>;

export const deletePreview = z
  .object({
    revision: z.int(),
    /** The commit that does this. It has no op for a key that goes with an earlier one. */
    ops: z.array(op),
    /** The most numerous class first. Relationships and property sets are only counted. */
    goes: z.array(classCount),
    relationships: z.int(),
    propertySets: z.int(),
    stays: z.array(classCount.extend({ loses: loss })),
  })
  .meta({ id: "DeletePreview" });
export type DeletePreview = z.infer<typeof deletePreview>;
