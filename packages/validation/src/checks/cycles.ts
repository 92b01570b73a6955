import { atOnce, eachInSteps, Ref, refsIn, type Steps } from "#formats";
import { say } from "#messages/findings";
import type { Graph } from "#model";
import type { ChangedEdge } from "../changed-edges.ts";
import { type Check, clearingAllBut, type Fault, onBothSides, stepping } from "../check.ts";
import { findCycles } from "../find-cycles.ts";
import { nameInstances } from "../wording.ts";

/** A relation that must not lead from an instance back to itself. It is only walked upwards, where it is narrow. */
interface Hierarchy {
  readonly rule: string;
  /** An error, unless it says otherwise. */
  readonly severity?: Fault["severity"];
  /** The classes whose instances name a parent. */
  readonly links: readonly string[];
  /** The parents that an instance of one of those names. */
  namedBy(graph: Graph, id: number): number[];
  parentsOf(graph: Graph, id: number): number[];
  /** Whether a reference is part of a link between a child and its parent. */
  isLink(graph: Graph, edge: ChangedEdge): boolean;
  message(parents: string): string;
}

const DECOMPOSITIONS = ["IfcRelAggregates", "IfcRelNests"];
/** The same in both classes and in every schema. */
const RELATING_OBJECT = 4;
const RELATED_OBJECTS = 5;

function isDecomposition(graph: Graph, id: number): boolean {
  const ifcClass = graph.classOf(id);
  return ifcClass?.rooted === true && DECOMPOSITIONS.some((name) => ifcClass.isA(name));
}

function wholeOf(graph: Graph, id: number): number[] {
  return isDecomposition(graph, id) ? refsIn(graph.attribute(id, RELATING_OBJECT)) : [];
}

function relativeTo(graph: Graph, id: number): number[] {
  const attribute = graph.classOf(id)?.attribute("PlacementRelTo");
  return attribute ? refsIn(graph.attribute(id, attribute.index)) : [];
}

export const aggregationCycles: Check = acyclic({
  rule: "IfcObjectDefinition.NoCycle",
  links: DECOMPOSITIONS,
  namedBy: wholeOf,
  parentsOf(graph, id) {
    const wholes = new Set<number>();
    for (const { source, attribute } of graph.referrers(id)) {
      if (attribute === RELATED_OBJECTS) for (const whole of wholeOf(graph, source)) wholes.add(whole);
    }
    return [...wholes];
  },
  isLink: (graph, { source, attribute }) =>
    (attribute === RELATING_OBJECT || attribute === RELATED_OBJECTS) && isDecomposition(graph, source),
  message: (parents) => say("partOfItself", { Parents: parents }),
});

export const placementCycles: Check = acyclic({
  rule: "IfcObjectPlacement.NoCycle",
  links: ["IfcObjectPlacement"],
  namedBy: relativeTo,
  parentsOf: relativeTo,
  isLink: (graph, { source, attribute }) => graph.classOf(source)?.attributes[attribute]?.name === "PlacementRelTo",
  message: (parents) => say("placedOnItself", { Parents: parents }),
});

export function acyclic(hierarchy: Hierarchy): Check {
  function* search(graph: Graph, starts: Iterable<number>): Steps<Fault[]> {
    const cycles = yield* findCycles(starts, (id) => hierarchy.parentsOf(graph, id));
    return [...cycles].map(([id, parents]) => ({
      severity: hierarchy.severity ?? "error",
      kind: "structure",
      rule: hierarchy.rule,
      instance: id,
      flaw: "cycle",
      culprits: parents.map((parent) => new Ref(parent)),
      message: hierarchy.message(nameInstances(graph, parents)),
    }));
  }
  const above = (graph: Graph, starts: Iterable<number>): Fault[] => atOnce(search(graph, starts));

  return {
    ...stepping(function* (graph) {
      const classes = hierarchy.links.flatMap((name) => graph.schema.findClass(name) ?? []);
      const starts = new Set<number>();
      for (const ifcClass of classes) {
        yield* eachInSteps(graph.idsOf(ifcClass), (id) => {
          for (const parent of hierarchy.namedBy(graph, id)) starts.add(parent);
        });
      }
      return yield* search(graph, starts);
    }),

    // A cycle through a link passes through the link's parent, so its children, which may be many, are not read.
    around(trial) {
      const sides = [trial.before, trial.after];
      const changed = trial.edges.filter(
        (edge) => hierarchy.isLink(trial.before, edge) || hierarchy.isLink(trial.after, edge),
      );
      if (changed.length === 0) return { before: [], after: [] };
      const links = [...new Set(changed.map((edge) => edge.source))];
      const starts = new Set(sides.flatMap((graph) => links.flatMap((id) => hierarchy.namedBy(graph, id))));
      return onBothSides(trial, (graph) => above(graph, starts));
    },

    clears: clearingAllBut(...hierarchy.links),

    at: (graph, id) => above(graph, [id]),
  };
}
