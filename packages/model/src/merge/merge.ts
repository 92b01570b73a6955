import { say } from "#messages/conflicts";
import { type Conflict, type Finding, type FindingsDelta, problemError } from "#protocol";
import { type Context, conclude, type Decision, type Terms } from "../commit/conclude.ts";
import type { Transition } from "../graph.ts";
import { Draft } from "../ops/draft.ts";
import type { ModelState } from "../state.ts";

/** What a caller of `merge` knows: where its base and its own version are, and how their instances match the model's. */
export interface Merger {
  /** Writes what lands into the draft, and returns what conflicts. */
  write(): readonly Conflict[];
  /** Asked once no conflict refuses the merge. It may throw a refusal of its own. */
  terms(): Terms;
  /** Those of the errors that the merge adds for which it is to blame. All, by default. */
  blame?(errors: Finding[]): Finding[];
}

/** Whether conflicts refuse the merge, or were settled by the merger and go on the commit's record. */
export type OnConflict = "refuse" | "record";

/** Works out the revision that a three-way merge makes of the model, or throws the problem that refuses it. */
export function merge(
  state: ModelState,
  mergerOn: (draft: Draft) => Merger,
  onConflict: OnConflict,
  context: Context,
): Decision {
  const draft = new Draft(state.graph, context.random);
  const merger = mergerOn(draft);
  const conflicts = merger.write();
  for (const id of draft.named) if (!draft.graph.has(id) && !draft.before.has(id)) draft.named.delete(id);
  if (conflicts.length > 0 && onConflict === "refuse") {
    const more = conflicts.length > 1 ? say("moreFaults", { n: conflicts.length - 1 }) : "";
    throw problemError("conflict", conflicts[0].message + more, { conflicts: [...conflicts] });
  }

  // An error that is not the merge's own blocks nothing, and is still reported.
  let findings: FindingsDelta = { added: [], fixed: [] };
  const check = (transition: Transition): FindingsDelta => {
    findings = context.check(transition);
    const errors = findings.added.filter(({ severity }) => severity === "error");
    return errors.length > 0 && merger.blame ? { ...findings, added: merger.blame(errors) } : findings;
  };
  const { result } = conclude(state, draft, { ...merger.terms(), conflicts }, { ...context, check });
  return { result, findings };
}
