import { Ref, refsIn, sameValue, type Value } from "#formats";
import type { IfcClass, Schema } from "#schema";
import type { Edge } from "../graph.ts";
import { EdgeDelta } from "./edge-delta.ts";
import type { KeyedGraph } from "./keyed-graph.ts";
import { Multimap } from "./multimap.ts";

export interface Body {
  readonly keyword: string;
  readonly ifcClass: IfcClass | undefined;
  readonly args: readonly Value[];
  readonly key: string | undefined;
}

interface Members {
  readonly added: Set<number>;
  readonly removed: Set<number>;
  merged?: Value[];
}

/** What an overlay says of one instance. */
export interface Entry {
  /** Null when deleted; undefined when class and arguments are the parent's. */
  body: Body | null | undefined;
  /** Attributes that replace the parent's. An entry with a body has them in its `args`. */
  readonly values: Map<number, Value>;
  /** Applied on top of either, so that a change to a large set costs only its own size. */
  readonly members: Map<number, Members>;
  /** The exported text, until the next edit. */
  text?: Uint8Array;
}

/** A file may list a member twice, which only counting the members shows. That matters near a lower bound. */
const COUNT_EXACTLY = 8;

/** Edits on top of another graph, which must not change while this one is in use. */
export class Overlay implements KeyedGraph {
  readonly schema: Schema;
  readonly entries = new Map<number, Entry>();
  nextId: number;
  private readonly edges: EdgeDelta;
  private readonly byClass = new Multimap<IfcClass | undefined, number>();
  private readonly byGlobalId = new Multimap<string, number>();

  constructor(readonly parent: KeyedGraph) {
    this.schema = parent.schema;
    this.nextId = parent.nextId;
    this.edges = new EdgeDelta(parent);
  }

  has(id: number): boolean {
    const body = this.entries.get(id)?.body;
    return body === undefined ? this.parent.has(id) : body !== null;
  }

  classOf(id: number): IfcClass | undefined {
    const body = this.entries.get(id)?.body;
    return body === undefined ? this.parent.classOf(id) : body?.ifcClass;
  }

  keywordOf(id: number): string | undefined {
    const body = this.entries.get(id)?.body;
    return body === undefined ? this.parent.keywordOf(id) : body?.keyword;
  }

  keyOf(id: number): string {
    const body = this.entries.get(id)?.body;
    return body === undefined ? this.parent.keyOf(id) : (body?.key ?? `#${id}`);
  }

  importedKey(globalId: string): boolean {
    return this.parent.importedKey(globalId);
  }

  args(id: number): readonly Value[] {
    if (!this.entries.has(id)) return this.parent.args(id);
    return Array.from({ length: this.argCount(id) }, (_, index) => this.attribute(id, index));
  }

  argCount(id: number): number {
    const entry = this.entries.get(id);
    if (!entry) return this.parent.argCount(id);
    if (entry.body !== undefined) return entry.body?.args.length ?? 0;
    return Math.max(this.parent.argCount(id), Math.max(-1, ...entry.values.keys()) + 1);
  }

  attribute(id: number, index: number): Value {
    const entry = this.entries.get(id);
    if (!entry) return this.parent.attribute(id, index);
    const members = entry.members.get(index);
    if (!members) return this.beneathMembers(id, entry, index);
    members.merged ??= withMembers(this.beneathMembers(id, entry, index), members);
    return members.merged;
  }

  memberCount(id: number, index: number): number | undefined {
    const entry = this.entries.get(id);
    if (!entry) return this.parent.memberCount(id, index);
    const inherited = entry.body === undefined && !entry.values.has(index);
    const beneath = inherited ? this.parent.memberCount(id, index) : lengthOf(this.beneathMembers(id, entry, index));
    const members = entry.members.get(index);
    if (!members) return beneath;
    const count = (beneath ?? 0) + members.added.size - members.removed.size;
    return count > COUNT_EXACTLY ? count : lengthOf(this.attribute(id, index));
  }

  referrers(id: number): Iterable<Edge> {
    return this.edges.referrers(id);
  }

  referrerCount(id: number): number {
    return this.edges.count(id);
  }

  ids(): Iterable<number> {
    return this.entries.size === 0 ? this.parent.ids() : this.combine(this.parent.ids(), () => true);
  }

  idsOf(ifcClass: IfcClass): Iterable<number> {
    if (this.entries.size === 0) return this.parent.idsOf(ifcClass);
    return this.combine(this.parent.idsOf(ifcClass), (own) => own?.isA(ifcClass.name) === true);
  }

  withGlobalId(globalId: string): number[] {
    const candidates = new Set([...this.parent.withGlobalId(globalId), ...(this.byGlobalId.get(globalId) ?? [])]);
    return [...candidates].filter((id) => !this.entries.has(id) || this.attribute(id, 0) === globalId);
  }

  /** Creates an instance, or replaces its class and all its arguments. */
  put(id: number, keyword: string, args: readonly Value[], key: string | undefined): void {
    this.delete(id);
    const ifcClass = this.schema.findClass(keyword);
    this.entries.set(id, { body: { keyword, ifcClass, args, key }, values: new Map(), members: new Map() });
    this.nextId = Math.max(this.nextId, id + 1);
    this.byClass.add(ifcClass, id);
    for (const [index, value] of args.entries()) this.link(id, index, value);
  }

  delete(id: number): void {
    if (!this.has(id)) return;
    for (const [index, value] of this.args(id).entries()) this.unlink(id, index, value);
    this.byClass.delete(this.classOf(id), id);
    if (this.parent.has(id)) this.entries.set(id, { body: null, values: new Map(), members: new Map() });
    else this.entries.delete(id);
  }

  set(id: number, index: number, value: Value): void {
    this.unlink(id, index, this.attribute(id, index));
    const entry = this.edit(id);
    entry.members.delete(index);
    if (entry.body) {
      const args = [...entry.body.args];
      while (args.length < index) args.push(null);
      args[index] = value;
      entry.body = { ...entry.body, args };
    } else if (sameValue(value, this.parent.attribute(id, index))) entry.values.delete(index);
    else entry.values.set(index, value);
    this.link(id, index, value);
    this.dropIfIdle(id, entry);
  }

  /** The caller knows that the attribute is an aggregate, and that `member` is not in it. */
  addMember(id: number, index: number, member: number): void {
    this.editMembers(id, index, ({ added, removed }) => removed.delete(member) || added.add(member));
    this.edges.link(id, index, member);
  }

  /** The caller knows that `member` is in the aggregate. */
  removeMember(id: number, index: number, member: number): void {
    this.editMembers(id, index, ({ added, removed }) => added.delete(member) || removed.add(member));
    this.edges.unlink(id, index, member);
  }

  private editMembers(id: number, index: number, change: (members: Members) => unknown): void {
    const entry = this.edit(id);
    const members = entry.members.get(index) ?? { added: new Set(), removed: new Set() };
    change(members);
    members.merged = undefined;
    if (members.added.size + members.removed.size > 0) entry.members.set(index, members);
    else entry.members.delete(index);
    this.dropIfIdle(id, entry);
  }

  private edit(id: number): Entry {
    const entry: Entry = this.entries.get(id) ?? { body: undefined, values: new Map(), members: new Map() };
    entry.text = undefined;
    this.entries.set(id, entry);
    return entry;
  }

  private dropIfIdle(id: number, entry: Entry): void {
    if (entry.body === undefined && entry.values.size + entry.members.size === 0) this.entries.delete(id);
  }

  private beneathMembers(id: number, entry: Entry, index: number): Value {
    if (entry.body !== undefined) return entry.body?.args[index] ?? null;
    const own = entry.values.get(index);
    return own === undefined ? this.parent.attribute(id, index) : own;
  }

  private link(id: number, index: number, value: Value): void {
    if (index === 0 && typeof value === "string" && this.classOf(id)?.rooted) this.byGlobalId.add(value, id);
    for (const target of distinctRefs(value)) this.edges.link(id, index, target);
  }

  private unlink(id: number, index: number, value: Value): void {
    if (index === 0 && typeof value === "string") this.byGlobalId.delete(value, id);
    for (const target of distinctRefs(value)) this.edges.unlink(id, index, target);
  }

  private *combine(inherited: Iterable<number>, wanted: (ifcClass?: IfcClass) => boolean): Iterable<number> {
    for (const id of inherited) if (this.entries.get(id)?.body === undefined) yield id;
    for (const [ifcClass, ids] of this.byClass.entries()) if (wanted(ifcClass)) yield* ids;
  }
}

const lengthOf = (value: Value): number | undefined => (Array.isArray(value) ? value.length : undefined);

function distinctRefs(value: Value): Iterable<number> {
  const ids = refsIn(value);
  return ids.length > 1 ? new Set(ids) : ids;
}

function withMembers(value: Value, { added, removed }: Members): Value[] {
  const kept = Array.isArray(value) ? value.filter((item) => !(item instanceof Ref && removed.has(item.id))) : [];
  for (const id of added) kept.push(new Ref(id));
  return kept;
}
