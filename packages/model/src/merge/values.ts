import { Ref, type Value } from "#formats";
import type { Path } from "#protocol";
import { NONE, type Outcome, type Three } from "./three-way.ts";
import type { Use } from "./traits.ts";

/** Null counts as an empty list. */
export const isRefList = (value: Value): boolean =>
  value === null || (Array.isArray(value) && value.every((item) => item instanceof Ref));

/** The same place, one step further down its path. */
export const within = <Place extends { readonly path: Path }>(place: Place, step: string | number): Place => ({
  ...place,
  path: [...place.path, step],
});

/**
 * The three-way merge of a value, down through the resources and lists that it is made of. A subclass says how the
 * instances of its versions match, and what becomes of a conflict. `Place` tells it where a value stands.
 */
export abstract class ValueMerge<Place> {
  /** The value that the model is to have, in the draft's numbers. */
  value(values: Three<Value>, use: Use, place: Place): Value {
    const [base, ours, theirs] = values;
    const outcome = this.compare(values, use);
    if (outcome === "stays") return theirs;
    // A parent belongs to something else, so it is replaced and never edited.
    if (use !== "parent" && ours instanceof Ref && theirs instanceof Ref) {
      const id = this.mergeInstances([base instanceof Ref ? base.id : NONE, ours.id, theirs.id], place);
      if (id !== undefined) return new Ref(id);
    } else if (use !== "parent" && values.some(Array.isArray)) {
      const list = this.mergeLists(values, use, outcome, place);
      if (list !== undefined) return list;
    }
    return outcome === "lands" || this.conflict(place, values) ? this.take(values, use) : theirs;
  }

  /** Records a conflict, and says whether ours stands. */
  abstract conflict(place: Place, values: Three<Value>): boolean;

  /** The outcome for the value as a whole. */
  protected abstract compare(values: Three<Value>, use: Use): Outcome;

  /** The instance that stands in their place, or undefined if they do not merge by attribute. */
  protected abstract mergeInstances(ids: Three<number>, place: Place): number | undefined;

  /** Undefined if they do not merge by member. */
  protected abstract mergeLists(values: Three<Value>, use: Use, outcome: Outcome, place: Place): Value | undefined;

  /** Brings our value into the draft, with the instances that it needs. */
  protected abstract take(values: Three<Value>, use: Use): Value;
}
