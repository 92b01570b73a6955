import { mapRefs, Ref, type Value, writeValue } from "#formats";
import { isReferenceSet } from "../documents/layout.ts";
import type { Graph } from "../graph.ts";
import { isSet, PARENT, traitsOf } from "../merge/traits.ts";

/** Whether an instance is only a value of those who use it, so that an edit may swap it for a copy. */
export function isValue(graph: Graph, id: number): boolean {
  const ifcClass = graph.classOf(id);
  if (!ifcClass) return graph.has(id);
  return ifcClass.rooted ? isSet(graph, id) : !traitsOf(ifcClass).lasting;
}

/** The positions of an instance's attributes by name, without the owner history. Unknown ones go by number. */
export function slotsOf(graph: Graph, id: number): Map<string, number> {
  const attributes = graph.classOf(id)?.attributes ?? [];
  const length = Math.max(attributes.length, graph.argCount(id));
  const slots = new Map(Array.from({ length }, (_, index) => [attributes[index]?.name ?? String(index), index]));
  slots.delete("OwnerHistory");
  return slots;
}

/**
 * Tells whether values of different revisions say the same, whatever instances they are made of. A push's `Side` must
 * allow for what another tool did to a file, so it rounds reals and knows a material by its content. Revisions of one
 * model compare exactly, or a revert would miss a small edit, and a material is known by its number.
 */
export class Content {
  private readonly numbers = new Map<string, number>();
  private readonly known = new Map<Graph, Map<number, number>>();

  /** Equal for equal content. `graph` must not change. */
  of(graph: Graph, value: Value): string {
    return writeValue(mapRefs(value, (id) => this.ofInstance(graph, id)));
  }

  ofAttribute(graph: Graph, id: number, name: string, index: number): string {
    const value = graph.attribute(id, index);
    if (name === PARENT) return writeValue(value);
    const type = graph.classOf(id)?.attributes[index]?.type;
    if (!Array.isArray(value) || !type || !isReferenceSet(type)) return this.of(graph, value);
    return `(${value.map((member) => this.of(graph, member)).sort()})`;
  }

  ofInstance(graph: Graph, id: number): number {
    const known = this.known.get(graph) ?? new Map<number, number>();
    this.known.set(graph, known);
    const found = known.get(id);
    if (found !== undefined) return found;
    // Its identity stands for it while its parts are read, which ends a cycle.
    let number = this.numberOf(writeValue(new Ref(id)));
    known.set(id, number);
    if (!isValue(graph, id)) return number;
    let text = graph.keywordOf(id) ?? "";
    for (const [name, index] of slotsOf(graph, id)) {
      if (name !== "GlobalId") text += `,${this.ofAttribute(graph, id, name, index)}`;
    }
    number = this.numberOf(text);
    known.set(id, number);
    return number;
  }

  private numberOf(text: string): number {
    const number = this.numbers.get(text) ?? this.numbers.size + 1;
    this.numbers.set(text, number);
    return number;
  }
}
