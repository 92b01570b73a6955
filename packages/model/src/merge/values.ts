import { Ref, refsIn, type Value } from "#formats";
import type { Path } from "#protocol";
import type { Attribute } from "#schema";
import { isReferenceSet } from "../documents/layout.ts";
import { isA, isEntity } from "../graphs/keyed-graph.ts";
import { memberDelta } from "../graphs/writes.ts";
import type { Draft } from "../ops/draft.ts";
import { duplicate, edgesIn, isUsed } from "../ops/ownership.ts";
import { measureSlotsOf, ownUnitOf } from "../units/measures.ts";
import { isUnit } from "../units/units.ts";
import { align, interleave, mergeOrder } from "./align.ts";
import type { Clash } from "./clashes.ts";
import { NONE, type Side, type Sides } from "./side.ts";
import { traitsOf, type Use } from "./traits.ts";
import { Transfer } from "./transfer.ts";

/** In the base, the file and the model. */
export type Three<T> = readonly [T, T, T];

/** Where a value is being merged. */
export interface Place {
  readonly subject: Clash["subject"];
  readonly path: Path;
  /** Nothing else reaches what holds the value, so a resource that only it uses can be edited in place. */
  readonly exclusive: boolean;
}

const isRefList = (value: Value): boolean =>
  value === null || (Array.isArray(value) && value.every((item) => item instanceof Ref));
export const refTo = (id: number): Ref | null => (id === NONE ? null : new Ref(id));
const within = (place: Place, step: string | number): Place => ({ ...place, path: [...place.path, step] });

/** Numbers in different units do not merge: each goes with its unit, as one value. */
function ownUnits(side: Side, id: number): string {
  const ifcClass = side.graph.classOf(id);
  const units = (ifcClass ? measureSlotsOf(ifcClass) : []).map(({ attribute }) => ownUnitOf(side.graph, id, attribute));
  return units.map((unit) => unit && side.hash(unit)).join();
}

/** The three-way merge of values, and of the resources that they reach. Results are in the draft's numbers. */
export class ValueMerge {
  readonly clashes: Clash[] = [];
  readonly transfer: Transfer;
  /** Entities of the base that one side deleted and that stay all the same. They count as added by the other. */
  readonly forgotten = new Set<number>();
  private readonly merged = new Map<string, { id: number; depth: number; clashes: Clash[] }>();

  constructor(
    readonly sides: Sides,
    readonly draft: Draft,
    readonly fileWins: boolean,
  ) {
    this.transfer = new Transfer(sides, draft, (...ids) =>
      this.isRevised(ids)
        ? this.resource(ids, { subject: [sides.head, ids[2]], path: [], exclusive: false })
        : undefined,
    );
  }

  /** Records a clash, and says whether the file's value stands. */
  clash({ subject, path }: Pick<Place, "subject" | "path">, values: Three<Value>): boolean {
    this.clashes.push({ subject, path, values });
    return this.fileWins;
  }

  value(values: Three<Value>, use: Use, place: Place): Value {
    const { base, file, head } = this.sides;
    const [old, filed, current] = values;
    const known = Array.isArray(old)
      ? old.filter((item) => !(item instanceof Ref && this.forgotten.has(item.id)))
      : old;
    const [was, wanted, is] = [base.valueHash(known, use), file.valueHash(filed, use), head.valueHash(current, use)];
    if (wanted === was || wanted === is) return current;
    if (use !== "parent" && filed instanceof Ref && current instanceof Ref) {
      const ids = [old instanceof Ref ? old.id : NONE, filed.id, current.id] as const;
      if (this.areVersions(ids)) return new Ref(this.resource(ids, place));
      if (was !== is && !this.clash(place, values)) return current;
      const id = this.transfer.instance(filed.id);
      // A placement is found by its product, which here is the very one that gets another.
      const stale = id === current.id && isA(head.graph, id, "IfcObjectPlacement");
      return new Ref(stale ? this.transfer.copy(filed.id) : id);
    }
    if (values.every(isRefList) && (was !== is || refsIn(filed).length > 0)) {
      const members = this.members([refsIn(known), refsIn(filed), refsIn(current)], use, was !== is, place);
      if (members) return members;
    }
    return was === is || this.clash(place, values) ? this.transfer.value(filed) : current;
  }

  /** Edits the model's resource where that changes only what the file changed, and a copy of it elsewhere. */
  resource(ids: Three<number>, place: Place): number {
    const { draft, transfer, clashes } = this;
    const { base, file, head } = this.sides;
    const [old, filed, current] = ids;
    const known = this.merged.get(ids.join());
    if (known) {
      for (const { path, values } of known.clashes) {
        this.clash({ subject: place.subject, path: [...place.path, ...path.slice(known.depth)] }, values);
      }
      return known.id;
    }
    const untouched = old !== NONE && base.hash(old) === head.hash(current);
    const shared = untouched ? transfer.existing(filed) : undefined;
    if (shared !== undefined) return shared;
    const inPlace =
      !transfer.reused.has(current) &&
      !transfer.edited.has(current) &&
      ((place.exclusive && !isUsed(head.graph, current, 2)) || this.isRevised(ids));
    if (!inPlace && untouched) return transfer.copy(filed);

    const result = { id: current, depth: place.path.length, clashes: [] as Clash[] };
    this.merged.set(ids.join(), result);
    if (inPlace) transfer.edited.add(current);
    if (inPlace && !transfer.numbers.has(filed)) transfer.numbers.set(filed, current);
    const first = clashes.length;
    const changed = this.attributes(ids, { ...place, exclusive: inPlace });
    if (!inPlace) result.id = duplicate(draft, current);
    for (const [index, value] of changed) draft.set(result.id, index, value);
    this.attachments(ids, result.id, place);
    if (isA(file.graph, filed, "IfcProperty") || isA(file.graph, filed, "IfcPhysicalQuantity")) {
      // People think of a property as one value.
      if (clashes.splice(first).length > 0) this.clash(place, [refTo(old), refTo(filed), refTo(current)]);
    }
    result.clashes = clashes.slice(first);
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
    const { added, removed } = memberDelta(refsIn(draft.graph.attribute(id, index)), members);
    for (const member of added) draft.addMember(id, attribute, member);
    for (const member of removed) draft.removeMember(id, attribute, member);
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

  /** Undefined where the aggregate can only clash as a whole. */
  private members([old, filed, current]: Three<number[]>, use: Use, both: boolean, place: Place): Ref[] | undefined {
    const { base, file, head } = this.sides;
    // A member's key is its position in the base, or else one past those.
    const oldKeys = old.map((_, at) => at);
    const fileKeys = align(file, filed, base, old).map((key, at) => (key === NONE ? old.length + at : key));
    const headKeys = align(head, current, base, old);
    const fresh = fileKeys.filter((key) => key >= old.length);
    const unknown = [...headKeys.keys()].filter((at) => headKeys[at] === NONE);
    const freshIds = fresh.map((key) => filed[key - old.length]);
    const twins = align(
      head,
      unknown.map((at) => current[at]),
      file,
      freshIds,
      false,
    );
    for (const [n, at] of unknown.entries()) headKeys[at] = fresh[twins[n]] ?? old.length + filed.length + at;
    const inFile = new Map(fileKeys.map((key, at) => [key, filed[at]]));
    const inHead = new Map(headKeys.map((key, at) => [key, current[at]]));

    // Half of one side's geometry with half of the other's is a shape that no one drew.
    const nameless = (id: number): boolean => !isEntity(base.graph, id) && base.name(id) === undefined;
    if (both && oldKeys.some((key) => nameless(old[key]) && !(inFile.has(key) && inHead.has(key)))) return undefined;
    const order =
      use === "unordered" ? [...new Set([...headKeys, ...fileKeys])] : mergeOrder(oldKeys, fileKeys, headKeys);
    if (!order && !this.clash(place, [old.map(refTo), filed.map(refTo), current.map(refTo)])) {
      return current.map((id) => new Ref(id));
    }
    const exclusive = place.exclusive && new Set(current).size === current.length;
    return (order ?? interleave(fileKeys, headKeys)).flatMap((key, position) => {
      const ids = [old[key] ?? NONE, inFile.get(key) ?? NONE, inHead.get(key) ?? NONE] as const;
      const [side, id] = ids[1] === NONE ? [head, ids[2]] : [file, ids[1]];
      const name = side.name(id);
      const step =
        name === undefined || side.graph.classOf(id)?.attribute("RepresentationIdentifier") ? position : name;
      const values = [refTo(ids[0]), refTo(ids[1]), refTo(ids[2])] as const;
      const member = this.value(values, "ordered", { ...within(place, step), exclusive });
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
      const differ = (a: Set<number>, b: Set<number>): boolean =>
        a.size !== b.size || [...a].some((hash) => !b.has(hash));
      if (!differ(was, wanted) || !differ(is, wanted)) continue;
      if (differ(was, is)) {
        const [a, b, c] = ofKind.map((list) => list.map(({ source }) => new Ref(source)));
        if (!this.clash(within(place, file.graph.schema.findClass(kind ?? "")?.name ?? ""), [a, b, c])) continue;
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
