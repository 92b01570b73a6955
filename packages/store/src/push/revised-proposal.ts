import { inSlices } from "#formats";
import { say } from "#messages/branches";
import { type ConflictField, type ModelState, planPush, type Replacement, type SettingWrites } from "#model";
import type { Conflict, Policy } from "#protocol";
import { updateNoteOf } from "../branches/landed-merge.ts";
import { commitsAfter } from "../history/commit-range.ts";
import { stateAt } from "../history/past.ts";
import type { LiveModel } from "../models/live-model.ts";
import type { ModelHost } from "../models/model-host.ts";
import { openKeptFile } from "./keeping.ts";
import { ownerOf } from "./owners.ts";
import { isProposal, type ProposedFile } from "./proposal-record.ts";
import { pushOnto, scratchCopy } from "./trial.ts";

/** An open proposal that gets another file. */
export interface OpenProposal {
  readonly store: ModelHost;
  readonly main: LiveModel;
  readonly branch: LiveModel;
  /** The revision that it forked from. */
  readonly from: number;
  /** Main, as the branch last took it in. */
  readonly ancestor: ModelState;
}

export interface RevisedProposal extends Pick<Replacement, "target" | "ancestor" | "ids"> {
  /** Where an edit on the branch met a change in the new file. */
  readonly overlaps: Conflict[];
  /** Takes back what earlier files set and nobody changed since. */
  readonly settings: SettingWrites;
}

/**
 * What the branch is to become: `outcome`, which is what the new file alone makes of main, with the edits that people
 * made on the branch. Merging the new file with the earlier one would not bring back what that one deleted or overwrote.
 */
export async function reviseProposal(
  proposal: OpenProposal,
  earlier: ProposedFile,
  outcome: ModelState,
  policy: Policy,
): Promise<RevisedProposal> {
  const { branch, ancestor } = proposal;
  const { isEdited, settings } = await readCommits(proposal);
  const target = isEdited ? await inSlices(scratchCopy(outcome)) : outcome;
  const overlaps = isEdited ? await carryEdits(proposal, earlier, target, policy) : [];
  const ids = [...new Set([...branch.state.edited(), ...target.edited(), ...ancestor.edited()])].sort((a, b) => a - b);
  return { target: target.graph, ancestor: ancestor.graph, ids, overlaps, settings };
}

async function readCommits({
  branch,
  from,
  ancestor,
}: OpenProposal): Promise<{ isEdited: boolean; settings: SettingWrites }> {
  const proposed = new Set<string>();
  let isEdited = false;
  for await (const { commit, result } of commitsAfter(branch, from)) {
    const keys = Object.keys(result?.settings ?? {});
    if (isProposal(commit)) for (const key of keys) proposed.add(key);
    else if (!updateNoteOf(commit)) for (const key of keys) proposed.delete(key);
    isEdited ||= !isProposal(commit) && !!result?.writes.length;
  }
  const undone = [...proposed].filter((key) => !key.startsWith("lock/"));
  return { isEdited, settings: Object.fromEntries(undone.map((key) => [key, ancestor.settings.get(key) ?? null])) };
}

/** The edits are whatever the branch has beyond the earlier file. They are merged as if they were a file themselves. */
async function carryEdits(
  proposal: OpenProposal,
  earlier: ProposedFile,
  target: ModelState,
  policy: Policy,
): Promise<Conflict[]> {
  const { branch, ancestor } = proposal;
  const plan = await inSlices(planPush(await outcomeOf(proposal, earlier), branch.state));
  // An edit was made on top of the proposal, so it stands. It does not bring back an element that the new file deletes.
  const keeperOf = (field: ConflictField): "model" | "file" =>
    ownerOf(policy, field, branch.state.graph, target.graph) ??
    (field.path.length === 0 && !target.entity(field.key) ? "file" : "model");
  const swapped = (field: ConflictField): "model" | "file" => (keeperOf(field) === "file" ? "model" : "file");
  const { result } = await inSlices(pushOnto(target, { ...plan, ancestor: ancestor.graph }, { ownerOf: swapped }));
  return result.conflicts.map(({ owner, theirs, yours, ...conflict }): Conflict => {
    const { key, type, name, path } = conflict;
    const entity = `${type} ${name ? `'${name}' ` : ""}(${key})`;
    const label = path.length > 0 ? say("fieldOf", { path: path.join(" > "), entity }) : entity;
    const fate = owner === "file" ? say("editStands") : say("fileStands");
    const message = say("editedOnBranch", { Fate: fate, Subject: label, deletes: theirs === null });
    const [mark] = branch.state.fields.changesSince(key, path, proposal.from, { user: "", application: "" });
    const { user = "", revision = branch.state.revision } = mark?.mark ?? {};
    return { ...conflict, theirs: yours, yours: theirs, user, revision, message };
  });
}

async function outcomeOf({ store, main, ancestor }: OpenProposal, proposed: ProposedFile): Promise<ModelState> {
  const { base, owners, prefer, match, decisions } = proposed;
  const baseState = typeof base === "number" ? await stateAt(main, base) : await openKeptFile(store, main, base);
  const file = await openKeptFile(store, main, proposed.file);
  const copy = await inSlices(scratchCopy(ancestor));
  const plan = await inSlices(planPush(baseState, file, undefined, { match, decisions }));
  const owner = (field: ConflictField): Conflict["owner"] => ownerOf({ owners }, field, ancestor.graph, file.graph);
  await inSlices(pushOnto(copy, plan, { prefer: prefer ?? "file", ownerOf: owner }));
  return copy;
}
