import { Ref, refsIn } from "#formats";
import type { Graph } from "../graph.ts";
import { attributeValue, isA } from "../graphs/keyed-graph.ts";

/** A kind of relationship that ties many members to one target. */
export interface RelationshipKind {
  readonly type: string;
  readonly members: string;
  readonly target: string;
}

const link = (type: string, target: string, members = "RelatedObjects"): RelationshipKind => ({
  type,
  members,
  target,
});

export const CONTAINMENT = link("IfcRelContainedInSpatialStructure", "RelatingStructure", "RelatedElements");
export const AGGREGATION = link("IfcRelAggregates", "RelatingObject");
export const NESTING = link("IfcRelNests", "RelatingObject");
export const TYPING = link("IfcRelDefinesByType", "RelatingType");
export const PROPERTIES = link("IfcRelDefinesByProperties", "RelatingPropertyDefinition");
export const MATERIAL = link("IfcRelAssociatesMaterial", "RelatingMaterial");
export const GROUPING = link("IfcRelAssignsToGroup", "RelatingGroup");
export const VOIDING = link("IfcRelVoidsElement", "RelatingBuildingElement", "RelatedOpeningElement");
export const FILLING = link("IfcRelFillsElement", "RelatingOpeningElement", "RelatedBuildingElement");
export const PROJECTING = link("IfcRelProjectsElement", "RelatingElement", "RelatedFeatureElement");
export const ADHERING = link("IfcRelAdheresToElement", "RelatingElement", "RelatedSurfaceFeatures");
export const PORTS = link("IfcRelConnectsPortToElement", "RelatedElement", "RelatingPort");
export const CLASSIFYING = link("IfcRelAssociatesClassification", "RelatingClassification");
export const DOCUMENTING = link("IfcRelAssociatesDocument", "RelatingDocument");
export const LIBRARIES = link("IfcRelAssociatesLibrary", "RelatingLibrary");
export const CONSTRAINING = link("IfcRelAssociatesConstraint", "RelatingConstraint");
export const APPROVING = link("IfcRelAssociatesApproval", "RelatingApproval");
export const REFERENCING = link("IfcRelReferencedInSpatialStructure", "RelatingStructure", "RelatedElements");
export const ASSIGNMENTS = ["Process", "Actor", "Control", "Resource", "Product"].map((to) =>
  link(`IfcRelAssignsTo${to}`, `Relating${to}`),
);

/** The instances of class `type` that refer to `id` with `attribute`, in an order that no restart changes. */
export function referrersBy(graph: Graph, id: number, type: string, attribute: string): number[] {
  const sources: number[] = [];
  for (const edge of graph.referrers(id)) {
    const ifcClass = graph.classOf(edge.source);
    if (ifcClass?.attributes[edge.attribute]?.name === attribute && ifcClass.isA(type)) sources.push(edge.source);
  }
  return sources.length < 2 ? sources : sources.sort((a, b) => a - b);
}

export const memberships = (graph: Graph, member: number, kind: RelationshipKind): number[] =>
  referrersBy(graph, member, kind.type, kind.members);

export const relationshipsTo = (graph: Graph, target: number, kind: RelationshipKind): number[] =>
  referrersBy(graph, target, kind.type, kind.target);

export function referredBy(graph: Graph, id: number, attribute: string): number[] {
  const value = attributeValue(graph, id, attribute);
  if (value instanceof Ref) return graph.has(value.id) ? [value.id] : [];
  return value === null ? [] : refsIn(value).filter((target) => graph.has(target));
}

/** A target of some member, and the relationship that says so. */
export interface Tie {
  readonly target: number;
  readonly via: number;
}

export function tiesOf(graph: Graph, member: number, kind: RelationshipKind): Tie[] {
  const ties: Tie[] = [];
  for (const via of memberships(graph, member, kind)) {
    for (const target of referredBy(graph, via, kind.target)) ties.push({ target, via });
  }
  return ties;
}

export function membersOf(graph: Graph, target: number, kind: RelationshipKind): number[] {
  const members: number[] = [];
  for (const via of relationshipsTo(graph, target, kind)) {
    for (const member of referredBy(graph, via, kind.members)) members.push(member);
  }
  return members;
}

export const isSpatial = (graph: Graph, id: number): boolean =>
  isA(graph, id, "IfcSpatialElement") || isA(graph, id, "IfcSpatialStructureElement");

/** The storey of a wall, that of a stair for its flight, the building of a storey. */
export function containerOf(graph: Graph, id: number): Tie | undefined {
  const seen = new Set<number>();
  for (let part = id; !seen.has(part); ) {
    seen.add(part);
    const direct = tiesOf(graph, part, CONTAINMENT).at(0);
    const whole = direct ?? tiesOf(graph, part, AGGREGATION).at(0);
    if (direct || !whole || isSpatial(graph, part)) return whole;
    part = whole.target;
  }
  return undefined;
}

/** The entity itself, or the nearest of its containers, that is of a class. */
export function nearestOfClass(graph: Graph, id: number, type: string): number | undefined {
  const chain = new Set([id]);
  for (const each of chain) {
    if (isA(graph, each, type)) return each;
    chain.add(containerOf(graph, each)?.target ?? each);
  }
  return undefined;
}

export const typeOf = (graph: Graph, id: number): Tie | undefined => tiesOf(graph, id, TYPING).at(0);

/** An element's own material, else its type's. */
export function materialOf(graph: Graph, id: number): Tie | undefined {
  const own = tiesOf(graph, id, MATERIAL).at(0);
  const type = own ? undefined : typeOf(graph, id);
  return type ? tiesOf(graph, type.target, MATERIAL).at(0) : own;
}
