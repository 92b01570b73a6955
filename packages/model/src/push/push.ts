import { atOnce, filterInSteps, type Steps } from "#formats";
import { say } from "#messages/conflicts";
import { type Conflict, type ConvertedUnit, type IdentityMatch, problemError } from "#protocol";
import type { Context, Decision, Terms } from "../commit/conclude.ts";
import type { Graph } from "../graph.ts";
import type { MatchOptions } from "../identity/recognition.ts";
import { takeGlobalIds } from "../identity/rekey.ts";
import { type Merger, merge } from "../merge/merge.ts";
import { NONE } from "../merge/three-way.ts";
import { erase } from "../ops/deletion.ts";
import type { Draft } from "../ops/draft.ts";
import type { ModelState } from "../state.ts";
import { newKinds, requireGeometricUnits, restate } from "../units/restate.ts";
import { Units } from "../units/units.ts";
import { settleCodes } from "./codes.ts";
import { type ConflictField, type ConflictPlace, fieldOf, toConflict } from "./conflicts.ts";
import { settleDeletions } from "./deletions.ts";
import { mergeEntities } from "./entities.ts";
import { refuseMassDelete, requireCompatible } from "./guards.ts";
import { type LooseChanges, looseChanges, mergeLoose, sweepUnused } from "./loose.ts";
import { matchEntities } from "./matching.ts";
import { mergeOwnedSets, writeOwnedSets } from "./owned-sets.ts";
import { settlePlacements } from "./placements.ts";
import { Side, type Sides } from "./side.ts";
import { settleSingleTies } from "./single-ties.ts";
import { FileMerge } from "./values.ts";

export { decideReplacement, type Replacement } from "./replacement.ts";
export { type ConflictField, refuseMassDelete };

/** Above every instance number, so that the tokens of the three sides never meet by chance. */
const [FILE_TOKENS, HEAD_TOKENS] = [2 ** 33, 2 ** 34];

/** What a file changed against its base. Neither state may change while the plan is in use. */
export interface PushPlan {
  readonly baseState: ModelState;
  readonly baseRevision: number;
  readonly fileState: ModelState;
  /** Both sides below are read in the model's units, and these are the file's that differ. */
  readonly converted: readonly ConvertedUnit[];
  readonly base: Side;
  readonly file: Side;
  /** The entities of the file that are new or differ. */
  readonly changed: readonly number[];
  readonly loose: LooseChanges;
  readonly matching: MatchOptions;
  /** The objects that have another GlobalId in the file. Those with a `doubt` count as deleted and added. */
  readonly matches: readonly IdentityMatch[];
  /** Where the base and the model both come from this graph, its objects match by their numbers. */
  readonly ancestor?: Graph;
  /** What `aimPush` worked out, which holds for one revision. */
  readonly aim?: { readonly revision: number; readonly sides: Sides };
}

export interface PushOptions extends Pick<Terms, "acceptErrors" | "note" | "conflicts"> {
  /** Settles a conflict ahead of `prefer`. It is then on the commit's record with its `owner`. */
  readonly ownerOf?: (field: ConflictField) => Conflict["owner"];
  /** Whose value stands in the other conflicts. Without it, they refuse the push with `conflict`. */
  readonly prefer?: "file" | "server";
  /** For a push on a branch, which does not know who changed a field before the fork. */
  readonly main?: ModelState;
  /** Without it, deleting most of the model is refused with `mass-delete`. */
  readonly allowMassDelete?: boolean;
}

/**
 * The costly half of a push, which needs no newest revision. It reads both files in the units of `model`, and refuses
 * another schema or a unit that cannot be converted.
 */
export function* planPush(
  baseState: ModelState,
  fileState: ModelState,
  model: Graph = baseState.graph,
  matching: MatchOptions = {},
): Steps<PushPlan> {
  requireCompatible(model, fileState.graph);
  const units = new Units(model);
  const [fileUnits, baseUnits] = [new Units(fileState.graph), new Units(baseState.graph)];
  requireGeometricUnits(fileUnits, baseUnits, units);
  const added = newKinds(fileUnits, baseUnits, units);
  const { state: restated, converted } = yield* restate(fileState, units, added, say("theFile"));
  const base = yield* Side.of((yield* restate(baseState, units, [], say("theBase"))).state, 0);
  const file = yield* Side.of(restated, FILE_TOKENS);
  try {
    const matches = yield* matchEntities(file, base, undefined, matching);
    yield* base.hashFaces();
    yield* file.hashFaces();
    const differs = (id: number): boolean => {
      const old = base.twin(file, id);
      return old === NONE || base.content(old) !== file.content(id);
    };
    // One at a time, since an element's content includes its geometry.
    const changed = yield* filterInSteps(file.entities(), differs, 1);
    const loose = yield* looseChanges(base, file);
    const baseRevision = baseState.revision;
    return { baseState, baseRevision, fileState, converted, base, file, changed, loose, matching, matches };
  } catch (error) {
    throw explainDepth(error);
  }
}

/** Does ahead of `decidePush` the work that grows with the model. `state` must not change between the steps. */
export function* aimPush(state: ModelState, plan: PushPlan): Steps<PushPlan & Required<Pick<PushPlan, "aim">>> {
  const { revision } = state;
  if (plan.aim?.revision === revision) return { ...plan, aim: plan.aim };
  const [before, now] = [new Units(plan.baseState.graph), new Units(state.graph)];
  // A plan that was aimed before may be in units that the model has left again.
  const isOutdated = before.kindsUnlike(now).length > 0 || plan.base.graph !== plan.baseState.graph;
  const current = isOutdated
    ? { ...plan, ...(yield* planPush(plan.baseState, plan.fileState, state.graph, plan.matching)) }
    : plan;
  return { ...current, aim: { revision, sides: yield* sidesAt(state, current) } };
}

function* sidesAt(state: ModelState, { baseState, base, file, loose, ancestor }: PushPlan): Steps<Sides> {
  const head = state === baseState ? base : yield* Side.of(state, HEAD_TOKENS);
  try {
    for (const id of ancestor ? head.objects : []) {
      if (ancestor?.has(id) && base.graph.has(id)) head.setToken(id, base.token(id));
    }
    if (head !== base) yield* matchEntities(head, base, file);
    if (loose.some((ids) => ids.length > 0)) yield* looseChanges(base, head);
  } catch (error) {
    throw explainDepth(error);
  }
  const isMissing = (old: number): boolean => file.twin(base, old) === NONE || head.twin(base, old) === NONE;
  return { base, file, head, missing: yield* filterInSteps(base.entities(), isMissing) };
}

export interface PushDecision extends Decision {
  /** Those of the plan, with a `doubt` on each that the model could not follow. */
  readonly matches: IdentityMatch[];
}

/** Merges a plan into the newest revision. A push that changes nothing has no `result.writes`. */
export function decidePush(state: ModelState, planned: PushPlan, options: PushOptions, context: Context): PushDecision {
  const { prefer, acceptErrors, note } = options;
  if (planned.baseState.revision !== planned.baseRevision)
    throw new Error("The base of a push changed after it was planned");
  requireCompatible(state.graph, planned.fileState.graph);
  const plan = atOnce(aimPush(state, planned));
  const { sides } = plan.aim;
  if (!options.allowMassDelete) refuseMassDelete(sides);
  const ownerAt = (place: ConflictPlace): Conflict["owner"] => options.ownerOf?.(fieldOf(sides, place));
  let settled: Conflict[] = [];
  let refused = new Set<IdentityMatch>();
  const mergerOn = (draft: Draft): Merger => ({
    write: () => {
      const values = new FileMerge(sides, draft, (place) => (ownerAt(place) ?? prefer) === "file");
      writeFile(values, plan);
      refused = new Set(takeGlobalIds(draft, sides, plan.matches));
      const conflicts = values.conflicts
        .map((conflict): Conflict => {
          const owner = ownerAt(conflict);
          return { ...toConflict(state, sides, conflict, options.main), ...(owner && { owner }) };
        })
        .concat(options.conflicts ?? []);
      if (prefer) return conflicts;
      settled = conflicts.filter(({ owner }) => owner);
      return conflicts.filter(({ owner }) => !owner);
    },
    terms: () => ({ acceptErrors, note }),
  });
  const { result, findings } = merge(state, mergerOn, prefer ? "record" : "refuse", context);
  const doubt = say("globalIdTaken");
  const matches = plan.matches.map((match) => (refused.has(match) ? { ...match, doubt } : match));
  return { result: settled.length > 0 ? { ...result, conflicts: settled } : result, findings, matches };
}

function writeFile(values: FileMerge, { changed, loose }: PushPlan): void {
  const { draft, transfer } = values;
  try {
    settleDeletions(values);
    const ownedSets = mergeOwnedSets(values, changed);
    const doomed = mergeEntities(values, changed);
    const pinned = mergeLoose(values, loose);
    erase(draft, [...doomed, ...transfer.ghosts]);
    writeOwnedSets(draft, ownedSets);
    settleSingleTies(values, changed);
    settleCodes(values, changed);
    settlePlacements(values, changed);
    sweepUnused(values, pinned);
  } catch (error) {
    throw explainDepth(error);
  }
}

function explainDepth(error: unknown): unknown {
  if (!(error instanceof RangeError && error.message.includes("call stack"))) return error;
  return problemError("too-large", say("resourceChain"));
}
