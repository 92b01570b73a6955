import { say } from "#messages/edits";
import { type ProblemError, problemError } from "#protocol";
import type { Context } from "../commit/conclude.ts";
import type { Draft } from "../ops/draft.ts";
import type { CommitResult } from "../record.ts";
import type { SettingWrites } from "../settings.ts";
import type { ModelState } from "../state.ts";
import { checkUnlocked } from "./changes.ts";
import { ATTACHMENTS, attachmentWrites, type StoredAttachment, storedAttachments } from "./listing.ts";
import { referencesIn, tiedTo } from "./references.ts";

interface Reverted {
  readonly commit: CommitResult;
  readonly before: ModelState;
}

/** The settings that take back a commit's attachments. `draft` has taken back its instances. */
export function revertAttachments(
  state: ModelState,
  { commit, before }: Reverted,
  draft: Draft,
  context: Context,
): SettingWrites {
  const writes = attachmentWrites(commit.settings);
  if (writes.length === 0) return {};
  const [earlier, left] = [referencesIn(before.graph), referencesIn(draft.graph)];
  const written = new Map<string, StoredAttachment | null>();
  for (const [name, made] of writes) {
    const [was, now] = [before, state].map((each) => storedAttachments(each).get(name));
    const conflict = (what: string): ProblemError =>
      problemError(
        "conflict",
        say("attachmentChanged", { name: JSON.stringify(name), What: what, revision: commit.revision }),
      );
    const tied = tiedTo(draft.graph, left.get(name));
    if (was?.hash === made?.hash || was?.hash === now?.hash) {
      // Only ties are left to take back. The setting is repeated, so that this revert can be reverted in turn.
      if (!now && was && tied.length > 0) throw conflict("removed");
      if (now && draft.graph.entries.size > 0) written.set(name, now);
      continue;
    }
    if (now?.hash !== made?.hash) throw conflict(say(now ? "replaced" : "removed"));
    const tiedBefore = tiedTo(before.graph, earlier.get(name));
    const later = was ? undefined : tied.find((id) => !tiedBefore.includes(id));
    if (later !== undefined) throw conflict(say("tiedTo", { entity: draft.label(later) }));
    const twin = now ? undefined : twinOf(state, name);
    if (twin !== undefined) throw conflict(say("addedAgain", { twin: JSON.stringify(twin) }));
    const standing = tied.filter((id) => state.graph.has(id));
    checkUnlocked(state, standing, context);
    written.set(name, was ?? null);
  }
  return ATTACHMENTS.writeAll(written);
}

const twinOf = (state: ModelState, name: string): string | undefined =>
  [...storedAttachments(state).keys()].find((other) => other.toLowerCase() === name.toLowerCase());
