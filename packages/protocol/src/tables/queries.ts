import { z } from "zod";
import { atBody } from "../history/revisions.ts";
import { MAX_QUERY_LENGTH, queryText } from "./query-text.ts";

export const selectionRequest = atBody.extend({ where: queryText });

/** In the order of their instance numbers. */
export const selected = z.object({ revision: z.int(), keys: z.array(z.string()) });
export type Selected = z.infer<typeof selected>;

export const completionRequest = z.strictObject({
  text: z.string().max(MAX_QUERY_LENGTH),
  caret: z.int().nonnegative().optional().describe("An offset in `text`; by default its end."),
  kind: z.enum(["query", "column"]).optional(),
  where: queryText.optional().describe("For a column: offer what these entities have."),
});
export type CompletionRequest = z.infer<typeof completionRequest>;

/** An option's `text` replaces the characters from `start` up to `end`. */
export const completions = z.object({
  start: z.int(),
  end: z.int(),
  options: z.array(
    z.object({
      text: z.string(),
      kind: z.enum(["class", "attribute", "relation", "set", "property", "value"]),
      /** How many entities have it, where that is cheap to tell. */
      count: z.int().optional(),
    }),
  ),
});
export type Completions = z.infer<typeof completions>;
