import { eachInSteps, type Steps } from "#formats";
import {
  type CommitResult,
  containerOf,
  diffStates,
  HOSTING,
  isA,
  type KeyedGraph,
  resolveKey,
  textOf,
  tiesOf,
} from "#model";
import type { Review, ReviewedChange } from "#protocol";

const COUNTED = { ADDED: "added", MODIFIED: "modified", DELETED: "deleted" } as const;

/** What a commit changes, by class and then by storey. Only the instances that it wrote are compared. */
export function* reviewedChanges(
  before: KeyedGraph,
  after: KeyedGraph,
  { writes }: CommitResult,
): Steps<ReviewedChange[]> {
  const ids = new Set(writes.map(({ id }) => id));
  const edited = (): Iterable<number> => ids;
  const changes: ReviewedChange[] = [];
  yield* eachInSteps(yield* diffStates({ graph: before, edited }, { graph: after, edited }), (difference) => {
    const graph = difference.changeAction === "DELETED" ? before : after;
    changes.push({ ...difference, storey: storeyOf(graph, resolveKey(graph, difference.key)) });
  });
  return changes.sort((a, b) => compare(a.type, b.type) || compare(a.storey ?? "", b.storey ?? ""));
}

export function summaryOf(changes: readonly ReviewedChange[]): Review["summary"] {
  const rows = new Map<string, Review["summary"][number]>();
  for (const { type, storey, changeAction } of changes) {
    const group = JSON.stringify([type, storey]);
    const row = rows.get(group) ?? { type, storey, added: 0, modified: 0, deleted: 0 };
    rows.set(group, row);
    row[COUNTED[changeAction]]++;
  }
  return [...rows.values()];
}

const compare = (a: string, b: string): number => (a === b ? 0 : a < b ? -1 : 1);

/** An opening is in no container, and is on the storey of its host. */
function storeyOf(graph: KeyedGraph, start: number | undefined): string | null {
  const seen = new Set<number>();
  for (let id = start; id !== undefined && !seen.has(id); ) {
    if (isA(graph, id, "IfcBuildingStorey")) return textOf(graph, id, "Name") ?? graph.keyOf(id);
    seen.add(id);
    const from = id;
    id = (containerOf(graph, from) ?? HOSTING.flatMap((kind) => tiesOf(graph, from, kind)).at(0))?.target;
  }
  return null;
}
