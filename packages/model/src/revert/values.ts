import { mapRefs, Ref, refsIn, sameValue, type Value } from "#formats";
import type { JsonValue } from "#protocol";
import { isReferenceSet } from "../documents/layout.ts";
import { isA, isEntity, type KeyedGraph, typeName } from "../graphs/keyed-graph.ts";
import { rekey } from "../identity/rekey.ts";
import { shown } from "../merge/conflicts.ts";
import { lineUp, writeMembers } from "../merge/members.ts";
import { memberListOf } from "../merge/relationships.ts";
import { mapThree, NONE, type Outcome, outcomeOf, type Three } from "../merge/three-way.ts";
import { isProperty, isSet, PARENT, type Use } from "../merge/traits.ts";
import { isRefList, ValueMerge, within } from "../merge/values.ts";
import { duplicate, edgesIn, isUsed, roleOf } from "../ops/ownership.ts";
import { describe } from "../reading/json.ts";
import { listingOf, nameOf, ownersOfSet, propertyIdsOf } from "../reading/properties.ts";
import { PROPERTIES } from "../reading/relations.ts";
import { isValue, slotsOf } from "./content.ts";
import { isNamed, pairByNumber } from "./pairing.ts";
import type { Restorer } from "./restorer.ts";
import type { Place, Reversal } from "./reversal.ts";

/** A larger set is written as the members that it gains and loses, not whole in its old order. */
const WRITTEN_WHOLE = 64;

const UNMATCHED: Three<number> = [NONE, NONE, NONE];

/** An attribute, or an item in it. A conflict in an item is reported for the whole attribute. */
interface Field extends Place {
  readonly report: () => boolean;
}

/**
 * Takes a commit's edits out of attributes, resources and property sets. It follows each value from its entity
 * down, since the commit or later work may have swapped any instance on the way for a copy.
 */
export class ValueReverter extends ValueMerge<Field> {
  /** The instances of the commit's revision that were dealt with. */
  readonly visited = new Set<number>();
  private readonly results = new Map<string, number>();
  private conflictCount = 0;

  constructor(
    protected readonly reversal: Reversal,
    protected readonly restorer: Restorer,
  ) {
    super();
  }

  /** Reverts the attributes of objects and relationships. Members and property sets are left to `TieReverter`. */
  entities(): void {
    const { made, now, changed } = this.reversal;
    for (const id of changed) {
      if (!now.has(id) || !isEntity(made, id) || isSet(made, id)) continue;
      const list = memberListOf(made, id)?.name;
      this.inPlace(id, isA(made, id, PROPERTIES.type) ? [PROPERTIES.members, PROPERTIES.target] : list ? [list] : []);
    }
  }

  /** Gives entities their old keys back. It comes last, when those that held them meanwhile are gone. */
  keys(): void {
    const { reversal } = this;
    const { was, made, now, draft } = reversal;
    for (const id of reversal.entitiesThatWere("replaced")) {
      const [key, current, place] = [was.keyOf(id), now.keyOf(id), { id, path: ["GlobalId"] }];
      if (!draft.graph.has(id) || reversal.covers(place) === "none") continue;
      const outcome = outcomeOf([made.keyOf(id), key, current]);
      if (outcome === "stays" || (outcome === "conflicts" && !this.wins(place, current, key))) continue;
      if (!rekey(draft, id, key, was.formerKeys(id))) reversal.taken(id);
    }
  }

  /** Reverts an instance where it stands, but for the attributes in `except`. */
  inPlace(id: number, except: readonly string[] = []): void {
    const { was, made, now } = this.reversal;
    const place = { id, path: isSet(now, id) ? [nameOf(now, id)] : [] };
    this.visited.add(id);
    const outcome = outcomeOf(mapThree([made, was, now], (graph) => graph.keywordOf(id)));
    const type = within(place, "type");
    const lands =
      outcome !== "stays" &&
      this.reversal.covers(type) !== "none" &&
      (outcome === "lands" || this.wins(type, typeName(now, id), typeName(was, id)));
    if (lands) this.reclassify(id, place, except);
    else this.attributes(id, id, id, place, except);
  }

  /** What the members of the model become once the commit's step is taken back. */
  members(lists: Three<readonly number[]>, place: Place): number[] {
    const { reversal, restorer } = this;
    const { was, now, draft } = reversal;
    const [made, old, current] = lists;
    const distinct = mapThree(lists, (list) => [...new Set(list)]);
    const { keys, row } = lineUp([reversal.made, was, draft.graph], distinct, pairByNumber);
    const outcome = new Map<number, number | undefined>();
    const placeOf = (graph: KeyedGraph, id: number, position: number): Place =>
      isNamed(graph, id) ? this.named(graph, id, place) : within(place, position);
    const rowsIn = (version: 0 | 1): Map<number, Three<number>> =>
      new Map(keys[version].map((key, at) => [distinct[version][at], row(key)]));

    const returning: [position: number, member: number][] = [];
    const madeRows = rowsIn(0);
    for (const [position, member] of made.entries()) {
      const [, before, present] = madeRows.get(member) ?? UNMATCHED;
      if (before === member && !reversal.changed.has(member)) continue;
      const at = placeOf(reversal.made, member, position);
      if (reversal.covers(at) === "none") continue;
      if (present === NONE) {
        if (before === NONE || !this.isMissed(before, member)) continue;
        if (this.wins(at, null, this.show(was, new Ref(before)))) returning.push([position, restorer.instance(before)]);
      } else if (before !== NONE) outcome.set(present, this.mergeReferences(before, member, present, at));
      else outcome.set(present, this.withdraw(member, present, at));
    }

    const oldRows = rowsIn(1);
    for (const [position, member] of old.entries()) {
      const [successor, , rival] = oldRows.get(member) ?? UNMATCHED;
      if (successor !== NONE) continue;
      const at = placeOf(was, member, position);
      const covered = reversal.covers(at);
      if (covered === "none") continue;
      if (rival === NONE) {
        if (!restorer.available(member)) continue;
        const back = covered === "some" ? this.partOf(member, at) : restorer.instance(member);
        if (back !== undefined) returning.push([position, back]);
      } else if (this.same(was, member, now, rival)) continue;
      else if (listingOf(was.classOf(member)) && was.classOf(member) === now.classOf(rival)) {
        outcome.set(rival, this.relist(propertyIdsOf(was, member), [], rival, at));
      } else if (this.wins(at, this.show(now, new Ref(rival)), this.show(was, new Ref(member)))) {
        outcome.set(rival, restorer.instance(member));
      }
    }
    const result = current.flatMap((member) => (outcome.has(member) ? (outcome.get(member) ?? []) : member));
    for (const [position, member] of returning) result.splice(position, 0, member);
    return result;
  }

  conflict({ report }: Field): boolean {
    return report();
  }

  protected compare([made, old, current]: Three<Value>, use: Use): Outcome {
    const { reversal } = this;
    const { was, now, content } = reversal;
    if (!this.differs(old, made)) return "stays";
    if (use === "parent") return outcomeOf([made, old, current], sameValue);
    const [base, theirs] = [content.of(reversal.made, made), content.of(now, this.asOfNow(current))];
    // Where the commit only swapped an instance for its copy, the original comes back too.
    return base === theirs ? "lands" : outcomeOf([base, content.of(was, old), theirs]);
  }

  protected mergeInstances([made, old, current]: Three<number>, at: Place): number | undefined {
    return made === NONE ? undefined : this.mergeReferences(old, made, current, at);
  }

  protected mergeLists(values: Three<Value>, use: Use, outcome: Outcome, at: Field): Value | undefined {
    const [made, old, current] = values;
    if (use === "ordered" && Array.isArray(old) && Array.isArray(made) && Array.isArray(current)) {
      if (old.length === made.length && made.length === current.length && refsIn(old).length > 0) {
        return old.map((item, n) => this.value([made[n], item, current[n]], use, within(at, n)));
      }
    }
    const lists = mapThree(values, refsIn);
    if (!values.every(isRefList) || lists.every((list) => list.length === 0)) return undefined;
    if (use === "ordered" && outcome === "lands") return undefined;
    const members = this.members(lists, at);
    return members.length === 0 && (old === null || current === null) ? null : members.map((id) => new Ref(id));
  }

  protected take([, old]: Three<Value>, use: Use): Value {
    return this.restorer.value(old, use === "parent" ? PARENT : undefined);
  }

  /** Whether it matters that later work took out a member, which is `old` before the commit and `made` after it. */
  protected isMissed(old: number, made: number): boolean {
    return old !== made && !this.same(this.reversal.was, old, this.reversal.made, made);
  }

  /** Whether an edit of an instance that all versions have is taken back for all who use it now. */
  protected isForAll(id: number): boolean {
    return isSet(this.reversal.was, id) || !this.hasNewUser(id);
  }

  protected wins(place: Place, theirs: JsonValue, yours: JsonValue): boolean {
    this.conflictCount++;
    return this.reversal.conflict(place, theirs, yours);
  }

  protected attributes(old: number, made: number, target: number, place: Place, except: readonly string[] = []): void {
    const { reversal } = this;
    const { was, draft } = reversal;
    const madeSlots = slotsOf(reversal.made, made);
    let slots = slotsOf(draft.graph, target);
    const listing = listingOf(was.classOf(old))?.name;
    for (const [name, oldIndex] of slotsOf(was, old)) {
      const madeIndex = madeSlots.get(name);
      if (except.includes(name) || madeIndex === undefined) continue;
      if (name === "GlobalId" && (old !== target || was.keyOf(old) !== reversal.made.keyOf(made))) continue;
      if (roleOf(was, { source: old, attribute: oldIndex }) === "describes" && was.memberCount(old, oldIndex)) continue;
      const [before, after] = [was.attribute(old, oldIndex), reversal.made.attribute(made, madeIndex)];
      if (!this.differs(before, after)) continue;
      const at = name === listing || isProperty(was, old) ? place : within(place, name);
      if (name !== "HasPropertySets" && reversal.covers(at) === "none") continue;
      const index = slots.get(name);
      if (index === undefined) {
        // The attribute can only come back with the class that has it.
        if (this.wins(at, null, this.show(was, before)) && old === target) this.giveOldClass(target);
        slots = slotsOf(draft.graph, target);
        continue;
      }
      const current = draft.graph.attribute(target, index);
      const declared = draft.graph.classOf(target)?.attributes[index];
      const unordered = declared !== undefined && isReferenceSet(declared.type);
      const report = (): boolean => {
        const [theirs, ours] = isProperty(was, old) ? [new Ref(target), new Ref(old)] : [current, before];
        return this.wins(at, this.show(reversal.now, theirs), this.show(was, ours));
      };
      const use = name === PARENT ? "parent" : unordered ? "unordered" : "ordered";
      const value = this.value([after, before, current], use, { id: at.id, path: at.path, report });
      if (unordered && Array.isArray(value) && Array.isArray(current) && current.length > WRITTEN_WHOLE) {
        writeMembers(draft, target, declared, refsIn(value));
      } else draft.set(target, index, value);
    }
  }

  /** What stands in place of `current` once the step from `old` to `made` is taken back. */
  protected mergeReferences(old: number, made: number, current: number, at: Place): number {
    const { reversal, restorer } = this;
    const { was, now, draft } = reversal;
    if (old === made && !isValue(was, old)) return current;
    const key = `${old} ${made} ${current}`;
    const known = this.results.get(key);
    if (known !== undefined) return known;
    const isWhole = reversal.covers(at) === "all";
    if (old !== made && isWhole && this.same(reversal.made, made, now, current)) return restorer.instance(old);
    if (this.same(was, old, reversal.made, made) || this.same(was, old, now, current)) return current;
    const keyword = was.keywordOf(old);
    const alike = keyword === reversal.made.keywordOf(made) && keyword === draft.graph.keywordOf(current);
    if (!alike && old === made && made === current && keyword !== reversal.made.keywordOf(made)) return current;
    if (!alike || !isValue(was, old)) {
      const lands = this.wins(at, this.show(now, new Ref(current)), this.show(was, new Ref(old)));
      return lands ? restorer.instance(old) : current;
    }
    const stays = old === made && made === current && !reversal.isPartial && this.isForAll(current);
    const target = stays ? current : this.own(current);
    this.results.set(key, target);
    if (stays && this.same(reversal.made, made, now, current)) restorer.reverting.add(old);
    if (stays || made === current || !now.has(made)) this.visited.add(made);
    const earlier = this.conflictCount;
    this.attributes(old, made, target, at);
    // The next user of the same value has conflicts of their own, which may be settled the other way.
    if (!stays && (reversal.isPartial || this.conflictCount > earlier)) this.results.delete(key);
    return target;
  }

  /** Takes out a member that the commit added. A set in which later work put properties stays, with only those. */
  private withdraw(made: number, current: number, at: Place): number | undefined {
    const { reversal } = this;
    const isUntouched = this.same(reversal.made, made, reversal.now, current) || this.isOthers(made, current);
    if (isUntouched && reversal.covers(at) === "all") return undefined;
    if (listingOf(reversal.made.classOf(made))) return this.relist([], propertyIdsOf(reversal.made, made), current, at);
    return this.wins(at, this.show(reversal.now, new Ref(current)), null) ? undefined : current;
  }

  /** Whether the commit only shared a member that was there before, so that later edits of it are not lost with it. */
  protected isOthers(made: number, current: number): boolean {
    return made === current && this.reversal.was.has(made);
  }

  /** A copy of an old set with only those of its properties that are covered. */
  private partOf(set: number, at: Place): number | undefined {
    const { was } = this.reversal;
    const listing = listingOf(was.classOf(set));
    if (!listing) return this.restorer.instance(set);
    const members = this.members([[], propertyIdsOf(was, set), []], at).map((id) => new Ref(id));
    return members.length > 0 ? this.restorer.copy(set, new Map([[listing.index, members]])) : undefined;
  }

  private relist(old: number[], made: number[], set: number, at: Place): number | undefined {
    const { draft } = this.reversal;
    const listing = listingOf(draft.graph.classOf(set));
    const target = this.own(set);
    const members = this.members([made, old, propertyIdsOf(draft.graph, target)], at).map((id) => new Ref(id));
    if (listing && members.length > 0) draft.set(target, listing.index, members);
    else draft.released.add(target);
    return members.length > 0 ? target : undefined;
  }

  private reclassify(id: number, place: Place, except: readonly string[]): void {
    const { was, made, now, content } = this.reversal;
    const [oldSlots, madeSlots] = [slotsOf(was, id), slotsOf(made, id)];
    let lands = true;
    for (const [name, index] of slotsOf(now, id)) {
      const madeIndex = madeSlots.get(name);
      if (oldSlots.has(name) || madeIndex === undefined) continue;
      if (content.ofAttribute(made, id, name, madeIndex) === content.ofAttribute(now, id, name, index)) continue;
      if (!this.wins(within(place, name), describe(now, now.attribute(id, index)), null)) lands = false;
    }
    this.attributes(id, id, id, place, except);
    if (lands) this.giveOldClass(id);
  }

  protected giveOldClass(id: number): void {
    const { restorer } = this;
    const { was, draft } = this.reversal;
    const [oldSlots, slots] = [slotsOf(was, id), slotsOf(draft.graph, id)];
    const args = [...was.args(id)];
    for (const [name, index] of oldSlots) {
      const kept = slots.get(name);
      args[index] = kept === undefined ? restorer.value(args[index] ?? null, name) : draft.graph.attribute(id, kept);
    }
    if (isEntity(was, id)) args[1] = draft.graph.attribute(id, 1);
    for (const released of refsIn([...draft.graph.args(id)])) draft.released.add(released);
    draft.graph.put(id, was.keywordOf(id) ?? "", args, isEntity(was, id) ? draft.graph.keyOf(id) : undefined);
  }

  /** The instance, or a copy of it where others have it too. */
  private own(id: number): number {
    const { draft } = this.reversal;
    if (isSet(draft.graph, id)) return ownersOfSet(draft.graph, id).length > 1 ? draft.copy(id) : id;
    return isUsed(draft.graph, id, 2) ? duplicate(draft, id) : id;
  }

  /** Whoever took up a value after the commit keeps it. */
  protected hasNewUser(id: number): boolean {
    const { made, draft } = this.reversal;
    const users = new Set([...made.referrers(id)].map(({ source }) => source));
    return edgesIn(draft.graph, id, "uses").some(
      ({ source }) => !users.has(source) && this.restorer.sourceOf(source) === undefined,
    );
  }

  private differs(old: Value, made: Value): boolean {
    return !sameValue(old, made) || refsIn(made).some((id) => this.reversal.changed.has(id));
  }

  protected same(graph: KeyedGraph, id: number, otherGraph: KeyedGraph, other: number): boolean {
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

  protected show(graph: KeyedGraph, value: Value): JsonValue {
    return shown(graph, graph === this.reversal.now ? this.asOfNow(value) : value);
  }
}
