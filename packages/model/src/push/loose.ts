import { atOnce, eachInSteps, filterInSteps, refsIn, type Steps } from "#formats";
import { isA, isEntity } from "../graphs/keyed-graph.ts";
import { NONE } from "../merge/three-way.ts";
import { isSet, traitsOf } from "../merge/traits.ts";
import { erase } from "../ops/deletion.ts";
import { isUsed, roleOf } from "../ops/ownership.ts";
import { align, alignInSteps } from "./align.ts";
import type { Side } from "./side.ts";
import { type FileMerge, refTo } from "./values.ts";

function isLoose({ graph }: Pick<Side, "graph">, id: number): boolean {
  for (const edge of graph.referrers(id)) if (roleOf(graph, edge) !== "describes") return false;
  return true;
}

const looseOf = new WeakMap<Side, number[]>();

/** The resources that nothing uses and that describe nothing: a map conversion, a spare material, a leftover. */
function* looseResources(side: Side): Steps<number[]> {
  const known = looseOf.get(side);
  if (known) return known;
  const { graph } = side;
  const found = yield* filterInSteps(graph.ids(), (id) => {
    if (graph.referrerCount(id) > side.attachments(id).length || isEntity(graph, id)) return false;
    const ifcClass = graph.classOf(id);
    const traits = ifcClass && traitsOf(ifcClass);
    const described = refsIn(graph.attribute(id, traits?.uses.indexOf("describes") ?? NONE));
    return !traits?.history && !described.some((target) => graph.has(target));
  });
  found.sort((a, b) => a - b);
  looseOf.set(side, found);
  return found;
}

/** Those that only the base has, and those that only the file has. */
export type LooseChanges = readonly [gone: number[], come: number[]];

export function* looseChanges(base: Side, file: Side): Steps<LooseChanges> {
  const [old, filed] = [yield* looseResources(base), yield* looseResources(file)];
  // The sides keep these hashes, which leaves little for the comparison to do in one go.
  yield* eachInSteps(old, (id) => base.hash(id), 1);
  yield* eachInSteps(filed, (id) => file.hash(id), 1);
  return [yield* without(base, old, file, filed), yield* without(file, filed, base, old)];
}

function* without(side: Side, ids: number[], other: Side, others: number[]): Steps<number[]> {
  const positions = yield* alignInSteps(side, ids, other, others, false);
  return ids.filter((id, at) => positions[at] === NONE || other.hash(others[positions[at]]) !== side.hash(id));
}

/** Returns the resources of the draft that stay although nothing uses them. */
export function mergeLoose(merge: FileMerge, [gone, come]: LooseChanges): Set<number> {
  const { draft, transfer } = merge;
  const { base, file, head } = merge.sides;
  const pinned = new Set<number>();
  if (gone.length + come.length === 0) return pinned;
  const loose = atOnce(looseResources(head));
  const [removed, added] = head === base ? [[], []] : atOnce(looseChanges(base, head));
  const missing = new Set(removed);
  // What the model left alone pairs by content, and the rest among what it changed.
  const [alike, edited] = [align(base, gone, head, loose, false), align(base, gone, head, added)];
  const currents = gone.map((old, at) => (missing.has(old) ? added[edited[at]] : loose[alike[at]]) ?? NONE);
  const olds = align(file, come, base, gone);
  const twins = align(file, come, head, added);
  const paired = new Set<number>();
  for (const [at, filed] of come.entries()) {
    // A leftover that resembles another is no version of it.
    const lasting = file.name(filed) !== undefined || isA(file.graph, filed, "IfcCoordinateOperation");
    const old = lasting ? (gone[olds[at]] ?? NONE) : NONE;
    const twin = added[twins[at]] ?? NONE;
    const rival =
      twin !== NONE && (head.hash(twin) === file.hash(filed) || isA(head.graph, twin, "IfcCoordinateOperation"));
    const current = old !== NONE ? currents[olds[at]] : rival ? twin : NONE;
    const subject = current === NONE ? ([file, filed] as const) : ([head, current] as const);
    const result = merge.value([refTo(old), refTo(filed), refTo(current)], "ordered", {
      subject,
      path: [],
      exclusive: true,
    });
    paired.add(old);
    if (current !== NONE) draft.released.add(current);
    for (const id of refsIn(result)) pinned.add(id);
  }
  for (const [at, old] of gone.entries()) {
    const current = currents[at];
    if (paired.has(old) || current === NONE || transfer.reused.has(current)) continue;
    const values = [refTo(old), null, refTo(current)] as const;
    if (base.hash(old) !== head.hash(current) && !merge.conflict({ subject: [head, current], path: [] }, values))
      continue;
    draft.named.add(current);
    if (isLoose(draft, current)) erase(draft, [current]);
  }
  for (const id of pinned) draft.named.add(id);
  return pinned;
}

/** Deletes the resources and property sets that the merge left unused, but for those that the file still has. */
export function sweepUnused({ draft, sides, transfer }: FileMerge, pinned: ReadonlySet<number>): void {
  const { graph, released } = draft;
  const { file, head } = sides;
  const deferred: number[] = [];
  const isOrphanedSet = (id: number): boolean => {
    if (!isSet(graph, id) || graph.referrerCount(id) > 0) return false;
    const filed = head.graph.has(id) ? file.twin(head, id) : NONE;
    return filed === NONE || file.graph.referrerCount(filed) > 0;
  };
  for (const id of released) {
    released.delete(id);
    if (isOrphanedSet(id)) erase(draft, [id]);
    // What the model still hangs on a deleted product's placement is hung elsewhere by the commit's own sweep.
    if (isA(graph, id, "IfcObjectPlacement") && head.placed(id) !== NONE && !isLoose(draft, id)) deferred.push(id);
    if (!graph.has(id) || isEntity(graph, id) || pinned.has(id) || !isLoose(draft, id)) continue;
    const ifcClass = graph.classOf(id);
    if (ifcClass && traitsOf(ifcClass).history) deferred.push(id);
    else if (!head.isLibrary(id) || file.libraryItem(head.hash(id)) === NONE) erase(draft, [id]);
  }
  // So is what the file hangs on a product that the model deleted.
  for (const [filed, id] of transfer.numbers) {
    if (isA(graph, id, "IfcObjectPlacement") && file.placed(filed) !== NONE && !isUsed(graph, id)) deferred.push(id);
  }
  for (const id of deferred) released.add(id);
}
