import { Ref, refsIn } from "#formats";
import type { Attribute } from "#schema";
import { IdTable } from "../graphs/id-table.ts";
import { isEntity, resolveKey, typeName } from "../graphs/keyed-graph.ts";
import { Copier, type Given } from "../merge/copier.ts";
import { isSet, PARENT, traitsOf } from "../merge/traits.ts";
import { edgesIn } from "../ops/ownership.ts";
import { isValue } from "./content.ts";
import type { Reversal } from "./reversal.ts";

/** Brings instances back as they were before the commit: under their old numbers, or as copies where those are in use. */
export class Restorer extends Copier {
  /** Those that came back under their old numbers. */
  private readonly returned = new IdTable<true>();
  /** The copy that stands for an old instance, and the old instance of each copy. */
  private readonly copies = new Map<number, number>();
  private readonly sources = new Map<number, number>();
  /** What was described by the styles, layers and such that the commit touched. */
  private readonly described = new IdTable<true>();

  /** Those whose edits are being taken back where they stand, and that no one else has edited. */
  readonly reverting = new Set<number>();

  constructor(private readonly reversal: Reversal) {
    super(reversal.was, reversal.draft);
    const { was, touched } = reversal;
    touched.forEach(({ members }, id) => {
      const ifcClass = was.classOf(id);
      for (const index of ifcClass ? traitsOf(ifcClass).describing : []) {
        const targets = members.get(index)?.removed ?? refsIn(was.attribute(id, index));
        for (const target of targets) this.described.set(target, true);
      }
    });
  }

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

  /** A copy of an old instance that stands for it nowhere else. */
  copy(id: number, given?: Given): number {
    const known = this.copies.get(id);
    const copy = this.rebuild(id, true, given);
    if (known === undefined) this.copies.delete(id);
    return copy;
  }

  /** Brings an instance back, with `given` in place of some of its old attributes. */
  rebuild(id: number, asCopy: boolean, given?: Given): number {
    const { was, made, now, draft } = this.reversal;
    const ifcClass = was.classOf(id);
    const keyword = was.keywordOf(id) ?? "";
    const key = ifcClass?.rooted ? was.keyOf(id) : undefined;
    const holder = key === undefined || asCopy ? undefined : resolveKey(draft.graph, key);
    const taken = holder !== undefined && draft.graph.keyOf(holder) === key;
    // An entity that the commit itself put in this one's place is about to go.
    if (taken && !made.has(holder)) this.reversal.taken(id);
    const target = asCopy ? this.blank(id) : id;
    const globalId = asCopy && ifcClass?.rooted ? draft.graph.attribute(target, 0) : undefined;
    const ownKey = asCopy && key !== undefined ? draft.graph.keyOf(target) : key;
    // What its parts bring along may ask whether an entity, a style or a layer is there.
    const isAskedFor = ifcClass !== undefined && (ifcClass.rooted || traitsOf(ifcClass).describing.length > 0);
    if (!asCopy && isAskedFor) draft.graph.put(id, keyword, [], key);
    if (asCopy && !now.has(id)) draft.origins.delete(target);
    if (asCopy && !this.isBack(id)) this.copies.set(id, target);
    if (asCopy) this.sources.set(target, id);
    else this.returned.set(id, true);
    const args = this.argsOf(id, given);
    if (globalId !== undefined && args.length > 0) args[0] = globalId;
    draft.graph.put(target, keyword, args, ownKey, undefined, asCopy ? undefined : was.formerKeys(id));
    // The commit took the styles and layers off what it deleted, so only those that it touched can have had this one.
    const mayBeDescribed = asCopy || made.has(id) || this.described.get(id);
    if (mayBeDescribed) for (const edge of edgesIn(was, id, "describes")) this.attach(edge, target);
    return target;
  }

  protected override reference(id: number, attribute?: string): number {
    return attribute === PARENT && this.draft.graph.has(id) ? this.successorOf(id) : this.instance(id);
  }

  protected attachShared(source: number, list: Attribute, target: number): void {
    if (this.draft.graph.has(source)) this.draft.addMember(source, list, target);
    else this.rebuild(source, false, new Map([[list.index, [new Ref(target)]]]));
  }

  protected attachOwn(source: number, attribute: number, target: number): void {
    const { graph } = this.draft;
    const given = new Map([[attribute, new Ref(target)]]);
    if (!graph.has(source)) this.rebuild(source, false, given);
    else if (this.sources.has(target) && !refsIn(graph.attribute(source, attribute)).includes(target)) {
      this.rebuild(source, true, given);
    }
  }

  /** A new instance with a number and a GlobalId of its own, for a copy of `id`. */
  private blank(id: number): number {
    const { was, draft } = this.reversal;
    return draft.graph.has(id) ? draft.copy(id) : draft.create(typeName(was, id), {});
  }

  /** Whether it is as it was, or will be once the commit's own edits are taken back. */
  private isIntact(id: number): boolean {
    const { was, made, now, content, revertsInPlace } = this.reversal;
    if (this.reverting.has(id)) return true;
    return (revertsInPlace ? [was, made] : [was]).some(
      (graph) => graph.has(id) && content.ofInstance(graph, id) === content.ofInstance(now, id),
    );
  }
}
