import { Ref, refsIn, sameValue, type Value } from "#formats";
import type { IfcClass, Schema } from "#schema";
import type { Edge } from "../graph.ts";
import { Body } from "./body.ts";
import { EdgeDelta } from "./edge-delta.ts";
import { IdGroups } from "./id-groups.ts";
import { IdMap } from "./id-map.ts";
import { type KeyedGraph, NO_KEYS } from "./keyed-graph.ts";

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
  values: ReadonlyMap<number, Value>;
  /** Applied on top of either, so that a change to a large set costs only its own size. */
  members: ReadonlyMap<number, Members>;
  /** The exported text, until the next edit. */
  text?: Uint8Array;
}

/** Most entries have no values or members of their own, so these maps are shared, and replaced on each change. */
const NONE: ReadonlyMap<number, never> = new Map<number, never>();
const entryOf = (body: Entry["body"]): Entry => ({ body, values: NONE, members: NONE, text: undefined });
const DELETED = entryOf(null);
const NO_ARGS: readonly Value[] = [];

/** A file may list a member twice, which only counting the members shows. That matters near a lower bound. */
const COUNT_EXACTLY = 8;

/** Edits on top of another graph, which must not change while this one is in use. */
export class Overlay implements KeyedGraph {
  readonly schema: Schema;
  nextId: number;
  private readonly byId = new IdMap<Entry>();
  private readonly edges: EdgeDelta;
  private readonly byClass = new IdGroups<IfcClass | undefined>();
  /** Nearly every GlobalId has one holder, which then needs no set. */
  private readonly byGlobalId = new Map<string, number | Set<number>>();
  /** It only grows, so each is checked before use. */
  private readonly byFormerKey = new Map<string, readonly number[]>();

  constructor(readonly parent: KeyedGraph) {
    this.schema = parent.schema;
    this.nextId = parent.nextId;
    this.edges = new EdgeDelta(parent, (id) => this.byId.get(id)?.body === null);
  }

  /** In the order of their first edits. */
  get entries(): ReadonlyMap<number, Entry> {
    return this.byId;
  }

  has(id: number): boolean {
    const body = this.byId.get(id)?.body;
    return body === undefined ? this.parent.has(id) : body !== null;
  }

  classOf(id: number): IfcClass | undefined {
    const body = this.byId.get(id)?.body;
    return body === undefined ? this.parent.classOf(id) : body?.ifcClass;
  }

  keywordOf(id: number): string | undefined {
    const body = this.byId.get(id)?.body;
    return body === undefined ? this.parent.keywordOf(id) : body?.keyword;
  }

  keyOf(id: number): string {
    const body = this.byId.get(id)?.body;
    return body === undefined ? this.parent.keyOf(id) : (body?.key ?? `#${id}`);
  }

  importedKey(globalId: string): boolean {
    return this.parent.importedKey(globalId);
  }

  formerKeys(id: number): readonly string[] {
    const body = this.byId.get(id)?.body;
    return body === undefined ? this.parent.formerKeys(id) : (body?.formerKeys ?? NO_KEYS);
  }

  withFormerKey(key: string): readonly number[] {
    const candidates = new Set([...this.parent.withFormerKey(key), ...(this.byFormerKey.get(key) ?? NO_IDS)]);
    return [...candidates].filter((id) => this.formerKeys(id).includes(key));
  }

  args(id: number): readonly Value[] {
    const entry = this.byId.get(id);
    if (!entry) return this.parent.args(id);
    if (entry.body && entry.members.size === 0) return entry.body.args;
    const args: Value[] = [];
    for (let index = 0, count = this.argCount(id); index < count; index++) args.push(this.attribute(id, index));
    return args;
  }

  argCount(id: number): number {
    const entry = this.byId.get(id);
    if (!entry) return this.parent.argCount(id);
    if (entry.body !== undefined) return entry.body?.args.length ?? 0;
    let count = this.parent.argCount(id);
    for (const index of entry.values.keys()) count = Math.max(count, index + 1);
    return count;
  }

  attribute(id: number, index: number): Value {
    const entry = this.byId.get(id);
    if (!entry) return this.parent.attribute(id, index);
    const members = entry.members === NONE ? undefined : entry.members.get(index);
    if (!members) return this.beneathMembers(id, entry, index);
    members.merged ??= withMembers(this.beneathMembers(id, entry, index), members);
    return members.merged;
  }

  memberCount(id: number, index: number): number | undefined {
    const entry = this.byId.get(id);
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
    return this.byId.size === 0 ? this.parent.ids() : this.combine(this.parent.ids(), () => true);
  }

  idsOf(ifcClass: IfcClass): Iterable<number> {
    if (this.byId.size === 0) return this.parent.idsOf(ifcClass);
    return this.combine(this.parent.idsOf(ifcClass), (own) => own?.isA(ifcClass.name) === true);
  }

  withGlobalId(globalId: string): number[] {
    const inherited = this.parent.withGlobalId(globalId);
    const own = this.byGlobalId.get(globalId);
    const added = typeof own === "number" ? [own] : [...(own ?? [])];
    const candidates =
      inherited.length === 0 ? added : added.length === 0 ? inherited : [...new Set([...inherited, ...added])];
    return candidates.filter((id) => !this.byId.get(id) || this.attribute(id, 0) === globalId);
  }

  /**
   * Creates an instance, or replaces its class and all its arguments. `written` is their text, to keep in their place.
   * Unless `formerKeys` are given, an entity keeps those that it has, and the key that it gives up joins them.
   */
  put(
    id: number,
    keyword: string,
    args: readonly Value[],
    key: string | undefined,
    written?: string,
    formerKeys = this.keysLeftBy(id, key),
  ): void {
    let inherited = NO_ARGS;
    if (this.byId.get(id)?.body === null) {
      inherited = this.parent.args(id);
      this.countDeleted(inherited, -1);
    } else if (this.has(id)) {
      this.withdraw(id);
      if (!this.parent.has(id)) this.byId.delete(id);
    }
    const ifcClass = this.schema.findClass(keyword);
    this.byId.set(id, entryOf(new Body(keyword, ifcClass, written ?? args, key, formerKeys)));
    for (const former of formerKeys) {
      const holders = this.byFormerKey.get(former) ?? NO_IDS;
      if (!holders.includes(id)) this.byFormerKey.set(former, [...holders, id]);
    }
    this.nextId = Math.max(this.nextId, id + 1);
    this.byClass.add(ifcClass, id);
    // An instance that comes back as the parent has it gains and loses no reference.
    if (inherited.length > 0 && sameValue(inherited as Value[], args as Value[])) {
      this.listGlobalId(id, args[0]);
      return;
    }
    this.unlinkAll(id, inherited);
    for (let index = 0; index < args.length; index++) this.link(id, index, args[index]);
  }

  delete(id: number): void {
    if (!this.has(id)) return;
    const edited = this.byId.get(id) !== undefined;
    if (edited) this.withdraw(id);
    if (!this.parent.has(id)) {
      this.byId.delete(id);
      return;
    }
    const inherited = this.parent.args(id);
    // The parent's references are all counted as deleted, so none of them may be listed as lost too.
    for (let index = 0; edited && index < inherited.length; index++) {
      for (const target of distinctRefs(inherited[index])) this.edges.link(id, index, target);
    }
    this.countDeleted(inherited, 1);
    this.byId.set(id, DELETED);
  }

  set(id: number, index: number, value: Value): void {
    this.unlink(id, index, this.attribute(id, index));
    const entry = this.edit(id);
    entry.members = withEntry(entry.members, index, undefined);
    if (entry.body) {
      const args = [...entry.body.args];
      while (args.length < index) args.push(null);
      args[index] = value;
      const { keyword, ifcClass, key, formerKeys } = entry.body;
      entry.body = new Body(keyword, ifcClass, args, key, formerKeys);
    } else {
      const own = sameValue(value, this.parent.attribute(id, index)) ? undefined : value;
      entry.values = withEntry(entry.values, index, own);
    }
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

  private keysLeftBy(id: number, key: string | undefined): readonly string[] {
    if (key === undefined || !this.classOf(id)?.rooted) return NO_KEYS;
    const [former, current] = [this.formerKeys(id), this.keyOf(id)];
    return current === key ? former : [...former.filter((each) => each !== key), current];
  }

  private editMembers(id: number, index: number, change: (members: Members) => unknown): void {
    const entry = this.edit(id);
    const members = entry.members.get(index) ?? { added: new Set(), removed: new Set() };
    change(members);
    members.merged = undefined;
    const kept = members.added.size + members.removed.size > 0 ? members : undefined;
    entry.members = withEntry(entry.members, index, kept);
    this.dropIfIdle(id, entry);
  }

  private edit(id: number): Entry {
    const known = this.byId.get(id);
    const entry = known && known !== DELETED ? known : entryOf(known?.body);
    entry.text = undefined;
    if (entry !== known) this.byId.set(id, entry);
    return entry;
  }

  /** Takes an instance out of every index. */
  private withdraw(id: number): void {
    this.unlinkAll(id, this.args(id));
    this.byClass.delete(this.classOf(id), id);
  }

  private unlinkAll(id: number, args: readonly Value[]): void {
    for (let index = 0; index < args.length; index++) this.unlink(id, index, args[index]);
  }

  private countDeleted(args: readonly Value[], change: 1 | -1): void {
    for (const value of args) {
      if (value instanceof Ref) this.edges.countDeleted(value.id, change);
      else for (const target of distinctRefs(value)) this.edges.countDeleted(target, change);
    }
  }

  private dropIfIdle(id: number, entry: Entry): void {
    if (entry.body === undefined && entry.values.size + entry.members.size === 0) this.byId.delete(id);
  }

  private beneathMembers(id: number, entry: Entry, index: number): Value {
    if (entry.body !== undefined) return entry.body?.args[index] ?? null;
    const own = entry.values.get(index);
    return own === undefined ? this.parent.attribute(id, index) : own;
  }

  private link(id: number, index: number, value: Value): void {
    if (index === 0) this.listGlobalId(id, value);
    if (value instanceof Ref) this.edges.link(id, index, value.id);
    else for (const target of distinctRefs(value)) this.edges.link(id, index, target);
  }

  private listGlobalId(id: number, value: Value): void {
    if (typeof value !== "string" || !this.classOf(id)?.rooted) return;
    const holders = this.byGlobalId.get(value);
    if (typeof holders === "object") holders.add(id);
    else this.byGlobalId.set(value, holders === undefined ? id : new Set([holders, id]));
  }

  private unlink(id: number, index: number, value: Value): void {
    if (index === 0 && typeof value === "string") {
      const holders = this.byGlobalId.get(value);
      const wasLast = typeof holders === "object" ? holders.delete(id) && holders.size === 0 : holders === id;
      if (wasLast) this.byGlobalId.delete(value);
    }
    for (const target of distinctRefs(value)) this.edges.unlink(id, index, target);
  }

  private *combine(inherited: Iterable<number>, wanted: (ifcClass?: IfcClass) => boolean): Iterable<number> {
    for (const id of inherited) if (this.byId.get(id)?.body === undefined) yield id;
    yield* this.byClass.under(wanted);
  }
}

/** The same graph, for as long as it does not change, without the overlays on top that hold nothing and slow each read. */
export function withoutEmptyOverlays(graph: KeyedGraph): KeyedGraph {
  const isEmpty = graph instanceof Overlay && graph.entries.size === 0 && graph.nextId === graph.parent.nextId;
  return isEmpty ? withoutEmptyOverlays(graph.parent) : graph;
}

const lengthOf = (value: Value): number | undefined => (Array.isArray(value) ? value.length : undefined);

/** Undefined leaves the index out. */
function withEntry<V>(map: ReadonlyMap<number, V>, index: number, value: V | undefined): ReadonlyMap<number, V> {
  if (value === undefined ? !map.has(index) : Object.is(map.get(index), value)) return map;
  const changed = map.size > 0 ? new Map(map) : new Map<number, V>();
  if (value === undefined) changed.delete(index);
  else changed.set(index, value);
  return changed;
}

const NO_IDS: readonly number[] = [];
/** Up to this many, comparing each pair costs less than a set. */
const FEW_REFS = 16;

const isReal = (value: Value): boolean => typeof value === "number";

function distinctRefs(value: Value): readonly number[] {
  if (typeof value !== "object" || value === null) return NO_IDS;
  if (value instanceof Ref) return [value.id];
  if (Array.isArray(value) && value.every(isReal)) return NO_IDS;
  const ids = refsIn(value);
  return ids.length <= FEW_REFS && ids.every((id, at) => ids.indexOf(id) === at) ? ids : [...new Set(ids)];
}

function withMembers(value: Value, { added, removed }: Members): Value[] {
  const kept = Array.isArray(value) ? value.filter((item) => !(item instanceof Ref && removed.has(item.id))) : [];
  for (const id of added) kept.push(new Ref(id));
  return kept;
}
