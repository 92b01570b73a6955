import { decideRevert } from "#model";
import { ProblemError } from "#protocol";
import { checkCommit } from "#validation";
import { edit, NOW, seeded } from "./editor.ts";

/** A model to commit to, as `edit` gives, whose commits can be reverted too. */
export function revertible(bytes: Uint8Array, seed = 1) {
  const model = edit(bytes, seed);
  const next = seeded(-seed);
  const random = (count) => Uint8Array.from({ length: count }, () => next() * 256);
  const revert = (revision: number, options = {}) => {
    const before = model.state.sibling([]);
    for (const result of model.results.slice(0, revision - 2)) before.apply(result);
    const context = { author: { user: "reverter", application: "tests" }, time: NOW, random, check: checkCommit };
    const request = { commit: model.results[revision - 2], before, ...options };
    const { result, findings } = decideRevert(model.state, request, context);
    model.results.push(JSON.parse(JSON.stringify(result)));
    model.state.apply(model.results.at(-1));
    return { ...result, findings };
  };
  return { ...model, revert };
}

/** The problem that refuses an action, if any. */
export function problemOf(action: () => unknown) {
  try {
    action();
  } catch (error) {
    if (error instanceof ProblemError) return error.problem;
    throw error;
  }
}
