import { refsIn } from "#formats";
import { type Attribute, type IfcClass, underlying } from "#schema";
import type { Graph } from "../graph.ts";
import { isA } from "../graphs/keyed-graph.ts";
import type { Draft } from "../ops/draft.ts";
import { AGGREGATION, CONTAINMENT, MATERIAL, NESTING, type RelationshipKind, TYPING } from "../reading/relations.ts";

/** An element has at most one of each of these, under this name in a change. */
export const SINGLE_TIES: ReadonlyMap<RelationshipKind, string> = new Map([
  [CONTAINMENT, "container"],
  [AGGREGATION, "container"],
  [NESTING, "container"],
  [TYPING, "definedBy"],
  [MATERIAL, "material"],
]);

export const isRelationship = (graph: Graph, id: number): boolean => isA(graph, id, "IfcRelationship");

interface Roles {
  readonly members: Attribute | undefined;
  readonly targets: readonly Attribute[];
}

const known = new Map<IfcClass | undefined, Roles>();

function rolesOf(ifcClass: IfcClass | undefined): Roles {
  let roles = known.get(ifcClass);
  if (roles) return roles;
  const attributes = ifcClass?.isA("IfcRelationship") ? ifcClass.attributes : [];
  roles = {
    members: attributes.find(({ name, type }) => name.startsWith("Related") && "of" in underlying(type)),
    targets: attributes.filter(({ name }) => name.startsWith("Relating")),
  };
  known.set(ifcClass, roles);
  return roles;
}

/** The attribute in which a relationship lists its members, if it has many. */
export const memberListOf = (graph: Graph, id: number): Attribute | undefined => rolesOf(graph.classOf(id)).members;

export function membersIn(graph: Graph, id: number): number[] {
  const list = memberListOf(graph, id);
  return list ? refsIn(graph.attribute(id, list.index)) : [];
}

/** What a relationship ties its members to. */
export const targetsOf = (graph: Graph, id: number): number[] =>
  refsIn(rolesOf(graph.classOf(id)).targets.map(({ index }) => graph.attribute(id, index)));

/** The relationship stays even if it is empty now, since the merge may yet give it others. */
export function leave(draft: Draft, relationship: number, member: number): void {
  const list = memberListOf(draft.graph, relationship);
  if (list) draft.removeMember(relationship, list, member);
}
