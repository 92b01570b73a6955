import { mapRefs, Ref, refsIn, type Value } from "#formats";
import type { Edge } from "../graph.ts";
import { IdTable } from "../graphs/id-table.ts";
import { isEntity, resolveKey } from "../graphs/keyed-graph.ts";
import { traitsOf } from "../merge/traits.ts";
import { edgesIn } from "../ops/ownership.ts";
import { isSet, isValue, PARENT } from "./content.ts";
import type { Reversal } from "./reversal.ts";

const OWNER_HISTORY = 1;

/** Brings instances back as they were before the commit: under their old numbers, or as copies where those are in use. */
export class Restorer {
  /** Those that came back under their old numbers. */
  private readonly returned = new IdTable<true>();
  /** The copy that stands for an old instance, and the old instance of each copy. */
  private readonly copies = new Map<number, number>();
  private readonly sources = new Map<number, number>();

  constructor(private readonly reversal: Reversal) {}

  /** What now stands for an old instance. */
  successorOf(id: number): number {
    return this.copies.get(id) ?? id;
  }

  isBack(id: number): boolean {
    return this.returned.get(id) ?? this.copies.has(id);
  }

  /** The old number of an instance that was brought back. */
  sourceOf(id: number): number | undefined {
    return this.returned.get(id) ? id : this.sources.get(id);
  }

  value(value: Value, attribute?: string): Value {
    const { graph } = this.reversal.draft;
    return mapRefs(value, (id) => (attribute === PARENT && graph.has(id) ? this.successorOf(id) : this.instance(id)));
  }

  /** False for an entity that later work deleted. */
  available(id: number): boolean {
    const { was, made, draft } = this.reversal;
    return draft.graph.has(id) || !made.has(id) || !isEntity(was, id) || isSet(was, id);
  }

  instance(id: number): number {
    const { reversal } = this;
    const { was, draft } = reversal;
    if (this.isBack(id) || !was.has(id)) return this.successorOf(id);
    if (!this.available(id)) reversal.gone(id);
    else if (!draft.graph.has(id)) return this.rebuild(id, false);
    else if (isValue(was, id) && !this.isIntact(id)) return this.rebuild(id, true);
    return id;
  }

  /** Brings an instance back, with `given` in place of some of its old attributes. */
  rebuild(id: number, asCopy: boolean, given?: ReadonlyMap<number, Value>): number {
    const { was, now, draft } = this.reversal;
    const ifcClass = was.classOf(id);
    const keyword = was.keywordOf(id) ?? "";
    const key = ifcClass?.rooted ? was.keyOf(id) : undefined;
    const holder = key === undefined || asCopy ? undefined : resolveKey(draft.graph, key);
    const taken = holder !== undefined && draft.graph.keyOf(holder) === key;
    // An entity that the commit itself put in this one's place is about to go.
    if (taken && !this.reversal.made.has(holder)) this.reversal.taken(id);
    const target = asCopy ? draft.copy(id) : id;
    const globalId = asCopy ? draft.graph.attribute(target, 0) : was.attribute(id, 0);
    const ownKey = asCopy && key !== undefined ? draft.graph.keyOf(target) : key;
    // What its parts bring along may ask whether an entity, a style or a layer is there.
    const isAskedFor = ifcClass !== undefined && (ifcClass.rooted || traitsOf(ifcClass).describing.length > 0);
    if (!asCopy && isAskedFor) draft.graph.put(id, keyword, [], key);
    if (asCopy && !now.has(id)) draft.origins.delete(target);
    if (asCopy && !this.isBack(id)) this.copies.set(id, target);
    if (asCopy) this.sources.set(target, id);
    else this.returned.set(id, true);
    const args = was.args(id).map((value, index) => {
      if (ifcClass?.rooted && index <= OWNER_HISTORY) return index === OWNER_HISTORY ? null : globalId;
      return given?.get(index) ?? this.value(value, ifcClass?.attributes[index]?.name);
    });
    draft.graph.put(target, keyword, args, ownKey);
    for (const edge of edgesIn(was, id, "describes")) this.describe(edge, target, asCopy);
    return target;
  }

  /** Gives `target` a style, a layer or the like that it had. */
  describe({ source, attribute }: Edge, target: number, isCopy: boolean): void {
    const { was, draft } = this.reversal;
    const declared = was.classOf(source)?.attributes[attribute];
    if (declared && was.memberCount(source, attribute) !== undefined) {
      if (draft.graph.has(source)) draft.addMember(source, declared, target);
      else this.rebuild(source, false, new Map([[attribute, [new Ref(target)]]]));
    } else if (!draft.graph.has(source)) this.rebuild(source, false, new Map([[attribute, new Ref(target)]]));
    else if (isCopy && !refsIn(draft.graph.attribute(source, attribute)).includes(target)) {
      this.rebuild(source, true, new Map([[attribute, new Ref(target)]]));
    }
  }

  /** Whether it is as it was, or will be once the commit's own edits are taken back. */
  private isIntact(id: number): boolean {
    const { was, made, now, content } = this.reversal;
    return [was, made].some((graph) => graph.has(id) && content.ofInstance(graph, id) === content.ofInstance(now, id));
  }
}
