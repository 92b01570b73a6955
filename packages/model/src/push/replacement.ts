import { Ref, refsIn, Typed, type Value } from "#formats";
import type { Context, Decision, Terms } from "../commit/conclude.ts";
import { ownKey } from "../global-id.ts";
import { isA, isEntity, type KeyedGraph, resolveKey } from "../graphs/keyed-graph.ts";
import { writeMembers } from "../merge/members.ts";
import { type Merger, merge } from "../merge/merge.ts";
import { traitsOf } from "../merge/traits.ts";
import { isRefList } from "../merge/values.ts";
import type { Draft } from "../ops/draft.ts";
import { edgesIn } from "../ops/ownership.ts";
import type { ModelState } from "../state.ts";

const OWNER_HISTORY = 1;

export interface Replacement extends Pick<Terms, "acceptErrors" | "note" | "conflicts"> {
  /** What the model is to become. */
  readonly target: KeyedGraph;
  /** A revision that both come from. Its instances have the same numbers in both, and no other number means anything. */
  readonly ancestor: KeyedGraph;
  /** Every number under which the two may differ. */
  readonly ids: readonly number[];
}

/** Works out the revision that makes the model read as `target`. It writes only what differs. */
export function decideReplacement(state: ModelState, replacement: Replacement, context: Context): Decision {
  const { acceptErrors, note, conflicts = [], ancestor } = replacement;
  const mergerOn = (draft: Draft): Merger => ({
    write: () => {
      new Replacer(draft, replacement).write();
      return conflicts;
    },
    terms: () => ({ acceptErrors, note, past: ancestor }),
  });
  return merge(state, mergerOn, "record", context);
}

class Replacer {
  private readonly target: KeyedGraph;
  private readonly ancestor: KeyedGraph;
  private readonly ids: readonly number[];
  /** The draft's numbers for what the target added. */
  private readonly numbers = new Map<number, number>();
  private readonly taken = new Set<number>();
  private readonly due: Set<number>;
  private nextId: number;

  constructor(
    private readonly draft: Draft,
    { target, ancestor, ids }: Replacement,
  ) {
    this.target = target;
    this.ancestor = ancestor;
    this.ids = ids;
    this.nextId = draft.graph.nextId;
    this.due = new Set(ids.filter((id) => target.has(id) && !this.isStamp(target, id)));
  }

  write(): void {
    const { draft, target, ancestor } = this;
    this.pairAdded();
    for (const id of this.ids) {
      if (!draft.graph.has(id) || this.isStamp(draft.before, id)) continue;
      if (ancestor.has(id) ? !target.has(id) : !this.taken.has(id)) draft.delete(id);
    }
    for (const id of this.due) this.copy(id);
  }

  /** Each commit writes its own owner histories, and the people and applications that they name. */
  private isStamp(graph: KeyedGraph, id: number): boolean {
    const ifcClass = graph.classOf(id);
    return isA(graph, id, "IfcOwnerHistory") || (!this.ancestor.has(id) && !!ifcClass && traitsOf(ifcClass).history);
  }

  /** What both added takes one number: an entity by its key, a resource by its place. A poor guess only costs a write. */
  private pairAdded(): void {
    const { target, ancestor } = this;
    const { before } = this.draft;
    const pairs = [...this.due].filter((id) => ancestor.has(id) && before.has(id)).map((id) => [id, id]);
    const pair = (id: number, other: number | undefined): void => {
      if (other === undefined || ancestor.has(id) || ancestor.has(other) || !target.has(id)) return;
      if (this.numbers.has(id) || this.taken.has(other) || this.isStamp(target, id)) return;
      if (
        isEntity(target, id)
          ? target.keyOf(id) !== before.keyOf(other)
          : target.keywordOf(id) !== before.keywordOf(other)
      )
        return;
      this.numbers.set(id, other);
      this.taken.add(other);
      pairs.push([id, other]);
    };
    const inOrder = (ids: number[], others: number[]): void => {
      for (const [at, id] of ids.entries()) if (!isEntity(target, id)) pair(id, others[at]);
    };
    const describing = (graph: KeyedGraph, id: number): number[] =>
      edgesIn(graph, id, "describes").map(({ source }) => source);
    for (const id of this.due) if (isEntity(target, id)) pair(id, resolveKey(before, target.keyOf(id)));
    for (const [id, other] of pairs) {
      for (const [index, value] of target.args(id).entries())
        inOrder(refsIn(value), refsIn(before.attribute(other, index)));
      if (!isEntity(target, id)) inOrder(describing(target, id), describing(before, other));
    }
  }

  private numberOf(id: number): number {
    if (!this.target.has(id)) return this.ancestor.has(id) || id < this.ancestor.nextId ? id : 0;
    const number = this.ancestor.has(id) ? id : (this.numbers.get(id) ?? this.nextId++);
    if (!this.ancestor.has(id)) this.numbers.set(id, number);
    if (!this.draft.graph.has(number)) this.due.add(id);
    return number;
  }

  private renumbered(value: Value): Value {
    if (value instanceof Ref) return new Ref(this.numberOf(value.id));
    if (value instanceof Typed) return new Typed(value.keyword, this.renumbered(value.value));
    return Array.isArray(value) ? value.map((item) => this.renumbered(item)) : value;
  }

  private copy(id: number): void {
    const { draft, target } = this;
    const { graph } = draft;
    const [number, ifcClass, keyword] = [this.numberOf(id), target.classOf(id), target.keywordOf(id) ?? ""];
    const rooted = isEntity(target, id);
    const args = target
      .args(id)
      .map((value, index) =>
        rooted && index === OWNER_HISTORY ? graph.attribute(number, index) : this.renumbered(value),
      );
    const key = rooted ? (target.keyOf(id) === ownKey(id) ? ownKey(number) : target.keyOf(id)) : undefined;
    if (!graph.has(number)) {
      graph.put(number, keyword, args, key, undefined, target.formerKeys(id));
      if (rooted) draft.named.add(number);
    } else if (graph.keywordOf(number) !== keyword || (rooted && graph.keyOf(number) !== key)) {
      graph.put(number, keyword, args, key);
    } else {
      for (const [index, value] of args.entries()) {
        const isSet = ifcClass && traitsOf(ifcClass).uses[index] === "unordered" && isRefList(value);
        const members = isSet && graph.memberCount(number, index) ? refsIn(value) : [];
        if (ifcClass && members.length > 0) writeMembers(draft, number, ifcClass.attributes[index], members);
        else draft.set(number, index, value);
      }
    }
  }
}
