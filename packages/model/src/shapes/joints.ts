import type { Graph, Transition } from "../graph.ts";
import { isA } from "../graphs/keyed-graph.ts";
import { AGGREGATION, FILLING, membersOf, NESTING, PORTS, tiesOf, VOIDING } from "../reading/relations.ts";
import { retiedBy } from "./reshaped.ts";

const COMPOSING = [AGGREGATION, NESTING];
const COVERING = { type: "IfcRelCoversBldgElements", target: "RelatingBuildingElement", members: "RelatedCoverings" };
/** All that one of these names is meant to touch. */
const JOINING = [
  "IfcRelConnectsElements",
  "IfcRelConnectsPorts",
  "IfcRelProjectsElement",
  "IfcRelAdheresToElement",
  "IfcRelFlowControlElements",
];
const TYING = [...JOINING, ...[...COMPOSING, COVERING, FILLING, VOIDING, PORTS].map(({ type }) => type)];

/** An element and the elements that it is a part of, such as a flight and its stair. */
export function withWholes(graph: Graph, id: number): number[] {
  const wholes = new Set([id]);
  for (const each of wholes) {
    for (const kind of COMPOSING) {
      for (const { target } of tiesOf(graph, each, kind)) if (isA(graph, target, "IfcElement")) wholes.add(target);
    }
  }
  return [...wholes];
}

/** Some instances, and the parts of the elements among them. */
export function withParts(graph: Graph, ids: Iterable<number>): Set<number> {
  const all = new Set(ids);
  for (const id of all) {
    if (isA(graph, id, "IfcElement"))
      for (const kind of COMPOSING) for (const part of membersOf(graph, id, kind)) all.add(part);
  }
  return all;
}

/**
 * Numbers that an element shares with those that it is meant to touch: its wholes, the relationships that join it or its
 * ports, and the negative number of each door, window or covering that it is or holds. A part has those of its wholes.
 */
export function jointsOf(graph: Graph, id: number): number[] {
  const joints = new Set<number>();
  for (const whole of withWholes(graph, id)) {
    joints.add(whole).add(-whole);
    const fillings = membersOf(graph, whole, VOIDING).flatMap((opening) => membersOf(graph, opening, FILLING));
    for (const held of [...fillings, ...membersOf(graph, whole, COVERING)]) joints.add(-held);
    const ports = [PORTS, NESTING]
      .flatMap((kind) => membersOf(graph, whole, kind))
      .filter((each) => isA(graph, each, "IfcPort"));
    for (const end of [whole, ...ports]) {
      for (const { source } of graph.referrers(end))
        if (JOINING.some((type) => isA(graph, source, type))) joints.add(source);
    }
  }
  return [...joints].sort((a, b) => a - b);
}

/** Of two elements of one model. */
export const meantToTouch = (
  a: { readonly joints: readonly number[] },
  b: { readonly joints: readonly number[] },
): boolean => a.joints.some((joint) => b.joints.includes(joint));

/** The instances whose joints a commit may have changed, without their parts. */
export function rejoinedBy({ before, after, touched }: Transition): Set<number> {
  const ends = new Set<number>();
  for (const graph of [before, after]) {
    const endsOf = (id: number): string[] =>
      (graph.classOf(id)?.attributes ?? []).map(({ name }) => name).filter((name) => /^Rel|^Realizing/.test(name));
    const isTie = (id: number): boolean => TYING.some((type) => isA(graph, id, type));
    const reached = new Set<number>();
    for (const [id, touch] of touched) {
      if (isTie(id)) for (const end of retiedBy(graph, id, touch, endsOf(id), endsOf(id))) reached.add(end);
      else if (touch.kind !== "edited" && isA(graph, id, "IfcProduct")) {
        reached.add(id);
        for (const kind of [FILLING, COVERING]) for (const { target } of tiesOf(graph, id, kind)) reached.add(target);
        for (const kind of COMPOSING) for (const part of membersOf(graph, id, kind)) reached.add(part);
      }
    }
    for (const id of reached) {
      ends.add(id);
      const holders = isA(graph, id, "IfcPort") ? [PORTS, NESTING] : [VOIDING];
      for (const kind of holders) for (const { target } of tiesOf(graph, id, kind)) ends.add(target);
    }
  }
  return ends;
}
