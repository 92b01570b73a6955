import { z } from "zod";
import { say } from "#messages/branches";
import { type Commit, type ProblemError, problemError } from "#protocol";
import type { Catalog } from "../catalog/catalog.ts";

/** A merge's `note.merge`. A stored format: see docs/internals/storage.md. */
const mergeNote = z.object({
  id: z.string(),
  name: z.string(),
  revision: z.int(),
  authors: z.array(z.string()),
  approvers: z.array(z.string()),
  source: z.string().nullable().optional(),
});
export type MergeNote = z.infer<typeof mergeNote>;

/** An update's `note.update`: it took in main's revisions after `from`, up to `revision`, and settled so many conflicts. A stored format. */
const updateNote = z.object({ from: z.int(), revision: z.int(), settled: z.int() });
export type UpdateNote = z.infer<typeof updateNote>;

export const mergeNoteOf = ({ note }: Pick<Commit, "note">): MergeNote | undefined =>
  mergeNote.safeParse(note?.merge).data;
export const updateNoteOf = ({ note }: Pick<Commit, "note">): UpdateNote | undefined =>
  updateNote.safeParse(note?.update).data;

const MERGE_ID_PREFIX = "merge-";

/** Fixed, so that a branch lands once, and main's index of ids tells whether it has. */
export const mergeIdOf = (branchId: string): string => MERGE_ID_PREFIX + branchId;

/** Another commit under the id of a branch's merge would keep that branch from ever landing. */
export function mergeIdRefusal(catalog: Catalog, id: string): ProblemError | undefined {
  const branch = id.startsWith(MERGE_ID_PREFIX) && catalog.branches.findById(id.slice(MERGE_ID_PREFIX.length));
  if (!branch) return undefined;
  return problemError("id-reused", say("reservedId", { id: JSON.stringify(id) }));
}

interface Main {
  readonly index: { candidates(id: string): number[] };
  commitsAt(revisions: readonly number[]): Promise<Commit[]>;
}

/**
 * Ends the branch in the catalog if main has its merge. The two are separate appends, and a server may stop between
 * them. It reads nothing for a branch that was not merged.
 */
export async function recordLandedMerge(catalog: Catalog, main: Main, id: string): Promise<void> {
  const isUnrecorded = (): boolean => (catalog.branches.findById(id)?.state ?? "merged") !== "merged";
  const candidates = isUnrecorded() ? main.index.candidates(mergeIdOf(id)) : [];
  if (candidates.length === 0) return;
  const merge = (await main.commitsAt(candidates)).find((commit) => mergeNoteOf(commit)?.id === id);
  if (!merge) return;
  const { user, revision } = merge;
  await catalog.record(user, () => (isUnrecorded() ? { kind: "branch-merged", id, revision } : undefined));
}
