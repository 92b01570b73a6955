import { eachInSteps } from "#formats";
import { say } from "#messages/findings";
import type { Graph } from "#model";
import { type Check, type Fault, stepping } from "../check.ts";
import { Flags } from "../flags.ts";
import { warning } from "./agreement.ts";
import { attachingAttributes, Usage } from "./usage.ts";

const MESSAGE = say("unusedResource");

function unusedAmong(graph: Graph, ids: Iterable<number>, usage: Usage = new Usage(graph)): Fault[] {
  const faults: Fault[] = [];
  const visit = visitor(graph, usage, faults);
  for (const id of ids) visit(id);
  return faults;
}

function visitor(graph: Graph, usage: Usage, faults: Fault[]): (id: number) => void {
  return (id) => {
    if (!usage.isUsed(id) && graph.classOf(id)) faults.push(warning("IFC105", id, MESSAGE));
  };
}

export const unusedResources: Check = {
  ...stepping(function* (graph) {
    const faults: Fault[] = [];
    yield* eachInSteps(graph.ids(), visitor(graph, new Usage(graph, new Flags()), faults));
    return faults;
  }),

  // Use starts or ends at a changed reference, and the change runs on only through instances that it changed.
  around({ before, after, touched, edges, isCleared }) {
    const known = (): Flags | undefined => (isCleared ? new Flags() : undefined);
    const [was, is] = [new Usage(before, known()), new Usage(after, known())];
    const reached = new Set<number>();
    touched.forEach(({ kind }, id) => {
      if (kind !== "edited") reached.add(id);
    });
    for (const { source, attribute, target } of edges) {
      const [old, now] = [before.classOf(source), after.classOf(source)];
      reached.add(attachingAttributes(old).includes(attribute) ? source : target);
      reached.add(attachingAttributes(now).includes(attribute) ? source : target);
    }
    for (const id of reached) {
      if (isCleared?.(id)) continue;
      const used = is.isUsed(id);
      if (used !== was.isUsed(id)) for (const next of (used ? is : was).usedBy(id)) reached.add(next);
    }
    return { before: unusedAmong(before, reached, was), after: unusedAmong(after, reached, is) };
  },

  clears(graph) {
    const usage = new Usage(graph, new Flags());
    return (id) => usage.isUsed(id);
  },

  at: (graph, id) => unusedAmong(graph, [id]),
};
