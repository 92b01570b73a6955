import { mapRefs, refsIn, sameValue, type Value, writeValue } from "#formats";
import { isReferenceSet } from "../documents/layout.ts";
import { isEntity, type KeyedGraph } from "../graphs/keyed-graph.ts";

/** Compares values of two revisions by what they say: an entity by its key, and a resource by its content. */
export class ContentComparer {
  private readonly contents = new Map<string, number>();
  private readonly known = new Map<KeyedGraph, Map<number, number>>();
  /** The instances that differ, and the resources that reach one. */
  private readonly doubtful: Set<number>;

  constructor(
    private readonly before: KeyedGraph,
    private readonly after: KeyedGraph,
    differing: Iterable<number>,
  ) {
    this.doubtful = new Set(differing);
    for (const id of this.doubtful) {
      if (isEntity(after, id)) continue;
      for (const { source } of after.referrers(id)) if (!isEntity(after, source)) this.doubtful.add(source);
    }
  }

  alike(old: Value, now: Value): boolean {
    if (sameValue(old, now) && !refsIn(now).some((id) => this.doubtful.has(id))) return true;
    return sameValue(this.byContent(this.before, old), this.byContent(this.after, now));
  }

  /** The members of a set that have no like on the other side. */
  unmatched(old: Value, now: Value): { added: number[]; removed: number[] } {
    const without = (graph: KeyedGraph, ids: number[], otherGraph: KeyedGraph, others: number[]): number[] => {
      const there = new Set(others.map((id) => this.contentOf(otherGraph, id)));
      return ids.filter((id) => !there.has(this.contentOf(graph, id)));
    };
    const [had, has] = [refsIn(old), refsIn(now)];
    return { added: without(this.after, has, this.before, had), removed: without(this.before, had, this.after, has) };
  }

  private byContent(graph: KeyedGraph, value: Value): Value {
    return mapRefs(value, (id) => this.contentOf(graph, id));
  }

  /** Equal for instances that say the same. */
  private contentOf(graph: KeyedGraph, id: number): number {
    const known = this.known.get(graph) ?? new Map<number, number>();
    this.known.set(graph, known);
    let content = known.get(id);
    if (content !== undefined) return content;
    // Stands for an entity, for a missing instance, and for a resource that is met again in a cycle.
    content = this.numbered(graph.keyOf(id));
    known.set(id, content);
    if (isEntity(graph, id) || !graph.has(id)) return content;
    const args = graph.args(id).map((value, index) => {
      const type = graph.classOf(id)?.attributes[index]?.type;
      const plain = this.byContent(graph, value);
      return type && isReferenceSet(type) ? refsIn(plain).sort().join() : textOf(plain);
    });
    content = this.numbered(`${graph.keywordOf(id)}(${args.join(";")})`);
    known.set(id, content);
    return content;
  }

  private numbered(text: string): number {
    const number = this.contents.get(text) ?? this.contents.size;
    this.contents.set(text, number);
    return number;
  }
}

/** A file may hold what cannot be written again, such as a real that overflows. */
function textOf(value: Value): string {
  try {
    return writeValue(value);
  } catch {
    return JSON.stringify(value);
  }
}
