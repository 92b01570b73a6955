import { Ref } from "#formats";
import type { Field, JsonValue, Property } from "#protocol";
import { isA, isEntity, type KeyedGraph, targetOf } from "../graphs/keyed-graph.ts";
import { memberDelta } from "../graphs/writes.ts";
import { describe, sameJson } from "../reading/json.ts";
import { isPropertySet, nameOf, ownersOfSet, ownSetsOf, propertyIdsOf, readProperty } from "../reading/properties.ts";
import {
  AGGREGATION,
  CONTAINMENT,
  containerOf,
  FILLING,
  GROUPING,
  isSpatial,
  MATERIAL,
  materialOf,
  membersOf,
  PROPERTIES,
  type RelationshipKind,
  referredBy,
  type Tie,
  TYPING,
  tiesOf,
  typeOf,
} from "../reading/relations.ts";
import { openingOf, TIE_LINKS } from "../reading/ties.ts";
import type { AttributeFields } from "./attribute-fields.ts";
import { TieFields } from "./tie-fields.ts";

/** The relationships that show as fields of their members. */
export const LINKS = [...new Set([CONTAINMENT, AGGREGATION, TYPING, PROPERTIES, MATERIAL, GROUPING, ...TIE_LINKS])];
const MEMBER_ATTRIBUTES = new Set<string | undefined>(LINKS.map(({ members }) => members));

/**
 * IFC keeps an element's container, type, material, groups, properties and ties in other entities, but users ask about
 * the element. This shows a change to those on the elements that it concerns.
 */
export class RelatedFields {
  private readonly before: KeyedGraph;
  private readonly after: KeyedGraph;
  private readonly ties: TieFields;
  /** Those whose ties may differ, as `concerned` finds them. The rest are spared the comparison. */
  private readonly retied = new Set<number>();
  /** The kinds of relationship whose ties may differ for any entity, as `concerned` finds them. */
  private readonly changedKinds = new Set<RelationshipKind>();

  /** By type, since many elements share one. */
  private readonly typeSets = { before: new Map<number, number[]>(), after: new Map<number, number[]>() };

  /** `changed` holds the entities whose own record or resources the commit changed. */
  constructor(
    private readonly attributes: AttributeFields,
    private readonly changed: ReadonlySet<number>,
  ) {
    this.before = attributes.before;
    this.after = attributes.after;
    this.ties = new TieFields(this.before, this.after);
  }

  /** Every entity that may read differently for it. */
  concerned(): Set<number> {
    const { before, after, attributes, retied } = this;
    const found = new Set<number>();
    const rehoused = new Set<number>();
    if (this.changesTiesUnseen()) for (const kind of LINKS) this.changedKinds.add(kind);
    for (const id of this.changed) {
      const sets = after.classOf(id)?.attribute("HasPropertySets");
      if (before.classOf(id) !== after.classOf(id) || (sets && attributes.affects(id, sets.index))) found.add(id);
      if (isPropertySet(after, id)) for (const owner of ownersOfSet(after, id)) found.add(owner);
      if (isA(after, id, "IfcOpeningElement")) for (const door of membersOf(after, id, FILLING)) retied.add(door);
      if (!isA(before, id, "IfcRelationship") && !isA(after, id, "IfcRelationship")) continue;
      const [was, is] = [before.classOf(id), after.classOf(id)];
      for (const kind of LINKS) {
        if (!was?.isA(kind.type) && !is?.isA(kind.type)) continue;
        this.changedKinds.add(kind);
        const into = kind === CONTAINMENT || kind === AGGREGATION ? rehoused : found;
        const mayRetie = kind === TYPING || TIE_LINKS.includes(kind);
        for (const member of this.membersConcerned(id, kind)) {
          into.add(member);
          if (mayRetie) retied.add(member);
        }
      }
    }
    // A type hands on its classifications, and an opening its host.
    for (const id of retied) {
      found.add(id);
      for (const kind of [TYPING, FILLING]) for (const member of membersOf(after, id, kind)) retied.add(member);
    }
    for (const id of found) {
      if (isA(after, id, "IfcTypeObject")) for (const occurrence of membersOf(after, id, TYPING)) found.add(occurrence);
    }
    for (const id of rehoused) {
      found.add(id);
      if (!isSpatial(after, id)) for (const part of membersOf(after, id, AGGREGATION)) rehoused.add(part);
    }
    return new Set([...found].filter((id) => isEntity(before, id) || isEntity(after, id)));
  }

  of(id: number): Field[] {
    // All of these fields come from what refers to an entity, or from its own sets.
    if (this.isUnrelated(this.before, id) && this.isUnrelated(this.after, id)) return [];
    const kinds = this.changedKinds;
    const key = (graph: KeyedGraph, target: number): JsonValue => graph.keyOf(target);
    return [
      ...(kinds.has(CONTAINMENT) || kinds.has(AGGREGATION) ? this.tieField("container", id, containerOf, key) : []),
      ...(kinds.has(TYPING) ? this.tieField("definedBy", id, typeOf, key) : []),
      ...(kinds.has(MATERIAL) || kinds.has(TYPING) ? this.materialFields(id) : []),
      ...(kinds.has(GROUPING) ? this.groupFields(id) : []),
      ...this.propertyFields(id),
      ...(this.retied.has(id) ? [...this.ties.of(id, id), ...this.openingMoves(id)] : []),
    ];
  }

  /** The changes of a property set itself, by the names of set and property. */
  ofSet(set: number): Field[] {
    const sets = (graph: KeyedGraph): number[] => (graph.has(set) ? [set] : []);
    return this.compareSets(
      nameOf(this.after.has(set) ? this.after : this.before, set),
      sets(this.before),
      sets(this.after),
      false,
    );
  }

  /** A relationship that stays as it is ties otherwise when what it names changes its class, comes back or is gone. */
  private changesTiesUnseen(): boolean {
    const { before, after, attributes } = this;
    let changes = false;
    attributes.touched.forEach(({ kind }, id) => {
      changes ||=
        kind === "replaced" || (kind !== "edited" && (kind === "created" ? before : after).referrerCount(id) > 0);
    });
    return changes;
  }

  private isUnrelated(graph: KeyedGraph, id: number): boolean {
    if (graph.classOf(id)?.attribute("HasPropertySets")) return false;
    for (const { source, attribute } of graph.referrers(id)) {
      if (MEMBER_ATTRIBUTES.has(graph.classOf(source)?.attributes[attribute]?.name)) return false;
    }
    return true;
  }

  private membersConcerned(relationship: number, kind: RelationshipKind): number[] {
    const { before, after, attributes } = this;
    const ifcClass = after.classOf(relationship);
    const touch = attributes.touched.get(relationship);
    const [members, target] = [kind.members, kind.target].map((name) => ifcClass?.attribute(name)?.index ?? -1);
    if (
      (touch && touch.kind !== "edited") ||
      touch?.attributes.has(members) ||
      attributes.affects(relationship, target)
    ) {
      return [before, after].flatMap((graph) => referredBy(graph, relationship, kind.members));
    }
    const delta = touch?.members.get(members);
    return delta ? [...delta.added, ...delta.removed] : [];
  }

  private tieField(
    name: string,
    id: number,
    read: (graph: KeyedGraph, id: number) => Tie | undefined,
    show: (graph: KeyedGraph, target: number) => JsonValue,
  ): Field[] {
    const { before, after } = this;
    const [old, now] = [read(before, id), read(after, id)];
    if (old?.target === now?.target) return [];
    const via = now ? after.keyOf(now.via) : old && before.keyOf(old.via);
    return [
      { path: [name], before: old ? show(before, old.target) : null, after: now ? show(after, now.target) : null, via },
    ];
  }

  private materialFields(id: number): Field[] {
    const swapped = this.tieField("material", id, materialOf, (graph, target) => describe(graph, new Ref(target)));
    const now = swapped.length > 0 ? undefined : materialOf(this.after, id);
    if (!now || !this.attributes.reaching.get(now.via)) return swapped;
    return this.attributes
      .of(now.via)
      .filter(({ path }) => path[0] === MATERIAL.target)
      .map((field) => ({ ...field, path: ["material", ...field.path.slice(1)], via: this.after.keyOf(now.via) }));
  }

  /** A door that is placed on its opening moves when that does, though nothing of its own changes. */
  private openingMoves(id: number): Field[] {
    const { before, after, attributes } = this;
    const opening = openingOf(after, id)?.target;
    const placement = targetOf(after, id, "ObjectPlacement");
    if (opening === undefined || placement === undefined || !before.has(id) || !this.changed.has(opening)) return [];
    const carriers = [targetOf(after, placement, "PlacementRelTo"), targetOf(after, opening, "ObjectPlacement")];
    if (carriers[0] !== carriers[1]) return [];
    return attributes
      .of(opening)
      .filter(({ path }) => path[0] === "ObjectPlacement" && path[1] === "RelativePlacement")
      .map((field) => ({ ...field, path: field.path.toSpliced(1, 0, "PlacementRelTo"), via: after.keyOf(opening) }));
  }

  private groupFields(id: number): Field[] {
    const { before, after } = this;
    const [old, now] = [tiesOf(before, id, GROUPING), tiesOf(after, id, GROUPING)];
    const { added, removed } = memberDelta(
      old.map((tie) => tie.target),
      now.map((tie) => tie.target),
    );
    const field = (graph: KeyedGraph, { target, via }: Tie, joined: boolean): Field => {
      const keys = [graph.keyOf(target)];
      return { path: ["groups"], added: joined ? keys : [], removed: joined ? [] : keys, via: graph.keyOf(via) };
    };
    return [
      ...old.filter((tie) => removed.has(tie.target)).map((tie) => field(before, tie, false)),
      ...now.filter((tie) => added.has(tie.target)).map((tie) => field(after, tie, true)),
    ];
  }

  /** Reads only the sets that changed, came or went, and others of the same name. */
  private propertyFields(id: number): Field[] {
    const { before, after } = this;
    const [old, now] = [ownSetsOf(before, id), ownSetsOf(after, id)];
    const [allOld, allNow] = [this.setsOfType(before, id).concat(old), this.setsOfType(after, id).concat(now)];
    const names = new Set<string>();
    for (const set of allOld) if (this.changed.has(set) || !allNow.includes(set)) names.add(nameOf(before, set));
    for (const set of allNow) if (this.changed.has(set) || !allOld.includes(set)) names.add(nameOf(after, set));
    if (names.size === 0) return [];
    // An element has many sets, and a deleted one loses them all.
    const [oldByName, nowByName] = [byName(before, allOld, names), byName(after, allNow, names)];
    return [...names].flatMap((name) => {
      const [calledOld, calledNow] = [oldByName.get(name) ?? [], nowByName.get(name) ?? []];
      const [ownOld, ownNow] = [
        old.filter((set) => calledOld.includes(set)),
        now.filter((set) => calledNow.includes(set)),
      ];
      if (ownOld.length < 2 && ownNow.length < 2)
        return this.compareSets(name, calledOld, calledNow, true, [ownOld, ownNow]);
      // Sets of one name hide each other's values, so each is compared with its own earlier self.
      const earlier = (set: number): number => this.attributes.origins.get(set) ?? set;
      return [...new Set([...ownOld, ...ownNow.map(earlier)])].flatMap((set) =>
        this.compareSets(
          name,
          ownOld.filter((other) => other === set),
          ownNow.filter((other) => earlier(other) === set),
          true,
        ),
      );
    });
  }

  private setsOfType(graph: KeyedGraph, id: number): readonly number[] {
    const type = typeOf(graph, id)?.target;
    if (type === undefined) return [];
    const known = graph === this.before ? this.typeSets.before : this.typeSets.after;
    const sets = known.get(type) ?? ownSetsOf(graph, type);
    known.set(type, sets);
    return sets;
  }

  /** `owned` holds those of `old` and of `now` that are not the type's. */
  private compareSets(
    setName: string,
    old: number[],
    now: number[],
    withVia: boolean,
    owned?: [number[], number[]],
  ): Field[] {
    const { before, after } = this;
    const [oldValues, nowValues] = [shownIn(before, old, owned?.[0]), shownIn(after, now, owned?.[1])];
    let holders: [now: Map<string, string>, old: Map<string, string>] | undefined;
    const fields: Field[] = [];
    const compare = (name: string): void => {
      const values = difference(oldValues.get(name), nowValues.get(name));
      if (!values) return;
      const path = [setName, name];
      if (withVia) {
        holders ??= [this.holders(after, now, old), this.holders(before, old, now)];
        fields.push({
          path,
          before: values.before,
          after: values.after,
          via: holders[0].get(name) ?? holders[1].get(name),
        });
      } else fields.push({ path, before: values.before, after: values.after });
    };
    for (const name of oldValues.keys()) compare(name);
    for (const name of nowValues.keys()) if (!oldValues.has(name)) compare(name);
    return fields;
  }

  /** By the name of a property, the key of the last set that has it, among those that changed, came or went. */
  private holders(graph: KeyedGraph, sets: number[], others: number[]): Map<string, string> {
    const keys = new Map<string, string>();
    for (const set of sets) {
      if (!this.changed.has(set) && others.includes(set)) continue;
      const key = graph.keyOf(set);
      for (const id of propertyIdsOf(graph, set)) keys.set(nameOf(graph, id), key);
    }
    return keys;
  }
}

function byName(graph: KeyedGraph, sets: readonly number[], wanted: ReadonlySet<string>): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (const set of sets) {
    const name = nameOf(graph, set);
    if (wanted.has(name)) groups.get(name)?.push(set) ?? groups.set(name, [set]);
  }
  return groups;
}

interface Shown extends Pick<Property, "valueType" | "value"> {
  readonly inherited: boolean;
}

/** By name. Where names repeat, the last one shows. Without `own`, no set is the type's. */
function shownIn(graph: KeyedGraph, sets: readonly number[], own = sets): Map<string, Shown> {
  const shown = new Map<string, Shown>();
  for (const set of sets) {
    const inherited = !own.includes(set);
    for (const id of propertyIdsOf(graph, set)) {
      const { name, valueType, value } = readProperty(graph, id);
      shown.set(name, { valueType, value, inherited });
    }
  }
  return shown;
}

/** A value that reads the same is still an edit if it has another type, or starts or stops following the entity's type. */
function difference(
  old: Shown | undefined,
  now: Shown | undefined,
): { before: JsonValue; after: JsonValue } | undefined {
  const plain = { before: old?.value ?? null, after: now?.value ?? null };
  if (!old || !now || !sameJson(old.value, now.value)) return plain;
  if (old.valueType && now.valueType && old.valueType !== now.valueType) {
    return { before: { type: old.valueType, value: old.value }, after: { type: now.valueType, value: now.value } };
  }
  return old.inherited === now.inherited ? undefined : plain;
}
