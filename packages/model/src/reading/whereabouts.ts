import { globalIdOf, type KeyedGraph, resolveKey, typeName } from "../graphs/keyed-graph.ts";
import { containerOf } from "./relations.ts";

export interface Whereabouts {
  readonly key: string;
  readonly type: string;
  /** The keys and GlobalIds of its container, that one's container and so on. */
  readonly containers: readonly string[];
}

export function whereabouts(graph: KeyedGraph, key: string): Whereabouts | undefined {
  const id = resolveKey(graph, key);
  if (id === undefined) return undefined;
  const above = new Set<number>();
  for (let tie = containerOf(graph, id); tie && !above.has(tie.target); tie = containerOf(graph, tie.target)) {
    above.add(tie.target);
  }
  const containers = [...above].flatMap((each) => [graph.keyOf(each), globalIdOf(graph, each) ?? graph.keyOf(each)]);
  return { key: graph.keyOf(id), type: typeName(graph, id), containers };
}
