import { z } from "zod";

export const MAX_QUERY_LENGTH = 16_384;

export const queryText = z
  .string()
  .min(1)
  .max(MAX_QUERY_LENGTH)
  .describe("A query, such as `IfcWall, Pset_WallCommon.IsExternal=TRUE`.");

export const columnPath = z.string().min(1).max(1024).describe("A path, such as `type.Name`.");

/** Where a query or a path is mistaken, in UTF-16 units from 0, and what may have been meant there. */
export const mistake = z.object({ text: z.string(), start: z.int(), end: z.int(), near: z.array(z.string()) });
export type Mistake = z.infer<typeof mistake>;
