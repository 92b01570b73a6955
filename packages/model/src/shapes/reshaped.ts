import { eachInSteps, type Steps } from "#formats";
import type { Graph, Touch } from "../graph.ts";
import { isA, isEntity } from "../graphs/keyed-graph.ts";
import {
  AGGREGATION,
  FILLING,
  MATERIAL,
  membersOf,
  referredBy,
  TYPING,
  tiesOf,
  VOIDING,
} from "../reading/relations.ts";
import { LOOKS } from "./looks.ts";

const SHAPING_TIES = [MATERIAL, TYPING, AGGREGATION, FILLING, VOIDING];
const SHAPING_ATTRIBUTES = ["ObjectPlacement", "Representation", "UAxes", "VAxes", "WAxes"];
/** Nearly everything refers to these, and they shape nothing. */
const SHAPELESS = ["IfcOwnerHistory", "IfcRepresentationContext"];

export interface Reach {
  /** The touched resources, and those that lead to them. */
  readonly resources: Set<number>;
  /** The entities whose shape or place may differ. */
  readonly entities: Set<number>;
}

/** What a commit may have moved or reshaped, as one of its two sides shows it. */
export function* reachOf(graph: Graph, touched: ReadonlyMap<number, Touch>): Steps<Reach> {
  const resources = new Set<number>();
  const entities = new Set<number>();
  /** Entities whose parts or occurrences may differ too. */
  const heads = new Set<number>();
  const addProduct = (id: number): void => {
    entities.add(id);
    for (const { target } of tiesOf(graph, id, VOIDING)) heads.add(target);
    for (const axes of ["UAxes", "VAxes", "WAxes"]) for (const axis of referredBy(graph, id, axes)) resources.add(axis);
  };
  yield* eachInSteps(touched, ([id, touch]) => {
    const tie = SHAPING_TIES.find(({ type }) => isA(graph, id, type));
    if (!isEntity(graph, id)) resources.add(id);
    else if (tie) {
      for (const end of retiedBy(graph, id, touch, tie === VOIDING ? [tie.target] : [tie.members], [
        tie.members,
        tie.target,
      ])) {
        heads.add(end);
      }
    } else if (touch.kind !== "edited") {
      addProduct(id);
      heads.add(id);
    } else if (SHAPING_ATTRIBUTES.some((name) => touches(graph, id, touch, name))) addProduct(id);
  });
  yield* eachInSteps(resources, (id) => {
    if (SHAPELESS.some((type) => isA(graph, id, type))) return;
    for (const [, type, attribute] of LOOKS) {
      if (isA(graph, id, type)) for (const styled of referredBy(graph, id, attribute)) resources.add(styled);
    }
    for (const { source } of graph.referrers(id)) {
      if (isA(graph, source, "IfcProduct")) addProduct(source);
      else if (isA(graph, source, MATERIAL.type)) {
        for (const member of referredBy(graph, source, MATERIAL.members)) heads.add(member);
      } else if (!isEntity(graph, source)) resources.add(source);
    }
  });
  yield* eachInSteps(heads, (id) => {
    entities.add(id);
    if (isA(graph, id, "IfcElement")) for (const part of membersOf(graph, id, AGGREGATION)) heads.add(part);
    else for (const occurrence of membersOf(graph, id, TYPING)) entities.add(occurrence);
  });
  return { resources, entities };
}

function touches(graph: Graph, id: number, { attributes, members }: Touch, name: string): boolean {
  const index = graph.classOf(id)?.attribute(name)?.index ?? -1;
  return attributes.has(index) || members.has(index);
}

/** What a relationship holds in `ends`, if the commit changed any of `ties`. Of a set, only what came or went. */
export function retiedBy(
  graph: Graph,
  id: number,
  touch: Touch,
  ends: readonly string[],
  ties: readonly string[],
): number[] {
  const changed = ties.filter((name) => touch.kind !== "edited" || touches(graph, id, touch, name));
  if (changed.length === 0) return [];
  return ends.flatMap((name) => {
    const delta = touch.members.get(graph.classOf(id)?.attribute(name)?.index ?? -1);
    return delta && changed.length === 1 ? [...delta.added, ...delta.removed] : referredBy(graph, id, name);
  });
}
