import { z } from "zod";
import type { Commit } from "./editing/commit.ts";
import { revisionParameter } from "./http.ts";

export const logContextQuery = z.strictObject({
  after: revisionParameter.optional().describe("Lists the reverts that follow this revision. By default none."),
});

/** What a commit does not say by itself, and a reader of the log needs. */
export const logContext = z
  .object({
    users: z.array(z.string()).describe("Everyone who has made a commit."),
    lengthUnits: z
      .array(z.object({ from: z.int(), metres: z.number().nullable() }))
      .describe("The size of the model's length unit from each revision on, oldest first. null if it names none."),
    reverts: z.array(z.object({ revision: z.int(), reverts: z.int() })).describe("Oldest first."),
  })
  .meta({ id: "LogContext" });
export type LogContext = z.infer<typeof logContext>;

/** The revision that a commit takes back. An undo is a revert too. */
export function revertTarget({ note }: Pick<Commit, "note">): number | undefined {
  return typeof note?.reverts === "number" ? note.reverts : undefined;
}

export function changesUnits({ changes }: Pick<Commit, "changes">): boolean {
  return changes.some(({ fields }) => fields.some(({ path }) => path[0] === "UnitsInContext"));
}

export function metresPerUnitAt(lengthUnits: LogContext["lengthUnits"], revision: number): number | undefined {
  return lengthUnits.findLast(({ from }) => from <= revision)?.metres ?? undefined;
}

export interface Reversal {
  readonly revertedIn: number;
  /** Where that revert was itself taken back, so that the commit stands again. */
  readonly restoredIn?: number;
}

/** For each revision that was reverted, what became of it in the end. */
export function reversalsOf(reverts: LogContext["reverts"]): Map<number, Reversal> {
  const reversals = new Map<number, Reversal>();
  for (const { revision, reverts: target } of reverts.toSorted((a, b) => b.revision - a.revision)) {
    const later = reversals.get(revision);
    const isUndone = later !== undefined && later.restoredIn === undefined;
    const reversal = isUndone
      ? { revertedIn: revision, restoredIn: later.revertedIn }
      : { revertedIn: later?.restoredIn ?? revision };
    if (!reversals.has(target)) reversals.set(target, reversal);
  }
  return reversals;
}
