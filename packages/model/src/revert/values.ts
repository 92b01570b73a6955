import { mapRefs, Ref, refsIn, sameValue, type Value } from "#formats";
import type { JsonValue } from "#protocol";
import { isReferenceSet } from "../documents/layout.ts";
import { isA, isEntity, type KeyedGraph, typeName } from "../graphs/keyed-graph.ts";
import { memberDelta } from "../graphs/writes.ts";
import { duplicate, edgesIn, isUsed, roleOf } from "../ops/ownership.ts";
import { describe } from "../reading/json.ts";
import { listingOf, nameOf, ownersOfSet, propertyIdsOf, readProperty } from "../reading/properties.ts";
import { isSet, isValue, PARENT, slotsOf } from "./content.ts";
import type { Restorer } from "./restorer.ts";
import type { Place, Reversal } from "./reversal.ts";

/** A larger set is written as the members that it gains and loses, not whole in its old order. */
const WRITTEN_WHOLE = 64;

const isProperty = (graph: KeyedGraph, id: number): boolean =>
  isA(graph, id, "IfcProperty") || isA(graph, id, "IfcPhysicalQuantity");
const isNamed = (graph: KeyedGraph, id: number): boolean => isProperty(graph, id) || isSet(graph, id);
const onlyRefs = (value: Value): boolean =>
  value === null || (Array.isArray(value) && value.every((item) => item instanceof Ref));
const within = ({ id, path }: Place, step: string | number): Place => ({ id, path: [...path, step] });

/**
 * Takes a commit's edits out of attributes, resources and property sets. It follows each value from its entity
 * down, since the commit or later work may have swapped any instance on the way for a copy.
 */
export class ValueReverter {
  /** The instances of the commit's revision that were dealt with. */
  readonly visited = new Set<number>();
  private readonly results = new Map<string, number>();

  constructor(
    private readonly reversal: Reversal,
    private readonly restorer: Restorer,
  ) {}

  /** Reverts an instance where it stands, but for the attributes in `except`. */
  inPlace(id: number, except: readonly string[] = []): void {
    const { was, made, now } = this.reversal;
    const place = { id, path: isSet(now, id) ? [nameOf(now, id)] : [] };
    this.visited.add(id);
    const keywords = [was, made, now].map((graph) => graph.keywordOf(id));
    if (keywords[0] === keywords[1] || keywords[0] === keywords[2]) this.attributes(id, id, id, place, except);
    else if (keywords[1] === keywords[2]) this.reclassify(id, place, except);
    else this.reversal.clash(within(place, "type"), typeName(now, id), typeName(was, id));
  }

  /** What the members `current` become once the step from `old` to `made` is taken back. */
  members(old: readonly number[], made: readonly number[], current: readonly number[], place: Place): number[] {
    const { reversal, restorer } = this;
    const { was, now } = reversal;
    const earlier = this.counterparts(reversal.made, made, was, old);
    const later = this.counterparts(reversal.made, made, reversal.draft.graph, current);
    const outcome = new Map<number, number | undefined>();
    const placeOf = (graph: KeyedGraph, id: number, position: number): Place =>
      isNamed(graph, id) ? this.named(graph, id, place) : within(place, position);

    for (const [position, member] of made.entries()) {
      const [before, present] = [earlier.get(member), later.get(member)];
      if (before === member && !reversal.changed.has(member)) continue;
      const at = placeOf(reversal.made, member, position);
      if (present === undefined) {
        if (before !== undefined && !this.same(was, before, reversal.made, member) && before !== member) {
          reversal.clash(at, null, this.show(was, new Ref(before)));
        }
      } else if (before !== undefined) outcome.set(present, this.reference(before, member, present, at));
      else outcome.set(present, this.withdraw(member, present, at));
    }

    const paired = new Set(earlier.values());
    const lost = old.filter((member) => !paired.has(member));
    const accounted = new Set(later.values());
    const newcomers = current.filter((member) => !accounted.has(member));
    const rivals = this.counterparts(was, lost, reversal.draft.graph, newcomers, false);
    const returning: [position: number, member: number][] = [];
    for (const [position, member] of old.entries()) {
      if (paired.has(member)) continue;
      const rival = rivals.get(member);
      const at = placeOf(was, member, position);
      if (rival === undefined) {
        if (restorer.available(member)) returning.push([position, restorer.instance(member)]);
      } else if (this.same(was, member, now, rival)) continue;
      else if (listingOf(was.classOf(member)) && was.classOf(member) === now.classOf(rival)) {
        outcome.set(rival, this.relist(propertyIdsOf(was, member), [], rival, at));
      } else reversal.clash(at, this.show(now, new Ref(rival)), this.show(was, new Ref(member)));
    }
    const result = current.flatMap((member) => (outcome.has(member) ? (outcome.get(member) ?? []) : member));
    for (const [position, member] of returning) result.splice(position, 0, member);
    return result;
  }

  private attributes(old: number, made: number, target: number, place: Place, except: readonly string[] = []): void {
    const { reversal } = this;
    const { was, draft } = reversal;
    const [madeSlots, slots] = [slotsOf(reversal.made, made), slotsOf(draft.graph, target)];
    const listing = listingOf(was.classOf(old))?.name;
    for (const [name, oldIndex] of slotsOf(was, old)) {
      const [madeIndex, index] = [madeSlots.get(name), slots.get(name)];
      if (except.includes(name) || madeIndex === undefined || (name === "GlobalId" && old !== target)) continue;
      if (roleOf(was, { source: old, attribute: oldIndex }) === "describes" && was.memberCount(old, oldIndex)) continue;
      const [before, after] = [was.attribute(old, oldIndex), reversal.made.attribute(made, madeIndex)];
      if (!this.differs(before, after)) continue;
      const at = name === listing || isProperty(was, old) ? place : within(place, name);
      if (index === undefined) {
        reversal.clash(at, null, this.show(was, before));
        continue;
      }
      const current = draft.graph.attribute(target, index);
      const declared = draft.graph.classOf(target)?.attributes[index];
      const unordered = declared !== undefined && isReferenceSet(declared.type);
      const value = this.value(before, after, current, at, name, unordered);
      if (value === undefined) {
        if (!isProperty(was, old)) reversal.clash(at, this.show(reversal.now, current), this.show(was, before));
        else reversal.clash(at, this.show(reversal.now, new Ref(target)), this.show(was, new Ref(old)));
      } else if (unordered && Array.isArray(value) && Array.isArray(current) && current.length > WRITTEN_WHOLE) {
        const { added, removed } = memberDelta(refsIn(current), refsIn(value));
        for (const member of added) draft.addMember(target, declared, member);
        for (const member of removed) draft.removeMember(target, declared, member);
      } else draft.set(target, index, value);
    }
  }

  /** Undefined where later work changed the same thing. */
  private value(
    old: Value,
    made: Value,
    current: Value,
    at: Place,
    name: string,
    unordered = false,
  ): Value | undefined {
    const { reversal, restorer } = this;
    const { was, now, content } = reversal;
    if (!this.differs(old, made)) return current;
    if (name === PARENT) {
      if (sameValue(old, made) || sameValue(old, current)) return current;
      return sameValue(made, current) ? restorer.value(old, name) : undefined;
    }
    if (old instanceof Ref && made instanceof Ref && current instanceof Ref) {
      return new Ref(this.reference(old.id, made.id, current.id, at));
    }
    if (!unordered && Array.isArray(old) && Array.isArray(made) && Array.isArray(current)) {
      if (old.length === made.length && made.length === current.length && refsIn(old).length > 0) {
        const items = old.map((item, n) => this.value(item, made[n], current[n], within(at, n), name));
        return items.every((item) => item !== undefined) ? items : undefined;
      }
    }
    const untouched = content.of(reversal.made, made) === content.of(now, this.asOfNow(current));
    const lists = [old, made, current];
    if (lists.every(onlyRefs) && lists.some((list) => refsIn(list).length > 0) && (unordered || !untouched)) {
      const members = this.members(refsIn(old), refsIn(made), refsIn(current), at);
      return members.length === 0 && (old === null || current === null) ? null : members.map((id) => new Ref(id));
    }
    if (untouched) return restorer.value(old);
    return content.of(was, old) === content.of(now, this.asOfNow(current)) ? current : undefined;
  }

  /** What stands in place of `current` once the step from `old` to `made` is taken back. */
  private reference(old: number, made: number, current: number, at: Place): number {
    const { reversal, restorer } = this;
    const { was, now, draft } = reversal;
    if (old === made && !isValue(was, old)) return current;
    const key = `${old} ${made} ${current}`;
    const known = this.results.get(key);
    if (known !== undefined) return known;
    if (old !== made && this.same(reversal.made, made, now, current)) return restorer.instance(old);
    if (this.same(was, old, reversal.made, made) || this.same(was, old, now, current)) return current;
    const keyword = was.keywordOf(old);
    const alike = keyword === reversal.made.keywordOf(made) && keyword === draft.graph.keywordOf(current);
    if (!alike && old === made && made === current && keyword !== reversal.made.keywordOf(made)) return current;
    if (!alike || !isValue(was, old)) {
      reversal.clash(at, this.show(now, new Ref(current)), this.show(was, new Ref(old)));
      return current;
    }
    const stays = old === made && made === current && (isSet(was, old) || !this.hasNewUser(current));
    const target = stays ? current : this.own(current);
    this.results.set(key, target);
    if (stays || made === current || !now.has(made)) this.visited.add(made);
    this.attributes(old, made, target, at);
    return target;
  }

  /** Takes out a member that the commit added. A set in which later work put properties stays, with only those. */
  private withdraw(made: number, current: number, at: Place): number | undefined {
    const { reversal } = this;
    if (this.same(reversal.made, made, reversal.now, current)) return undefined;
    if (made === current && reversal.was.has(made)) return undefined;
    if (listingOf(reversal.made.classOf(made))) return this.relist([], propertyIdsOf(reversal.made, made), current, at);
    reversal.clash(at, this.show(reversal.now, new Ref(current)), null);
    return current;
  }

  private relist(old: number[], made: number[], set: number, at: Place): number | undefined {
    const { draft } = this.reversal;
    const listing = listingOf(draft.graph.classOf(set));
    const target = this.own(set);
    const members = this.members(old, made, propertyIdsOf(draft.graph, target), at).map((id) => new Ref(id));
    if (listing && members.length > 0) draft.set(target, listing.index, members);
    else draft.released.add(target);
    return members.length > 0 ? target : undefined;
  }

  private reclassify(id: number, place: Place, except: readonly string[]): void {
    const { reversal, restorer } = this;
    const { was, made, now, draft, content } = reversal;
    const [oldSlots, slots] = [slotsOf(was, id), slotsOf(now, id)];
    const args = [...was.args(id)];
    for (const [name, index] of slots) {
      const edited = content.ofAttribute(made, id, name, index) !== content.ofAttribute(now, id, name, index);
      if (edited && !oldSlots.has(name))
        reversal.clash(within(place, name), describe(now, now.attribute(id, index)), null);
    }
    this.attributes(id, id, id, place, except);
    for (const [name, index] of oldSlots) {
      const kept = slots.get(name);
      args[index] = kept === undefined ? restorer.value(args[index] ?? null, name) : draft.graph.attribute(id, kept);
    }
    if (isEntity(was, id)) args[1] = draft.graph.attribute(id, 1);
    for (const released of refsIn([...draft.graph.args(id)])) draft.released.add(released);
    draft.graph.put(id, was.keywordOf(id) ?? "", args, isEntity(was, id) ? now.keyOf(id) : undefined);
  }

  /** Pairs the members of two revisions: by number, properties and sets by name, and other values by class in order. */
  private counterparts(
    graph: KeyedGraph,
    members: readonly number[],
    otherGraph: KeyedGraph,
    others: readonly number[],
    byClass = true,
  ): Map<number, number> {
    const [mine, theirs] = [new Set(members), new Set(others)];
    const pairs = new Map(members.filter((id) => theirs.has(id)).map((id) => [id, id]));
    const kinds = (source: KeyedGraph, ids: readonly number[], taken: Set<number>): Map<string, number[]> => {
      const groups = new Map<string, number[]>();
      for (const id of ids) {
        if (taken.has(id) || !isValue(source, id) || !(byClass || isNamed(source, id))) continue;
        const kind = isNamed(source, id) ? `'${nameOf(source, id)}` : typeName(source, id);
        const group = groups.get(kind) ?? [];
        group.push(id);
        groups.set(kind, group);
      }
      return groups;
    };
    const candidates = kinds(otherGraph, others, mine);
    for (const [kind, ids] of kinds(graph, members, theirs)) {
      const matches = candidates.get(kind) ?? [];
      if (matches.length !== ids.length && !isNamed(graph, ids[0])) continue;
      for (const [position, match] of matches.slice(0, ids.length).entries()) pairs.set(ids[position], match);
    }
    return pairs;
  }

  /** The instance, or a copy of it where others have it too. */
  private own(id: number): number {
    const { draft } = this.reversal;
    if (isSet(draft.graph, id)) return ownersOfSet(draft.graph, id).length > 1 ? draft.copy(id) : id;
    return isUsed(draft.graph, id, 2) ? duplicate(draft, id) : id;
  }

  /** Whoever took up a value after the commit keeps it. */
  private hasNewUser(id: number): boolean {
    const { made, draft } = this.reversal;
    const users = new Set([...made.referrers(id)].map(({ source }) => source));
    return edgesIn(draft.graph, id, "uses").some(
      ({ source }) => !users.has(source) && this.restorer.sourceOf(source) === undefined,
    );
  }

  private differs(old: Value, made: Value): boolean {
    return !sameValue(old, made) || refsIn(made).some((id) => this.reversal.changed.has(id));
  }

  private same(graph: KeyedGraph, id: number, otherGraph: KeyedGraph, other: number): boolean {
    const { content, now, draft } = this.reversal;
    const theirs = otherGraph === now && !now.has(other) ? (draft.origins.get(other) ?? other) : other;
    return content.ofInstance(graph, id) === content.ofInstance(otherGraph, theirs);
  }

  /** A value of the draft, with the originals in place of the copies that this revert made. */
  private asOfNow(value: Value): Value {
    return mapRefs(value, (id) => this.reversal.draft.origins.get(id) ?? id);
  }

  private named(graph: KeyedGraph, id: number, place: Place): Place {
    return isSet(graph, id) ? { id: place.id, path: [nameOf(graph, id)] } : within(place, nameOf(graph, id));
  }

  private show(graph: KeyedGraph, value: Value): JsonValue {
    const shown = graph === this.reversal.now ? this.asOfNow(value) : value;
    return shown instanceof Ref && isProperty(graph, shown.id)
      ? readProperty(graph, shown.id).value
      : describe(graph, shown);
  }
}
