import { refsIn } from "#formats";
import {
  AGGREGATION,
  CLASSIFYING,
  CONTAINMENT,
  FILLING,
  GROUPING,
  type Graph,
  MATERIAL,
  NESTING,
  PROPERTIES,
  type RelationshipKind,
  TYPING,
  VOIDING,
} from "#model";
import type { IfcClass } from "#schema";

/** In the order in which an entity's parent is looked for. */
export const PARENT_KINDS = [CONTAINMENT, AGGREGATION, NESTING, FILLING, VOIDING];
export const INDEXED_KINDS = [...PARENT_KINDS, TYPING, PROPERTIES, MATERIAL, CLASSIFYING, GROUPING];

/** The attributes in which a class of relationship has its members and its target. */
export interface Layout {
  readonly kind: RelationshipKind;
  readonly members: number;
  readonly target: number;
}

const layouts = new Map<IfcClass | undefined, Layout | null>();

export function layoutOf(ifcClass: IfcClass | undefined): Layout | null {
  let layout = layouts.get(ifcClass);
  if (layout === undefined) {
    const kind = INDEXED_KINDS.find(({ type }) => ifcClass?.isA(type));
    const indexOf = (name: string): number => ifcClass?.attribute(name)?.index ?? -1;
    layout = kind ? { kind, members: indexOf(kind.members), target: indexOf(kind.target) } : null;
    layouts.set(ifcClass, layout);
  }
  return layout;
}

export const referredAt = (graph: Graph, id: number, index: number): number[] => refsIn(graph.attribute(id, index));
