import { eachInSteps, type Steps } from "#formats";

interface Visit {
  readonly id: number;
  readonly parents: readonly number[];
  readonly order: number;
  next: number;
  lowest: number;
  /** The visit that heads its strongly connected component, once that is known. */
  head?: Visit;
}

/**
 * Each instance that is on a cycle at or above `starts`, with the parents that lead back to it. This is Tarjan's
 * algorithm, on a stack of its own since a chain can be longer than the call stack is deep.
 */
export function* findCycles(
  starts: Iterable<number>,
  parentsOf: (id: number) => number[],
): Steps<Map<number, number[]>> {
  const visits = new Map<number, Visit>();
  const path: Visit[] = [];
  const open: Visit[] = [];
  const enter = (id: number): void => {
    const visit = { id, parents: parentsOf(id), order: visits.size, next: 0, lowest: visits.size };
    visits.set(id, visit);
    path.push(visit);
    open.push(visit);
  };

  yield* eachInSteps(starts, (start) => {
    if (!visits.has(start)) enter(start);
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      if (visit.next === visit.parents.length) {
        path.pop();
        if (visit.lowest === visit.order)
          for (const member of open.splice(open.lastIndexOf(visit))) member.head = visit;
        continue;
      }
      const parent = visits.get(visit.parents[visit.next]);
      if (!parent) enter(visit.parents[visit.next]);
      else {
        if (!parent.head) visit.lowest = Math.min(visit.lowest, parent.lowest);
        visit.next++;
      }
    }
  });

  const cycles = new Map<number, number[]>();
  yield* eachInSteps(visits.values(), ({ id, parents, head }) => {
    const leadingBack = parents.filter((parent) => visits.get(parent)?.head === head);
    if (leadingBack.length > 0) cycles.set(id, leadingBack);
  });
  return cycles;
}
