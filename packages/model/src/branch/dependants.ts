import type { Graph } from "../graph.ts";
import { contentOf, erase, featuresOf } from "../ops/deletion.ts";
import type { Draft } from "../ops/draft.ts";
import { sweep } from "../ops/sweep.ts";
import { AGGREGATION, CONTAINMENT, FILLING, NESTING, PORTS, TYPING, tiesOf } from "../reading/relations.ts";
import { HOSTING } from "../reading/ties.ts";

const HOLDING = [CONTAINMENT, AGGREGATION, NESTING, PORTS, FILLING, TYPING, ...HOSTING];

/** What an entity is not whole without: what holds it, its type, and its openings and ports. */
export function needsOf(graph: Graph, id: number): number[] {
  const holders = HOLDING.flatMap((kind) => tiesOf(graph, id, kind)).map(({ target }) => target);
  return holders.concat(featuresOf(graph, id));
}

/** What a deletion of an entity takes along. */
export const heldBy = (graph: Graph, id: number): number[] => contentOf(graph, id).concat(featuresOf(graph, id));

/** All that `next` leads to from `ids`, each with the one that led to it. */
export function reachedFrom(ids: Iterable<number>, next: (id: number) => number[]): Map<number, number | undefined> {
  const reached = new Map<number, number | undefined>(Array.from(ids, (id) => [id, undefined]));
  for (const id of reached.keys()) for (const other of next(id)) if (!reached.has(other)) reached.set(other, id);
  return reached;
}

/** Deletes instances with the resources that only they use. */
export function remove(draft: Draft, ids: Iterable<number>): void {
  erase(draft, ids);
  sweep(draft, true);
}
