import type { Workspace } from "../workspace/workspace.ts";
import type { Draft } from "./draft.ts";

/** About what is selected, which may be nothing. */
export function selectionDraft(workspaces: readonly Workspace[]): Draft {
  const subjects = workspaces.flatMap(({ model, selection, outline }) =>
    selection.peek().map((key) => ({ title: outline.get(key)?.name || key, elements: [{ model, key }] })),
  );
  const [change] = workspaces.flatMap(({ model, branch: open, comparison }) => {
    const branch = comparison.peek()?.review?.branch ?? open;
    return branch === undefined ? [] : { model, branch };
  });
  return { subjects, change, isInView: true };
}
