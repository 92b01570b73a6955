import {
  type KeyedGraph,
  listingOf,
  type ModelState,
  ownUnitOf,
  PROPERTIES,
  type RelationshipKind,
  referrersBy,
  TYPING,
  targetOf,
  textOf,
  Units,
  valueAttributeOf,
} from "#model";
import type { Attribute, IfcClass } from "#schema";
import type { CommitEffect } from "../changes/commit-effect.ts";
import { type Found, foundIn, Instance, idsIn, instances, type Property } from "./found.ts";
import { INDEXED_KINDS, layoutOf, referredAt } from "./relationships.ts";

export interface PropertySet {
  readonly id: number;
  readonly name: string;
  properties?: readonly Property[];
}

const NONE: readonly never[] = [];
/** IfcRoot's four come before the values of a set such as IfcDoorLiningProperties. */
const FIRST_PREDEFINED = 4;
/** An estimate for an entry of a map and the small objects that it holds. */
const BYTES_PER_ENTRY = 160;
const BYTES_PER_NUMBER = 8;

/** What queries have read of a model, decoded. Each entry is made at its first use, and dropped when a commit outdates it. */
export class Lookups {
  readonly graph: KeyedGraph;
  private readonly byClass = new Map<IfcClass, readonly number[]>();
  private readonly ties = new Map(INDEXED_KINDS.map((kind) => [kind, new Map<number, readonly number[]>()]));
  private readonly attributes = new Map<string, Map<number, Found>>();
  private readonly sets = new Map<number, PropertySet>();
  private readonly properties = new Map<number, Property>();
  private currentUnits?: Units;

  constructor(state: Pick<ModelState, "graph">) {
    this.graph = state.graph;
  }

  get bytes(): number {
    const maps = [...this.ties.values(), ...this.attributes.values(), this.sets, this.properties];
    const numbers = [...this.byClass.values()].reduce((sum, ids) => sum + ids.length, 0);
    return maps.reduce((sum, map) => sum + map.size * BYTES_PER_ENTRY, numbers * BYTES_PER_NUMBER);
  }

  get units(): Units {
    this.currentUnits ??= new Units(this.graph);
    return this.currentUnits;
  }

  forget({ touched, retied, classes, sets }: CommitEffect): void {
    this.currentUnits = undefined;
    for (const ifcClass of classes) {
      for (let each: IfcClass | undefined = ifcClass; each; each = each.parent) this.byClass.delete(each);
    }
    for (const map of [...this.attributes.values(), this.sets, this.properties])
      for (const id of touched) map.delete(id);
    for (const map of this.ties.values()) for (const id of retied) map.delete(id);
    for (const id of sets) this.sets.delete(id);
  }

  isA(id: number, name: string): boolean {
    return this.graph.classOf(id)?.isA(name) === true;
  }

  /** Ascending, with the subtypes. */
  idsOf(className: string): readonly number[] {
    const ifcClass = this.graph.schema.findClass(className);
    if (!ifcClass) return NONE;
    let ids = this.byClass.get(ifcClass);
    if (!ids) {
      ids = Array.from(Float64Array.from(this.graph.idsOf(ifcClass)).sort());
      this.byClass.set(ifcClass, ids);
    }
    return ids;
  }

  /** What relationships of a kind tie an entity to, in the order of their numbers. */
  targets(id: number, kind: RelationshipKind): readonly number[] {
    const known = this.ties.get(kind) as Map<number, readonly number[]>;
    let targets = known.get(id);
    if (!targets) {
      targets = this.readTargets(id, kind);
      known.set(id, targets);
    }
    return targets;
  }

  /** An explicit or an inverse attribute. Null where the class has none of that name. */
  attribute(id: number, name: string): Found {
    const known = this.attributes.get(name)?.get(id);
    if (known !== undefined) return known;
    const { graph } = this;
    const ifcClass = graph.classOf(id);
    const attribute = ifcClass?.attribute(name);
    if (!attribute) {
      const inverse = ifcClass?.inverse(name);
      if (!inverse) return null;
      return instances(referrersBy(graph, id, inverse.source.name, inverse.source.attributes[inverse.attribute].name));
    }
    const found = foundIn(graph.schema, graph.attribute(id, attribute.index), id, attribute, attribute.type);
    this.attributes.set(name, (this.attributes.get(name) ?? new Map<number, Found>()).set(id, found));
    return found;
  }

  /** The unit that a value names for itself. */
  ownUnit(holder: number, attribute: Attribute): number | undefined {
    const isPlain = attribute.name === "NominalValue" || this.isA(holder, "IfcPhysicalSimpleQuantity");
    if (isPlain) return this.property(holder).unit;
    return this.graph.classOf(holder)?.rooted ? undefined : ownUnitOf(this.graph, holder, attribute);
  }

  /** A type is its own type. */
  typeOf(id: number): number | undefined {
    return this.targets(id, TYPING)[0] ?? (this.isA(id, "IfcTypeObject") ? id : undefined);
  }

  ownSets(id: number): readonly number[] {
    const ifcClass = this.graph.classOf(id);
    if (ifcClass?.isA("IfcTypeObject")) return idsIn(this.attribute(id, "HasPropertySets"));
    if (ifcClass?.rooted) return this.targets(id, PROPERTIES);
    if (ifcClass?.inverse("HasProperties")) return idsIn(this.attribute(id, "HasProperties"));
    return referrersBy(this.graph, id, "IfcExtendedMaterialProperties", "Material");
  }

  inheritedSets(id: number): readonly number[] {
    const type = this.targets(id, TYPING)[0];
    return type === undefined ? NONE : this.ownSets(type);
  }

  set(id: number): PropertySet {
    let set = this.sets.get(id);
    if (!set) {
      set = { id, name: textOf(this.graph, id, "Name") ?? "", properties: undefined };
      this.sets.set(id, set);
    }
    return set;
  }

  propertiesOf(set: PropertySet): readonly Property[] {
    set.properties ??= this.readProperties(set.id);
    return set.properties;
  }

  private readTargets(id: number, kind: RelationshipKind): readonly number[] {
    const { graph } = this;
    const found: [via: number, target: number][] = [];
    for (const { source, attribute } of graph.referrers(id)) {
      const layout = layoutOf(graph.classOf(source));
      if (layout?.kind !== kind || layout.members !== attribute) continue;
      for (const target of referredAt(graph, source, layout.target))
        if (graph.has(target)) found.push([source, target]);
    }
    return found.length === 0 ? NONE : found.sort((a, b) => a[0] - b[0]).map(([, target]) => target);
  }

  private readProperties(id: number): Property[] {
    const { graph } = this;
    const ifcClass = graph.classOf(id);
    const listing =
      listingOf(ifcClass) ?? ifcClass?.attribute("Properties") ?? ifcClass?.attribute("ExtendedProperties");
    if (listing) {
      const listed = referredAt(graph, id, listing.index);
      return listed.filter((each) => graph.has(each)).map((each) => this.property(each));
    }
    return (ifcClass?.attributes.slice(FIRST_PREDEFINED) ?? [])
      .map(({ name }) => ({ id, name, found: this.attribute(id, name) }))
      .filter(({ found }) => found !== null);
  }

  /** A bounded, table or complex property is an instance, which a path can go on into. */
  private property(id: number): Property {
    let property = this.properties.get(id);
    if (!property) {
      const { graph } = this;
      const attribute = valueAttributeOf(graph.classOf(id));
      const found = attribute
        ? foundIn(graph.schema, graph.attribute(id, attribute.index), id, attribute, attribute.type)
        : new Instance(id);
      property = { id, name: textOf(graph, id, "Name") ?? "", found, unit: targetOf(graph, id, "Unit") };
      this.properties.set(id, property);
    }
    return property;
  }
}
