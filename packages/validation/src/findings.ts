import type { Graph } from "#model";
import type { Finding } from "#protocol";
import type { Fault } from "./check.ts";
import { nameInstance } from "./wording.ts";

export function globalIdOf(graph: Graph, id: number): string | null {
  const globalId = graph.classOf(id)?.rooted ? graph.attribute(id, 0) : null;
  return typeof globalId === "string" ? globalId : null;
}

/** In the order of their instances. */
export function toFindings(graph: Graph, faults: readonly Fault[]): Finding[] {
  return faults
    .toSorted((a, b) => a.instance - b.instance)
    .map(({ severity, kind, rule, instance, message, onceValid }) => {
      const excuse = onceValid ? ` It was valid in the first release of ${graph.schema.name}.` : "";
      return {
        severity: onceValid ? "warning" : severity,
        kind,
        rule,
        instance,
        globalId: globalIdOf(graph, instance),
        message: `${nameInstance(graph, instance)}: ${message}.${excuse}`,
      };
    });
}
