import { Ref, Typed, type Value } from "#formats";
import type { Attribute } from "#schema";
import type { Edge, Graph } from "../graph.ts";
import type { Draft } from "../ops/draft.ts";

const OWNER_HISTORY = 1;

/** Attributes of a copy, by index, that are in the draft's numbers already. */
export type Given = ReadonlyMap<number, Value>;

/**
 * Brings instances of our version into the draft, with all that they need. A subclass says which instance of the
 * draft stands for each: a file's get new numbers, while those of an earlier revision get their own back.
 */
export abstract class Copier {
  constructor(
    protected readonly ours: Graph,
    protected readonly draft: Draft,
  ) {}

  /** The draft's number for an instance of ours, which is brought in if the draft lacks it. */
  abstract instance(id: number): number;

  /** Our value in the draft's numbers. What keeps its numbers is not copied. `attribute` names where it stands. */
  value(value: Value, attribute?: string): Value {
    if (value instanceof Ref) {
      const id = this.reference(value.id, attribute);
      return id === value.id ? value : new Ref(id);
    }
    if (value instanceof Typed) return new Typed(value.keyword, this.value(value.value, attribute));
    if (!Array.isArray(value)) return value;
    let items = value;
    for (let at = 0; at < value.length; at++) {
      const item = this.value(value[at], attribute);
      if (Object.is(item, value[at])) continue;
      if (items === value) items = [...value];
      items[at] = item;
    }
    return items;
  }

  /** Puts a style, a layer or the like of ours on `target`, which is in the draft. */
  attach({ source, attribute }: Edge, target: number): void {
    const declared = this.ours.classOf(source)?.attributes[attribute];
    if (declared && this.ours.memberCount(source, attribute) !== undefined) this.attachShared(source, declared, target);
    else this.attachOwn(source, attribute, target);
  }

  /** For one that lists all that it describes, such as a layer. */
  protected abstract attachShared(source: number, list: Attribute, target: number): void;

  /** For one that describes a single resource, such as a styled item. */
  protected abstract attachOwn(source: number, attribute: number, target: number): void;

  protected reference(id: number, _attribute?: string): number {
    return this.instance(id);
  }

  /** The arguments of a copy. It has no owner history, which comes with the commit's stamp. */
  protected argsOf(id: number, given?: Given): Value[] {
    const ifcClass = this.ours.classOf(id);
    return this.ours.args(id).map((value, index) => {
      if (index === OWNER_HISTORY && ifcClass?.rooted) return null;
      return given?.get(index) ?? this.value(value, ifcClass?.attributes[index]?.name);
    });
  }
}
