import type { Setting, Side } from "#protocol";
import { checkUnlocked } from "../attachments/changes.ts";
import { ATTACHMENTS, type StoredAttachment, storedAttachments } from "../attachments/listing.ts";
import { referencesIn, tiedTo } from "../attachments/references.ts";
import type { Context } from "../commit/conclude.ts";
import { mapThree, outcomeOf, type Three } from "../merge/three-way.ts";
import type { Draft } from "../ops/draft.ts";
import { CONTENT_PREFIX, SettingKind, type SettingWrites } from "../settings.ts";
import type { ModelState } from "../state.ts";
import type { BranchConflicts } from "./conflicts.ts";

/** The last file of each source, as the store keeps it. Files are ordered by their revision. */
const PUSHED_FILES = new SettingKind<{ [name: string]: Setting }>(`${CONTENT_PREFIX}pushes/`);

/** The files that ours attached, replaced or removed. `draft` has its instances. */
export function mergeAttachments(
  states: Three<ModelState>,
  draft: Draft,
  conflicts: BranchConflicts,
  context: Context,
): SettingWrites {
  const [, ourState, state] = states;
  const lists = mapThree(states, storedAttachments);
  const written = new Map<string, StoredAttachment | null>();
  const spellings = new Map([...lists[2].keys()].map((name) => [name.toLowerCase(), name]));
  let references: ReturnType<typeof referencesIn> | undefined;
  for (const name of new Set([...lists[0].keys(), ...lists[1].keys()])) {
    const [base, ours] = [lists[0].get(name), lists[1].get(name)];
    // Names must differ in more than case.
    const theirName = base ? name : (spellings.get(name.toLowerCase()) ?? name);
    const isRenamed = theirName !== name && lists[0].has(theirName) && !lists[1].has(theirName);
    const theirs = isRenamed ? undefined : lists[2].get(theirName);
    const outcome = outcomeOf([base?.hash, ours?.hash, theirs?.hash]);
    if (outcome === "stays") continue;
    if (outcome === "conflicts") {
      const [project] = state.graph.idsOf(draft.classNamed("IfcProject"));
      const place = { id: project, path: ["attachments", name] };
      if (!conflicts.field(place, [state.graph, theirs?.hash ?? null], [ourState.graph, ours?.hash ?? null])) continue;
    }
    references ??= referencesIn(draft.graph);
    const tied = tiedTo(draft.graph, references.get(name));
    // A file stays for as long as something is tied to it.
    if (!ours && tied.length > 0) continue;
    if (theirs)
      checkUnlocked(
        state,
        tied.filter((id) => state.graph.has(id)),
        context,
      );
    if (theirs && theirName !== name) written.set(theirName, null);
    written.set(name, ours ? { ...ours, revision: state.revision + 1 } : null);
  }
  return ATTACHMENTS.writeAll(written);
}

/** Where both sides had a file from one source, the branch's is the base of the next. */
export function mergePushedFiles(states: Three<ModelState>, ourSide: Side): SettingWrites {
  const [base, ours, theirs] = mapThree(states, ({ settings }) => PUSHED_FILES.list(settings));
  const revision = states[2].revision + 1;
  const carried = [...ours].filter(([line, file]) => {
    // The revision is left out, since it changes each time that a file is carried over.
    const say = (each?: typeof file): string => JSON.stringify({ ...each, revision: 0 });
    const outcome = outcomeOf([say(base.get(line)), say(file), say(theirs.get(line))]);
    return outcome === "lands" || (outcome === "conflicts" && ourSide === "branch");
  });
  return PUSHED_FILES.writeAll(carried.map(([line, file]) => [line, { ...file, revision }]));
}
