import { Ref, refsIn, sameValue, type Value } from "#formats";
import type { Path } from "#protocol";
import type { Attribute } from "#schema";
import { isReferenceSet } from "../documents/layout.ts";
import { isA, isEntity } from "../graphs/keyed-graph.ts";
import { interleave, lineUp, mergeOrder, writeMembers } from "../merge/members.ts";
import { mapThree, NONE, type Outcome, outcomeOf, type Three } from "../merge/three-way.ts";
import { isProperty, traitsOf, type Use } from "../merge/traits.ts";
import { isRefList, ValueMerge, within } from "../merge/values.ts";
import type { Draft } from "../ops/draft.ts";
import { duplicate, edgesIn, isUsed } from "../ops/ownership.ts";
import { measureSlotsOf, ownUnitOf } from "../units/measures.ts";
import { isUnit } from "../units/units.ts";
import { align } from "./align.ts";
import type { ConflictPlace, FieldConflict } from "./conflicts.ts";
import type { Side, Sides } from "./side.ts";
import { Transfer } from "./transfer.ts";

/** Where a value is being merged. */
export interface Place {
  readonly subject: FieldConflict["subject"];
  readonly path: Path;
  /** Nothing else reaches what holds the value, so a resource that only it uses can be edited in place. */
  readonly exclusive: boolean;
}

export const refTo = (id: number): Ref | null => (id === NONE ? null : new Ref(id));

/** Numbers in different units do not merge: each goes with its unit, as one value. */
function ownUnits(side: Side, id: number): string {
  const ifcClass = side.graph.classOf(id);
  const units = (ifcClass ? measureSlotsOf(ifcClass) : []).map(({ attribute }) => ownUnitOf(side.graph, id, attribute));
  return units.map((unit) => unit && side.hash(unit)).join();
}

/** What three versions of a resource were merged into. */
interface MergedResource {
  id: number;
  /** The length of the path to where it was merged. */
  readonly depth: number;
  conflicts: FieldConflict[];
}

/** Merges the values of a file, whose numbers say nothing: entities match by token, and resources by content and name. */
export class FileMerge extends ValueMerge<Place> {
  readonly conflicts: FieldConflict[] = [];
  readonly transfer: Transfer;
  /** Entities of the base that one side deleted and that stay all the same. They count as added by the other. */
  readonly forgotten = new Set<number>();
  private readonly merged = new Map<string, MergedResource[]>();

  constructor(
    readonly sides: Sides,
    readonly draft: Draft,
    readonly fileWins: (place: ConflictPlace) => boolean,
  ) {
    super();
    this.transfer = new Transfer(sides, draft, (...ids) =>
      this.isRevised(ids)
        ? this.resource(ids, { subject: [sides.head, ids[2]], path: [], exclusive: false })
        : undefined,
    );
  }

  conflict({ subject, path }: ConflictPlace, values: Three<Value>): boolean {
    const fileWins = this.fileWins({ subject, path });
    this.conflicts.push({ subject, path, values, fileWins });
    return fileWins;
  }

  protected compare([old, filed, current]: Three<Value>, use: Use): Outcome {
    const { base, file, head } = this.sides;
    const [was, wanted] = [base.valueHash(this.known(old), use), file.valueHash(filed, use)];
    // Hashing the model's value may read all of an element's geometry.
    return was === wanted ? "stays" : outcomeOf([was, wanted, head.valueHash(current, use)]);
  }

  protected mergeInstances(ids: Three<number>, place: Place): number | undefined {
    return this.areVersions(ids) ? this.resource(ids, place) : undefined;
  }

  protected mergeLists(values: Three<Value>, use: Use, outcome: Outcome, place: Place): Ref[] | undefined {
    const [old, filed, current] = values;
    const both = outcome === "conflicts";
    if (!values.every(isRefList) || (!both && refsIn(filed).length === 0)) return undefined;
    return this.members(mapThree([this.known(old), filed, current], refsIn), use, both, place);
  }

  protected take([, filed, current]: Three<Value>, use: Use): Value {
    const value = this.transfer.value(filed);
    if (use === "parent" || !(filed instanceof Ref && current instanceof Ref)) return value;
    // A placement is found by its product, which here is the very one that gets another.
    const stale = sameValue(value, current) && isA(this.sides.head.graph, current.id, "IfcObjectPlacement");
    return stale ? new Ref(this.transfer.copy(filed.id)) : value;
  }

  /** A value of the base, without the members that count as added. */
  private known(old: Value): Value {
    return Array.isArray(old) ? old.filter((item) => !(item instanceof Ref && this.forgotten.has(item.id))) : old;
  }

  /** Edits the model's resource where that changes only what the file changed, and a copy of it elsewhere. */
  resource(ids: Three<number>, place: Place): number {
    const { draft, transfer, conflicts } = this;
    const { base, file, head } = this.sides;
    const [old, filed, current] = ids;
    const earlier = this.merged.get(ids.join()) ?? [];
    const here = ({ depth }: MergedResource, { path }: FieldConflict): ConflictPlace => ({
      subject: place.subject,
      path: [...place.path, ...path.slice(depth)],
    });
    // Two elements that share a resource may have its conflicts settled in different ways.
    const known = earlier.find((each) =>
      each.conflicts.every((met) => this.fileWins(here(each, met)) === met.fileWins),
    );
    if (known) {
      for (const met of known.conflicts) this.conflict(here(known, met), met.values);
      return known.id;
    }
    const untouched = old !== NONE && base.hash(old) === head.hash(current);
    const shared = untouched ? transfer.existing(filed) : undefined;
    if (shared !== undefined) return shared;
    const inPlace =
      earlier.length === 0 &&
      !transfer.reused.has(current) &&
      !transfer.edited.has(current) &&
      ((place.exclusive && !isUsed(head.graph, current, 2)) || this.isRevised(ids));
    if (!inPlace && untouched) return transfer.copy(filed);

    const result: MergedResource = { id: current, depth: place.path.length, conflicts: [] };
    this.merged.set(ids.join(), [...earlier, result]);
    if (inPlace) transfer.edited.add(current);
    if (inPlace && !transfer.numbers.has(filed)) transfer.numbers.set(filed, current);
    const first = conflicts.length;
    const changed = this.attributes(ids, { ...place, exclusive: inPlace });
    if (!inPlace) result.id = duplicate(draft, current);
    for (const [index, value] of changed) draft.set(result.id, index, value);
    this.attachments(ids, result.id, place);
    if (isProperty(file.graph, filed)) {
      // People think of a property as one value.
      if (conflicts.splice(first).length > 0) this.conflict(place, [refTo(old), refTo(filed), refTo(current)]);
    }
    result.conflicts = conflicts.slice(first);
    return result.id;
  }

  /** The attributes of the model's instance that get another value. All three are of one class. */
  attributes([old, filed, current]: Three<number>, place: Place): Map<number, Value> {
    const { base, file, head } = this.sides;
    const ifcClass = head.graph.classOf(current);
    const changed = new Map<number, Value>();
    const args = [base.graph.args(old), file.graph.args(filed), head.graph.args(current)];
    for (let index = 0; index < Math.max(args[1].length, args[2].length); index++) {
      const use = (ifcClass && traitsOf(ifcClass).uses[index]) ?? "ordered";
      if (use === "ignored" || use === "describes") continue;
      const attribute = ifcClass?.attributes[index];
      const values = [args[0][index] ?? null, args[1][index] ?? null, args[2][index] ?? null] as const;
      const value = this.value(values, use, within(place, attribute?.name ?? index));
      const emptied =
        attribute?.optional && Array.isArray(value) && value.length === 0 && refsIn([...values]).length > 0;
      if (value !== values[2]) changed.set(index, emptied ? null : value);
    }
    return changed;
  }

  /** Writes a set of entities as the members that it gains and loses, so that a large one costs little. */
  write(id: number, index: number, value: Value): void {
    const { draft } = this;
    const attribute: Attribute | undefined = draft.graph.classOf(id)?.attributes[index];
    const members = refsIn(value);
    if (!attribute || !isReferenceSet(attribute.type) || !isEntity(draft.graph, members[0] ?? NONE)) {
      draft.set(id, index, value);
      return;
    }
    writeMembers(draft, id, attribute, members);
  }

  /** Whether three resources are versions of one thing, and so merge by attribute. */
  private areVersions([old, filed, current]: Three<number>): boolean {
    const { base, file, head } = this.sides;
    // A unit is replaced and never edited, since a colleague's values may be in it.
    if (!file.graph.has(filed) || isEntity(file.graph, filed) || isUnit(file.graph, filed)) return false;
    if (base.hash(old) !== head.hash(current) && ownUnits(file, filed) !== ownUnits(head, current)) return false;
    const alike = (side: Side, id: number): boolean =>
      side.graph.keywordOf(id) === file.graph.keywordOf(filed) &&
      (!file.isLibrary(filed) || side.name(id) === file.name(filed));
    return alike(base, old) && alike(head, current);
  }

  /** Whether the file changed a library item itself, and did not just turn to another one. */
  private isRevised(ids: Three<number>): boolean {
    const { base, file } = this.sides;
    const [old, filed] = ids;
    if (!file.isLibrary(filed) || !this.areVersions(ids)) return false;
    return file.libraryItem(base.hash(old)) === NONE && base.libraryItem(file.hash(filed)) === NONE;
  }

  /** Undefined where the aggregate can only conflict as a whole. */
  private members([old, filed, current]: Three<number[]>, use: Use, both: boolean, place: Place): Ref[] | undefined {
    const { base, file, head } = this.sides;
    const { keys, row } = lineUp([base, file, head], [old, filed, current], align);
    const [oldKeys, fileKeys, headKeys] = keys;

    // Half of one side's geometry with half of the other's is a shape that no one drew.
    const nameless = (id: number): boolean => !isEntity(base.graph, id) && base.name(id) === undefined;
    if (both && oldKeys.some((key) => nameless(old[key]) && row(key).includes(NONE))) return undefined;
    const order = use === "unordered" ? [...new Set([...headKeys, ...fileKeys])] : mergeOrder(keys);
    if (!order && !this.conflict(place, [old.map(refTo), filed.map(refTo), current.map(refTo)])) {
      return current.map((id) => new Ref(id));
    }
    const exclusive = place.exclusive && new Set(current).size === current.length;
    return (order ?? interleave(fileKeys, headKeys)).flatMap((key, position) => {
      const ids = row(key);
      const [side, id] = ids[1] === NONE ? [head, ids[2]] : [file, ids[1]];
      const name = side.name(id);
      const step =
        name === undefined || side.graph.classOf(id)?.attribute("RepresentationIdentifier") ? position : name;
      const member = this.value(mapThree(ids, refTo), "ordered", { ...within(place, step), exclusive });
      return member instanceof Ref ? [member] : [];
    });
  }

  /** Merges the styles, layers and such on a resource. `target` is the model's, or a copy of it. */
  private attachments([old, filed, current]: Three<number>, target: number, place: Place): void {
    const { draft } = this;
    const { base, file, head } = this.sides;
    const edges = [base.attachments(old), file.attachments(filed), head.attachments(current)];
    const sides = [base, file, head];
    const kinds = new Set(edges.flatMap((list, at) => list.map(({ source }) => sides[at].graph.keywordOf(source))));
    for (const kind of kinds) {
      const ofKind = edges.map((list, at) => list.filter(({ source }) => sides[at].graph.keywordOf(source) === kind));
      const [was, wanted, is] = ofKind.map((list, at) => new Set(list.map(({ source }) => sides[at].hash(source))));
      const outcome = outcomeOf([was, wanted, is], (a, b) => a.size === b.size && [...a].every((hash) => b.has(hash)));
      if (outcome === "stays") continue;
      if (outcome === "conflicts") {
        const [a, b, c] = ofKind.map((list) => list.map(({ source }) => new Ref(source)));
        if (!this.conflict(within(place, file.graph.schema.findClass(kind ?? "")?.name ?? ""), [a, b, c])) continue;
      }
      const held = edgesIn(draft.graph, target, "describes");
      for (const edge of ofKind[1]) if (!is.has(file.hash(edge.source))) this.transfer.attach(edge, target);
      for (const { source, attribute } of held) {
        const original = draft.origins.get(source) ?? source;
        if (head.graph.keywordOf(original) !== kind || wanted.has(head.hash(original))) continue;
        const declared = draft.graph.classOf(source)?.attributes[attribute];
        const others = (draft.graph.memberCount(source, attribute) ?? 1) - 1;
        if (declared && others > 0) draft.removeMember(source, declared, target);
        else {
          draft.delete(source);
          this.transfer.forget(source);
        }
        draft.named.add(source);
      }
      for (const { source } of edgesIn(draft.graph, target, "describes")) draft.named.add(source);
    }
  }
}
