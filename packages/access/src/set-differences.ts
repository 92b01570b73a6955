import { mapRefs, refsIn, sameValue, type Value } from "#formats";
import { isEntity, listingOf, nameOf, propertyIdsOf, type Transition } from "#model";

/** Deeper than any real property; it ends the walk on a cycle. */
const MAX_DEPTH = 16;
/** A copy of a set has its own GlobalId and OwnerHistory. */
const FIRST_COMPARED = 2;

/** The name of a set, and of one of its properties or null for the set itself. */
export type SetField = readonly [set: string, name: string | null];

/** Compares property sets in all that they hold, so that a unit or a description counts as a value does. */
export class SetDifferences {
  private readonly known = new Map<string, SetField[]>();

  constructor(
    private readonly transition: Transition,
    private readonly altered: ReadonlySet<number>,
  ) {}

  /** Of a set before the commit and the one in its place after it. Either may be missing. */
  between(old: number | undefined, now: number | undefined): SetField[] {
    const pair = `${old} ${now}`;
    const fields = this.known.get(pair) ?? this.compare(old, now);
    this.known.set(pair, fields);
    return fields;
  }

  private compare(old: number | undefined, now: number | undefined): SetField[] {
    const { before, after } = this.transition;
    const names = [
      ...(old === undefined ? [] : [nameOf(before, old)]),
      ...(now === undefined ? [] : [nameOf(after, now)]),
    ];
    const whole = names.map((set): SetField => [set, null]);
    if (old !== undefined && now !== undefined && !this.sameSet(old, now)) return whole;
    const was = old === undefined ? [] : propertyIdsOf(before, old);
    const is = now === undefined ? [] : propertyIdsOf(after, now);
    const [had, has] = [new Set(was), new Set(is)];
    const joined = new Map<string, number[]>();
    for (const id of is) {
      if (had.has(id) && !this.altered.has(id)) continue;
      const name = nameOf(after, id);
      if (!joined.get(name)?.push(id)) joined.set(name, [id]);
    }
    const differing = new Set<string>();
    for (const id of was) {
      if (has.has(id) && !this.altered.has(id)) continue;
      const name = nameOf(before, id);
      const [twin, ...more] = joined.get(name) ?? [];
      if (twin !== undefined && more.length === 0 && this.sameInstance(id, twin, 0)) joined.delete(name);
      else differing.add(name);
    }
    for (const name of joined.keys()) differing.add(name);
    // With no property to show for it, what changed is the set.
    return differing.size === 0 ? whole : Array.from(differing, (name) => [names[0], name]);
  }

  private sameSet(old: number, now: number): boolean {
    const { before, after, touched } = this.transition;
    const ifcClass = after.classOf(now);
    if (before.classOf(old) !== ifcClass) return false;
    const listing = listingOf(ifcClass);
    const touch = touched.get(now);
    if (old === now && listing && touch?.kind !== "replaced") {
      return [...(touch?.attributes ?? [])].every((index) => index === listing.index);
    }
    return (ifcClass?.attributes ?? []).every(
      ({ index }) =>
        index === listing?.index ||
        (old !== now && index < FIRST_COMPARED) ||
        this.sameValue(before.attribute(old, index), after.attribute(now, index), 0),
    );
  }

  private sameInstance(old: number, now: number, depth: number): boolean {
    const { before, after } = this.transition;
    if (old === now) return !this.altered.has(now);
    if (depth > MAX_DEPTH || isEntity(after, now) || before.keywordOf(old) !== after.keywordOf(now)) return false;
    return this.sameValue([...before.args(old)], [...after.args(now)], depth + 1);
  }

  private sameValue(old: Value, now: Value, depth: number): boolean {
    const blank = (value: Value): Value => mapRefs(value, () => 0);
    const targets = refsIn(now);
    return (
      sameValue(blank(old), blank(now)) && refsIn(old).every((id, at) => this.sameInstance(id, targets[at], depth))
    );
  }
}
