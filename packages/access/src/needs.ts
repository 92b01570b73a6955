import { refsIn } from "#formats";
import {
  AGGREGATION,
  type Attempt,
  CLASSIFYING,
  type Graph,
  HOSTING,
  isA,
  isEntity,
  isSpatial,
  membersOf,
  nameOf,
  ownersOfSet,
  ownSetsOf,
  PROPERTIES,
  propertyIdsOf,
  type RelationshipKind,
  referredBy,
  resolveKey,
  systemOf,
  type Touch,
  TYPING,
} from "#model";
import type { Field, FieldPattern } from "#protocol";
import { FIELD_OF_KIND, own, QUERY_NAMES } from "./field-names.ts";
import { usersOfResources } from "./resource-users.ts";
import { SetDifferences } from "./set-differences.ts";

/** A right that a commit needs. */
export interface Need {
  readonly id: number;
  /** Without one, the entity as a whole. */
  readonly field?: FieldPattern;
  /** No grant short of the whole model reaches it. */
  readonly modelWide?: boolean;
}

const KINDS = [PROPERTIES, ...FIELD_OF_KIND.keys()];
/** GlobalId, OwnerHistory, Name and Description come before what a relationship ties. */
const FIRST_END = 4;

const isSet = (graph: Graph, id: number): boolean => isA(graph, id, "IfcPropertySetDefinition");

/**
 * The rights that a commit needs. It starts from the instances that were written, so that none goes unaccounted for,
 * and adds what elements show through their type, whole or opening.
 */
export const needsOf = (attempt: Attempt): Need[] => new Needs(attempt).all;

class Needs {
  readonly all: Need[] = [];
  /** By their owner: how many more or fewer times it has each set. */
  private readonly given = new Map<number, Map<number, number>>();
  private readonly sets = new Set<number>();

  constructor(private readonly attempt: Attempt) {
    const { before, after, touched, subjects, merged } = attempt;
    const { edges, altered, stray } = usersOfResources(attempt);
    if (stray !== undefined) this.all.push({ id: stray, modelWide: true });
    touched.forEach((touch, id) => {
      if (isEntity(before, id) || isEntity(after, id)) this.entity(id, touch);
    });
    for (const { source, attribute } of edges) if (this.stays(source)) this.attribute(source, attribute);
    for (const [id, names] of merged ?? []) {
      if (this.isElement(id)) for (const name of names) if (name !== "HasPropertySets") this.need(id, own(name));
      if (!this.isElement(id) && !touched.has(id) && names.size > 0) this.all.push({ id, modelWide: true });
    }
    this.properties(new SetDifferences(attempt, altered));
    for (const { id, fields } of subjects) {
      if (!this.stays(id)) continue;
      const isElement = this.isElement(id);
      for (const field of fields)
        if (isElement || (field.path.length === 1 && field.path[0] === "lock")) this.shown(id, field);
    }
  }

  private stays(id: number): boolean {
    return this.attempt.before.has(id) && this.attempt.after.has(id);
  }

  private graphOf(id: number): Graph {
    return this.attempt.after.has(id) ? this.attempt.after : this.attempt.before;
  }

  private isElement(id: number): boolean {
    return isA(this.graphOf(id), id, "IfcObjectDefinition");
  }

  /** What comes or goes is judged once, as a whole. */
  private need(id: number, field?: FieldPattern): void {
    if (this.stays(id)) this.all.push(this.isElement(id) ? { id, field } : { id, modelWide: true });
  }

  private entity(id: number, touch: Touch): void {
    const { before, after } = this.attempt;
    const graph = this.graphOf(id);
    if (touch.kind === "replaced") {
      if (isA(before, id, "IfcObjectDefinition") && this.isElement(id)) this.reclassified(id);
      else this.all.push({ id, modelWide: true });
    } else if (isSet(graph, id)) this.sets.add(id);
    else if (isA(graph, id, "IfcRelationship")) this.relationship(id, touch);
    else if (touch.kind !== "edited") this.all.push({ id, modelWide: !this.isElement(id) });
    else for (const index of [...touch.attributes, ...touch.members.keys()]) this.attribute(id, index);
    if (touch.kind === "edited" && touch.attributes.has(0) && isSet(after, id)) this.all.push({ id, modelWide: true });
  }

  /** The attributes that differ are among the fields that it shows. */
  private reclassified(id: number): void {
    this.need(id, own("class"));
    this.typeSets(id);
    const { before, after } = this.attempt;
    if (before.attribute(id, 0) !== after.attribute(id, 0)) this.need(id, own("GlobalId"));
  }

  /** An attribute of an entity that stays changed, or a resource that it leads to. */
  private attribute(id: number, index: number): void {
    const { after } = this.attempt;
    const name = after.classOf(id)?.attributes[index]?.name;
    if (name === undefined || name === "OwnerHistory") this.all.push({ id, modelWide: true });
    else if (isSet(after, id)) this.sets.add(id);
    else if (isA(after, id, "IfcRelationship")) this.relationship(id);
    else if (name === "HasPropertySets") this.typeSets(id);
    else this.need(id, own(name));
  }

  private typeSets(type: number): void {
    const { before, after } = this.attempt;
    for (const set of referredBy(before, type, "HasPropertySets")) this.give(type, set, -1);
    for (const set of referredBy(after, type, "HasPropertySets")) this.give(type, set, 1);
  }

  private give(owner: number, set: number, count: number): void {
    const counts = this.given.get(owner) ?? new Map<number, number>();
    this.given.set(owner, counts.set(set, (counts.get(set) ?? 0) + count));
  }

  /** Without a touch, a resource that it leads to changed. */
  private relationship(id: number, touch?: Touch): void {
    const { before, after } = this.attempt;
    const ifcClass = this.graphOf(id).classOf(id);
    const kind = KINDS.find(({ type }) => ifcClass?.isA(type));
    const [members, target] = [kind?.members, kind?.target].map((name) => ifcClass?.attribute(name ?? "")?.index);
    const written = touch?.kind === "edited" ? [...touch.attributes, ...touch.members.keys()] : [];
    if (!kind || members === undefined || written.some((index) => index !== members && index !== target)) {
      this.connection(id, written);
      return;
    }
    const delta = written.length === 1 ? touch?.members.get(members) : undefined;
    let left = delta ? [...delta.removed] : referredBy(before, id, kind.members);
    let joined = delta ? [...delta.added] : referredBy(after, id, kind.members);
    if (!delta && written.length === 1 && written[0] === members) {
      const [was, is] = [new Set(left), new Set(joined)];
      [left, joined] = [left.filter((each) => !is.has(each)), joined.filter((each) => !was.has(each))];
    } else if (!delta && left.length + joined.length === 0) this.all.push({ id, modelWide: true });
    this.ties(kind, before, id, left, -1);
    this.ties(kind, after, id, joined, 1);
  }

  private ties(kind: RelationshipKind, graph: Graph, via: number, members: readonly number[], count: number): void {
    if (members.length === 0) return;
    const targets = referredBy(graph, via, kind.target);
    if (kind === PROPERTIES && targets.length > 0) {
      for (const member of members) for (const set of targets) this.give(member, set, count);
      return;
    }
    const name = FIELD_OF_KIND.get(kind);
    for (const member of members) {
      if (kind === CLASSIFYING) this.need(member, { kind: "classification", name: systemOf(graph, targets[0] ?? via) });
      else if (kind === AGGREGATION && isSpatial(graph, member)) this.need(member, own("container"));
      else this.need(member, name === undefined ? undefined : own(name));
    }
    // An opening changes the shape of its wall.
    if (HOSTING.includes(kind)) for (const host of targets) this.need(host, own("Representation"));
  }

  /** A relationship that is no field of one end needs all of each, unless it only lets go of what was deleted. */
  private connection(id: number, written: readonly number[]): void {
    const { before, after } = this.attempt;
    const endsIn = (graph: Graph): number[] =>
      graph.has(id) ? refsIn(graph.args(id).slice(FIRST_END)).filter((end) => isEntity(graph, end)) : [];
    const [was, is] = [endsIn(before), endsIn(after)];
    if (!after.has(id) && was.some((end) => !after.has(end))) return;
    const onlyLetsGo = (index: number): boolean => {
      const [old, now] = [refsIn(before.attribute(id, index)), refsIn(after.attribute(id, index))];
      const left = old.filter((end) => after.has(end));
      return left.length < old.length && left.length === now.length && left.every((end, at) => end === now[at]);
    };
    if (written.length > 0 && written.every(onlyLetsGo)) return;
    if (was.length + is.length === 0) this.all.push({ id, modelWide: true });
    for (const end of new Set([...was, ...is])) {
      if (!isSet(this.graphOf(end), end)) this.need(end);
      else for (const owner of ownersOfSet(this.graphOf(end), end)) this.need(owner);
    }
  }

  private properties(differences: SetDifferences): void {
    const { before, after, origins } = this.attempt;
    const compare = (owner: number, old?: number, now?: number): void => {
      for (const [set, name] of differences.between(old, now)) this.property(owner, set, name);
    };
    for (const set of this.sets) {
      const owners = ownersOfSet(this.graphOf(set), set);
      if (owners.length === 0) this.all.push({ id: set, modelWide: true });
      if (!this.stays(set)) continue;
      for (const owner of owners) if (!this.given.get(owner)?.get(set)) compare(owner, set, set);
    }
    for (const [owner, counts] of this.given) {
      if (!this.stays(owner)) continue;
      const lost = [...counts.keys()].filter((set) => (counts.get(set) ?? 0) < 0);
      const gained = [...counts.keys()].filter((set) => (counts.get(set) ?? 0) > 0);
      // The same sets by other relationships are no field's change.
      if (lost.length + gained.length === 0 && !isA(after, owner, "IfcTypeObject")) this.need(owner);
      for (const now of gained) {
        const copied = lost.indexOf(origins.get(now) ?? -1);
        const at = copied >= 0 ? copied : lost.findIndex((old) => nameOf(before, old) === nameOf(after, now));
        compare(owner, at < 0 ? undefined : lost.splice(at, 1)[0], now);
      }
      for (const old of lost) compare(owner, old);
    }
  }

  /** A type's property is also that of each occurrence which has none of its own by that name. */
  private property(owner: number, set: string, name: string | null): void {
    const { after } = this.attempt;
    const field: FieldPattern = { kind: "property", set, name };
    this.need(owner, field);
    if (!isA(after, owner, "IfcTypeObject")) return;
    const hides = (id: number): boolean =>
      nameOf(after, id) === set && propertyIdsOf(after, id).some((each) => nameOf(after, each) === name);
    for (const id of membersOf(after, owner, TYPING)) if (!ownSetsOf(after, id).some(hides)) this.need(id, field);
  }

  /** A field as the commit reports it. One with `via` is held by another entity. */
  private shown(id: number, field: Field): void {
    const { before, after, touched } = this.attempt;
    const [first, second] = field.path.map(String);
    if (field.via === undefined) {
      if (first === "lock") this.need(id);
      else if (touched.get(id)?.kind === "replaced" && first !== "type" && first !== "HasPropertySets") {
        this.need(id, own(first));
      }
      return;
    }
    const via = resolveKey(after, field.via) ?? resolveKey(before, field.via);
    if (via !== undefined && isSet(this.graphOf(via), via))
      this.need(id, { kind: "property", set: first, name: second });
    else if (first === "classifications") this.need(id, { kind: "classification", name: second });
    else this.need(id, own(QUERY_NAMES.get(first) ?? first));
  }
}
