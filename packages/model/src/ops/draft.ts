import { DERIVED, forEachRef, Ref, refsIn, sameValue, type Value } from "#formats";
import { say } from "#messages/edits";
import type { Attribute, IfcClass } from "#schema";
import { isGlobalId, newGlobalId, ownKey } from "../global-id.ts";
import { IdSet } from "../graphs/id-set.ts";
import { isA, type KeyedGraph, labelOf, resolveKey } from "../graphs/keyed-graph.ts";
import { Overlay, withoutEmptyOverlays } from "../graphs/overlay.ts";
import { OpRefusal, UnknownKey } from "./refusal.ts";

/** A commit in the making: a trial overlay, and what the ops meant by their edits to it. */
export class Draft {
  readonly before: KeyedGraph;
  readonly graph: Overlay;
  /** The original of each copy. */
  readonly origins = new Map<number, number>();
  /** The instances that the ops named, in their order. */
  readonly named = new Set<number>();
  /** Those that have a move op of their own, and so are not taken along by another's. */
  readonly moving = new Set<number>();
  /** The attributes to which an op gave a value by name, which no later op derives anew. */
  readonly stated = new Map<number, Set<string>>();
  /** Instances that lost a reference, and may be unused now. */
  readonly released = new IdSet();
  /** Those on which an op replaced a whole aggregate, which can conflict where adding a member cannot. */
  readonly replacedWhole = new Set<number>();

  constructor(
    before: KeyedGraph,
    private readonly random: (bytes: number) => Uint8Array,
  ) {
    this.before = withoutEmptyOverlays(before);
    this.graph = new Overlay(this.before);
  }

  find(key: string | { ref: string }): number {
    const text = typeof key === "string" ? key : key.ref;
    const id = resolveKey(this.graph, text);
    if (id === undefined) throw new UnknownKey(text);
    return id;
  }

  label(id: number): string {
    return labelOf(this.graph, id);
  }

  /** Refuses unless the instance is of class `type`. `lack` ends the sentence that says so. */
  require(id: number, type: string, lack: string): void {
    if (!isA(this.graph, id, type)) throw new OpRefusal("WrongClass", `${this.label(id)} ${lack}`, id);
  }

  classNamed(name: string): IfcClass {
    const ifcClass = this.graph.schema.findClass(name);
    if (!ifcClass) throw new OpRefusal("UnknownClass", say("noSuchClass", { schema: this.graph.schema.name, name }));
    return ifcClass;
  }

  attributeOf(id: number, name: string): Attribute {
    const ifcClass = this.graph.classOf(id);
    if (ifcClass) return attributeNamed(ifcClass, name, id);
    const schema = this.graph.schema.name;
    throw new OpRefusal("UnknownClass", say("classless", { entity: this.label(id), schema, name }), id);
  }

  create(type: string, values: Readonly<Record<string, Value>>): number {
    const ifcClass = this.classNamed(type);
    const args = ifcClass.attributes.map(({ name, derived }) => (derived ? DERIVED : (values[name] ?? null)));
    if (ifcClass.rooted) args[0] ??= newGlobalId(this.random);
    return this.insert(ifcClass.keyword, args);
  }

  /** A copy of an entity is a new entity. */
  copy(original: number, replacements: ReadonlyMap<number, Value> = new Map()): number {
    const args = this.graph.args(original).map((value, index) => replacements.get(index) ?? value);
    if (this.graph.classOf(original)?.rooted) args.splice(0, 2, newGlobalId(this.random), null);
    const id = this.insert(this.graph.keywordOf(original) ?? "", args);
    const origin = this.origins.get(original) ?? original;
    if (this.before.has(origin)) this.origins.set(id, origin);
    return id;
  }

  set(id: number, index: number, value: Value): void {
    const old = this.graph.attribute(id, index);
    if (sameValue(old, value)) return;
    this.release(old);
    this.graph.set(id, index, value);
  }

  replace(id: number, ifcClass: IfcClass, args: readonly Value[]): void {
    this.release([...this.graph.args(id)]);
    this.graph.put(id, ifcClass.keyword, args, this.graph.keyOf(id));
  }

  delete(id: number): void {
    for (const value of this.graph.args(id)) this.release(value);
    this.graph.delete(id);
    this.origins.delete(id);
  }

  /** Looks from the side that has fewer references. */
  holds(id: number, index: number, member: number): boolean {
    const { graph } = this;
    const isListed = (): boolean => refsIn(graph.attribute(id, index)).includes(member);
    if ((graph.memberCount(id, index) ?? 0) <= graph.referrerCount(member)) return isListed();
    for (const edge of graph.referrers(member)) if (edge.source === id && edge.attribute === index) return true;
    // A reference that dangled in the imported file is in no index.
    return !graph.has(member) && isListed();
  }

  addMember(id: number, { index }: Attribute, member: number): void {
    if (this.holds(id, index, member)) return;
    if (this.graph.memberCount(id, index) !== undefined) this.graph.addMember(id, index, member);
    else
      this.set(
        id,
        index,
        [...refsIn(this.graph.attribute(id, index)), member].map((target) => new Ref(target)),
      );
  }

  /** An optional aggregate that loses its last member becomes null. */
  removeMember(id: number, { index, optional }: Attribute, member: number): void {
    if (!this.holds(id, index, member)) return;
    this.released.add(member);
    if (this.graph.memberCount(id, index) === undefined) this.set(id, index, []);
    else this.graph.removeMember(id, index, member);
    if (optional && this.graph.memberCount(id, index) === 0) this.set(id, index, null);
  }

  private insert(keyword: string, args: readonly Value[]): number {
    const id = this.graph.nextId;
    const [globalId] = args;
    const usable = isGlobalId(globalId) && this.graph.withGlobalId(globalId).length === 0;
    const rooted = this.graph.schema.findClass(keyword)?.rooted;
    this.graph.put(id, keyword, args, rooted ? (usable ? globalId : ownKey(id)) : undefined);
    return id;
  }

  private release(value: Value): void {
    if (value instanceof Ref) this.released.add(value.id);
    else if (typeof value === "object" && value !== null) forEachRef(value, (id) => this.released.add(id));
  }
}

/** An attribute that an op may write. */
export function attributeNamed(ifcClass: IfcClass, name: string, instance?: number): Attribute {
  const attribute = ifcClass.attribute(name);
  if (attribute?.derived) {
    throw new OpRefusal("DerivedAttribute", say("derived", { name: ifcClass.name, attribute: name }), instance);
  }
  if (attribute && name === "OwnerHistory") {
    throw new OpRefusal("OwnerHistory", say("ownerHistoryStamped"), instance);
  }
  if (attribute) return attribute;
  const names = ifcClass.attributes.map((known) => known.name).join(", ");
  throw new OpRefusal(
    "UnknownAttribute",
    say("noSuchAttribute", { name: ifcClass.name, attribute: name, names }),
    instance,
  );
}
