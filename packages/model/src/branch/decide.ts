import { say } from "#messages/conflicts";
import { problemError, type Side } from "#protocol";
import type { Context } from "../commit/conclude.ts";
import { type Merger, merge } from "../merge/merge.ts";
import type { Draft } from "../ops/draft.ts";
import { newErrors } from "../revert/returning-errors.ts";
import { CONTENT_PREFIX, SettingKind, type SettingWrites } from "../settings.ts";
import type { ModelState } from "../state.ts";
import { BranchConflicts } from "./conflicts.ts";
import { Landing } from "./landing.ts";
import { leaveOut } from "./leave-out.ts";
import { traceOrigins } from "./origins.ts";
import { renumber } from "./renumbering.ts";
import type { BranchDecision, BranchMergeTerms, UpdateTerms } from "./request.ts";
import { mergeAttachments, mergePushedFiles } from "./settings.ts";
import { Versions } from "./versions.ts";

const BRANCH = new SettingKind<number>(`${CONTENT_PREFIX}branch/`);

/** The revision of main that a branch's newest update took in. Undefined before the first. */
export const updatedTo = (branch: ModelState): number | undefined => BRANCH.get(branch.settings, "base");

/** Works out the revision that merges a branch into `main`, or throws the problem that refuses it. */
export function decideBranchMerge(main: ModelState, terms: BranchMergeTerms, context: Context): BranchDecision {
  return bringIn("branch", main, terms, context);
}

/** Works out the revision that brings main's changes into `branch`, or throws the problem that refuses it. */
export function decideUpdate(branch: ModelState, terms: UpdateTerms, context: Context): BranchDecision {
  return bringIn("main", branch, terms, context);
}

function bringIn(side: Side, state: ModelState, terms: BranchMergeTerms, context: Context): BranchDecision {
  const { base, ours, acceptErrors, note } = terms;
  const isUpdate = side === "main";
  const states = [base, ours, state] as const;
  const conflicts = new BranchConflicts(side, isUpdate ? ours : state, terms);
  const versions = new Versions([base.graph, ours.graph, state.graph], context.random);
  const leftOut = leaveOut(versions, terms.leaveOut ?? []);
  const stranded = versions.settleDeletions(conflicts);

  const mergerOn = (draft: Draft): Merger => {
    draft.graph.nextId = versions.nextId;
    const landing = new Landing(versions, conflicts, draft);
    let settings: SettingWrites = isUpdate ? BRANCH.write("base", ours.revision) : {};
    return {
      write: () => {
        landing.write(stranded);
        // An instance of main has the same number on the branch, even if the branch made the same thing first.
        if (isUpdate) renumber(draft.graph, new Map([...versions.twins].map(([id, twin]) => [twin, id])));
        traceOrigins(draft);
        const attachments = mergeAttachments(states, draft, conflicts, context);
        settings = { ...settings, ...attachments, ...mergePushedFiles(states, side) };
        return conflicts.all.map(({ id: _id, take = "branch", ...conflict }) => ({
          ...conflict,
          message: say("settled", { Conflict: conflict.message, which: take === "main" ? "main" : "the branch" }),
        }));
      },
      terms: () => {
        const open = terms.preview ? [] : conflicts.all.filter(({ take }) => !take);
        const more = open.length > 1 ? say("moreFaults", { n: open.length - 1 }) : "";
        if (open.length > 0) throw problemError("conflict", open[0].message + more, { conflicts: open });
        return { acceptErrors, note, settings, past: versions.ours };
      },
      // Main's errors were accepted there. A branch's have to be accepted again.
      blame: isUpdate ? (errors) => newErrors(errors, landing, landing.restorer, context) : undefined,
    };
  };
  return { ...merge(state, mergerOn, "record", context), conflicts: conflicts.all, leftOut };
}
