import { atOnce, filterInSteps, type Steps } from "#formats";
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
import { settlePlacements } from "./placements.ts";
import { NONE, Side, type Sides } from "./side.ts";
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
  /** What `aimPush` worked out, which holds for one revision. */
  readonly aim?: { readonly revision: number; readonly sides: Sides };
}

export interface PushOptions extends Pick<Terms, "acceptErrors" | "note"> {
  /** Whose value stands in a clash. Without it, clashes refuse the push with `conflict`. */
  readonly prefer?: "file" | "server";
  /** Without it, deleting most of the model is refused with `mass-delete`. */
  readonly allowMassDelete?: boolean;
}

/** The costly half of a push, which needs no newest revision. Refuses another schema or length unit. */
export function* planPush(baseState: ModelState, fileState: ModelState): Steps<PushPlan> {
  requireCompatible(baseState.graph, fileState.graph);
  const [base, file] = [yield* Side.of(baseState, 0), yield* Side.of(fileState, FILE_TOKENS)];
  try {
    yield* matchEntities(file, base);
    yield* base.hashFaces();
    yield* file.hashFaces();
    const differs = (id: number): boolean => {
      const old = base.twin(file, id);
      return old === NONE || base.content(old) !== file.content(id);
    };
    // One at a time, since an element's content includes its geometry.
    const changed = yield* filterInSteps(file.entities(), differs, 1);
    const loose = yield* looseChanges(base, file);
    return { baseState, baseRevision: baseState.revision, base, file, changed, loose };
  } catch (error) {
    throw explainDepth(error);
  }
}

/** Does ahead of `decidePush` the work that grows with the model. `state` must not change between the steps. */
export function* aimPush(state: ModelState, plan: PushPlan): Steps<PushPlan> {
  const { revision } = state;
  return plan.aim?.revision === revision ? plan : { ...plan, aim: { revision, sides: yield* sidesAt(state, plan) } };
}

function* sidesAt(state: ModelState, { baseState, base, file, loose }: PushPlan): Steps<Sides> {
  const head = state === baseState ? base : yield* Side.of(state, HEAD_TOKENS);
  try {
    if (head !== base) yield* matchEntities(head, base, file);
    if (loose.some((ids) => ids.length > 0)) yield* looseChanges(base, head);
  } catch (error) {
    throw explainDepth(error);
  }
  const isMissing = (old: number): boolean => file.twin(base, old) === NONE || head.twin(base, old) === NONE;
  return { base, file, head, missing: yield* filterInSteps(base.entities(), isMissing) };
}

/** Merges a plan into the newest revision. A push that changes nothing has no `result.writes`. */
export function decidePush(state: ModelState, plan: PushPlan, options: PushOptions, context: Context): Decision {
  const { file, changed, aim } = plan;
  const { prefer, acceptErrors, note } = options;
  if (plan.baseState.revision !== plan.baseRevision) throw new Error("The base of a push changed after it was planned");
  requireCompatible(state.graph, file.graph);
  const sides = aim?.revision === state.revision ? aim.sides : atOnce(sidesAt(state, plan));
  const draft = new Draft(state.graph, context.random);
  const merge = new ValueMerge(sides, draft, prefer === "file");
  try {
    if (!options.allowMassDelete) refuseMassDelete(sides);
    settleDeletions(merge);
    const ownedSets = mergeOwnedSets(merge, changed);
    const doomed = mergeEntities(merge, changed);
    const pinned = mergeLoose(merge, plan.loose);
    erase(draft, [...doomed, ...merge.transfer.ghosts]);
    writeOwnedSets(draft, ownedSets);
    settleSingleTies(merge, changed);
    settlePlacements(merge, changed);
    sweepUnused(merge, pinned);
  } catch (error) {
    throw explainDepth(error);
  }
  for (const id of draft.named) if (!draft.graph.has(id) && !draft.before.has(id)) draft.named.delete(id);

  const conflicts = merge.clashes.map((clash) => toConflict(state, sides, clash));
  if (conflicts.length > 0 && !prefer) {
    const more = conflicts.length > 1 ? ` (and ${conflicts.length - 1} more)` : "";
    throw problemError("conflict", conflicts[0].message + more, { conflicts });
  }
  return conclude(state, draft, { acceptErrors, note, conflicts }, context);
}

function explainDepth(error: unknown): unknown {
  if (!(error instanceof RangeError && error.message.includes("call stack"))) return error;
  return problemError("too-large", "The file has a chain of resources, each made of the next, too long to be merged");
}
