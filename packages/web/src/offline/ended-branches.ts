import { type Branch, problemError } from "#protocol";
import { api, modelPath } from "../app/api.ts";
import type { StoredEdit } from "./edit-database.ts";
import { t } from "./texts.ts";

/**
 * Nobody can open an ended branch, so the edits that were left for one would never be seen again. This gives them as
 * unsaved edits of the model, which their author may send there or discard.
 */
export async function editsOfEndedBranches(model: string, rows: readonly StoredEdit[]): Promise<StoredEdit[]> {
  if (rows.every(({ kept }) => kept.branchId === undefined)) return [];
  const { branches } = await api<{ branches: Branch[] }>("GET", `${modelPath(model)}/branches`, {
    query: { state: "all" },
  });
  const ended = new Map(branches.filter(({ state }) => state !== "open").map((branch) => [branch.id, branch]));
  return rows.flatMap(({ kept: { branchId = "", ...kept }, name }) => {
    const branch = ended.get(branchId);
    if (!branch) return [];
    // The model shares the branch's revisions only up to the fork.
    const edit = { ...kept.edit, base: Math.min(kept.edit.base ?? branch.from, branch.from) };
    const refusal = problemError("branch-ended", t("branchEnded", { name: branch.name })).problem;
    return { kept: { ...kept, version: edit.takesBack ? 2 : 1, edit }, refusal, name };
  });
}
