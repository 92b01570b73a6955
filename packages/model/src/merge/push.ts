import { problemError } from "#protocol";
import { type Context, conclude, type Decision, type Terms } from "../commit/conclude.ts";
import { erase } from "../ops/deletion.ts";
import { Draft } from "../ops/draft.ts";
import type { ModelState } from "../state.ts";
import { toConflict } from "./clashes.ts";
import { settleDeletions } from "./deletions.ts";
import { mergeEntities } from "./entities.ts";
import { refuseMassDelete, requireCompatible } from "./guards.ts";
import { type LooseChanges, looseChanges, mergeLoose, sweepUnused } from "./loose.ts";
import { matchEntities } from "./matching.ts";
import { mergeOwnedSets, writeOwnedSets } from "./owned-sets.ts";
import { NONE, Side } from "./side.ts";
import { settleSingleTies } from "./single-ties.ts";
import { ValueMerge } from "./values.ts";

/** Above every instance number, so that the tokens of the three sides never meet by chance. */
const [FILE_TOKENS, HEAD_TOKENS] = [2 ** 33, 2 ** 34];

/** What a file changed against its base. Neither state may change while the plan is in use. */
export interface PushPlan {
  readonly baseState: ModelState;
  readonly baseRevision: number;
  readonly base: Side;
  readonly file: Side;
  /** The entities of the file that are new or differ. */
  readonly changed: readonly number[];
  readonly loose: LooseChanges;
}

export interface PushOptions extends Pick<Terms, "acceptErrors" | "note"> {
  /** Whose value stands in a clash. Without it, clashes refuse the push with `conflict`. */
  readonly prefer?: "file" | "server";
  /** Without it, deleting most of the model is refused with `mass-delete`. */
  readonly allowMassDelete?: boolean;
}

/** The costly half of a push, which needs no newest revision. Refuses another schema or length unit. */
export function planPush(baseState: ModelState, fileState: ModelState): PushPlan {
  requireCompatible(baseState.graph, fileState.graph);
  const [base, file] = [new Side(baseState, 0), new Side(fileState, FILE_TOKENS)];
  return withinDepth(() => {
    matchEntities(file, base);
    const changed = [...file.objects, ...file.sets, ...file.relationships].filter((id) => {
      const old = base.twin(file, id);
      return old === NONE || base.content(old) !== file.content(id);
    });
    return { baseState, baseRevision: baseState.revision, base, file, changed, loose: looseChanges(base, file) };
  });
}

/** Merges a plan into the newest revision. A push that changes nothing has no `result.writes`. */
export function decidePush(state: ModelState, plan: PushPlan, options: PushOptions, context: Context): Decision {
  const { base, file, changed } = plan;
  const { prefer, acceptErrors, note } = options;
  if (plan.baseState.revision !== plan.baseRevision) throw new Error("The base of a push changed after it was planned");
  requireCompatible(state.graph, file.graph);
  const head = state === plan.baseState ? base : new Side(state, HEAD_TOKENS);
  const sides = { base, file, head };
  const draft = new Draft(state.graph, context.random);
  const merge = new ValueMerge(sides, draft, prefer === "file");
  withinDepth(() => {
    if (head !== base) matchEntities(head, base, file);
    if (!options.allowMassDelete) refuseMassDelete(sides);
    settleDeletions(merge);
    const ownedSets = mergeOwnedSets(merge, changed);
    const doomed = mergeEntities(merge, changed);
    const pinned = mergeLoose(merge, plan.loose);
    erase(draft, [...doomed, ...merge.transfer.ghosts]);
    writeOwnedSets(draft, ownedSets);
    settleSingleTies(merge, changed);
    sweepUnused(merge, pinned);
  });
  for (const id of draft.named) if (!draft.graph.has(id) && !draft.before.has(id)) draft.named.delete(id);

  const conflicts = merge.clashes.map((clash) => toConflict(state, sides, clash));
  if (conflicts.length > 0 && !prefer) {
    const more = conflicts.length > 1 ? ` (and ${conflicts.length - 1} more)` : "";
    throw problemError("conflict", conflicts[0].message + more, { conflicts });
  }
  return conclude(state, draft, { acceptErrors, note, conflicts }, context);
}

function withinDepth<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof RangeError && error.message.includes("call stack"))) throw error;
    throw problemError("too-large", "The file has a chain of resources, each made of the next, too long to be merged");
  }
}
