import { z } from "zod";

/** A cell that cannot land. `cell` is its place, as in `D7`, and `key` its row's element. */
export const cellFault = z.object({
  cell: z.string(),
  key: z.string().nullable(),
  reason: z.string(),
  kind: z.enum(["conflict", "bad-value", "unknown-row", "read-only", "locked", "rule", "forbidden"]),
});
export type CellFault = z.infer<typeof cellFault>;
