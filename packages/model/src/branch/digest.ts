import { Ref, Typed, type Value, writeValue } from "#formats";
import { isEntity, type KeyedGraph } from "../graphs/keyed-graph.ts";
import { isSet, PARENT, traitsOf } from "../merge/traits.ts";
import { hashText } from "../push/hashing.ts";

/**
 * Hashes of what values say. Unlike the numbers of `Content`, they are the same in every run and under any numbering,
 * and equal for two materials that say the same.
 */
export class Digests {
  private readonly known = new Map<KeyedGraph, Map<number, number>>();

  /** `graph` must not change. */
  of(graph: KeyedGraph, value: Value, unordered = false): string {
    if (value instanceof Ref) return `#${this.ofInstance(graph, value.id)}`;
    if (value instanceof Typed) return `${value.keyword}(${this.of(graph, value.value)})`;
    if (!Array.isArray(value)) return writeValue(value);
    const items = value.map((item) => this.of(graph, item));
    return `(${unordered ? items.sort() : items})`;
  }

  ofInstance(graph: KeyedGraph, id: number): number {
    if (isEntity(graph, id) && !isSet(graph, id)) return hashText(graph.keyOf(id));
    const known = this.known.get(graph) ?? new Map<number, number>();
    this.known.set(graph, known);
    const found = known.get(id);
    if (found !== undefined) return found;
    // This stands for it while its parts are read, which ends a cycle.
    known.set(id, 0);
    const ifcClass = graph.classOf(id);
    const parts = graph.args(id).map((value, index) => {
      const use = ifcClass && traitsOf(ifcClass).uses[index];
      const isLeftOut = use === "ignored" || (use === "describes" && Array.isArray(value));
      return isLeftOut || ifcClass?.attributes[index]?.name === PARENT
        ? ""
        : this.of(graph, value, use === "unordered");
    });
    const hash = hashText(`${graph.keywordOf(id)}(${parts})`);
    known.set(id, hash);
    return hash;
  }
}
