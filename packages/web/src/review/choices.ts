import { type Signal, signal } from "@preact/signals";
import type { BranchConflict, ChangeRef, Resolution, Side } from "#protocol";

/** What a reviewer has chosen for the merge. The server stores none of it. */
export interface Choices {
  readonly resolutions: readonly Resolution[];
  readonly leaveOut: readonly ChangeRef[];
}

const byBranch = new Map<string, Signal<Choices>>();

/** They outlast the page, so that a look at the branch in the editor loses none. */
export function choicesOf(user: string, branchId: string): Signal<Choices> {
  const key = JSON.stringify([user, branchId]);
  const choices = byBranch.get(key) ?? signal<Choices>({ resolutions: [], leaveOut: [] });
  byBranch.set(key, choices);
  return choices;
}

export function settle(choices: Signal<Choices>, conflicts: readonly BranchConflict[], take: Side): void {
  const ids = new Set(conflicts.map(({ id }) => id));
  const others = choices.value.resolutions.filter(({ conflict }) => !ids.has(conflict));
  choices.value = {
    ...choices.value,
    resolutions: [...others, ...conflicts.map(({ id }) => ({ conflict: id, take }))],
  };
}

const idOf = ({ key, path }: ChangeRef): string => JSON.stringify([key, path]);

export function leaveOut(choices: Signal<Choices>, refs: readonly ChangeRef[]): void {
  const all = new Map(
    [...choices.value.leaveOut, ...refs].map(({ key, path }) => [idOf({ key, path }), { key, path }]),
  );
  choices.value = { ...choices.value, leaveOut: [...all.values()] };
}

export function putBack(choices: Signal<Choices>, refs: readonly ChangeRef[]): void {
  const ids = new Set(refs.map(idOf));
  choices.value = { ...choices.value, leaveOut: choices.value.leaveOut.filter((ref) => !ids.has(idOf(ref))) };
}
