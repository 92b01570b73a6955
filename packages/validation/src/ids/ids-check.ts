import { eachInSteps, type Steps } from "#formats";
import type { Graph } from "#model";
import type { IfcClass, Schema } from "#schema";
import { type Check, type Fault, type FaultsAround, stepping, type Trial } from "../check.ts";
import { isOverlooked, PROPERTIES } from "./facets/property-sets.ts";
import { doubtsAbout, Inspection, unmet } from "./inspection.ts";
import { type Flow, reach } from "./reach.ts";
import type { Facet, Ids, Specification } from "./specification.ts";
import { PROJECT_UNITS } from "./units.ts";

function facetsOf({ applicability, requirements }: Specification): Facet[] {
  return [...applicability, ...requirements.map(({ facet }) => facet)];
}

export interface SpecificationResult {
  readonly specification: Specification;
  /** How many instances it applies to. */
  readonly applicable: number;
  readonly faults: readonly Fault[];
}

export interface IdsCheck extends Check {
  /** One for each specification. */
  readonly ruleIds: readonly string[];
  results(graph: Graph): Steps<SpecificationResult[]>;
}

/** It keeps nothing of a model, so one check serves many. */
export function idsCheck({ specifications }: Ids): IdsCheck {
  const propertyFacets = specifications.flatMap(facetsOf).filter(({ looksAt }) => looksAt);
  const admitted = new Map<Schema, Map<Specification, Set<IfcClass>>>();

  function classesOf(schema: Schema, specification: Specification): Set<IfcClass> {
    const known = admitted.get(schema) ?? new Map<Specification, Set<IfcClass>>();
    const admits = (ifcClass: IfcClass): boolean =>
      specification.applicability.every((facet) => facet.admits(ifcClass, schema));
    const classes = known.get(specification) ?? new Set(schema.classes.filter(admits));
    admitted.set(schema, known.set(specification, classes));
    return classes;
  }
  const inspect = (graph: Graph): Inspection => new Inspection(graph, (each) => classesOf(graph.schema, each));

  function around(trial: Trial): FaultsAround {
    const graphs = [trial.before, trial.after];
    const sides = graphs.map(inspect);
    const reached = new Map<Flow, Set<number>>();
    const overlooked = (id: number): boolean =>
      trial.after.has(id) && graphs.every((graph) => isOverlooked(graph, id, propertyFacets));
    const reachedBy = (flow: Flow): Set<number> => {
      const ids = reached.get(flow) ?? reach(flow, trial, flow === PROPERTIES ? overlooked : undefined);
      reached.set(flow, ids);
      return ids;
    };
    const unitsChanged =
      [...reachedBy(PROJECT_UNITS)].some((id) => graphs.some((graph) => graph.classOf(id)?.isA("IfcProject"))) &&
      !sides[0].units.equals(sides[1].units);

    const faults: Fault[][] = [[], []];
    for (const specification of specifications) {
      const facets = facetsOf(specification);
      const classes = classesOf(trial.after.schema, specification);
      const sources = [
        trial.touched.keys(),
        ...new Set(facets.flatMap(({ flows }) => flows.map(reachedBy))),
        ...(unitsChanged && facets.some(({ usesUnits }) => usesUnits) ? [sides[1].candidates(specification)] : []),
      ];
      const affected = new Set<number>();
      const isAdmitted = (ifcClass: IfcClass | undefined): boolean => ifcClass !== undefined && classes.has(ifcClass);
      for (const ids of sources) {
        for (const id of ids)
          if (isAdmitted(trial.after.classOf(id)) || isAdmitted(trial.before.classOf(id))) affected.add(id);
      }
      const applies = sides.map((side, at) => collect(side, specification, affected, faults[at]));
      // Only a commit that can have brought the first subject, or taken the last, looks for another.
      if (specification.cardinality === "required" && applies[0] !== applies[1]) {
        const at = applies.indexOf(false);
        if (sides[at].subjects(specification, sides[at].candidates(specification)).next().done)
          faults[at].push(unmet(specification));
      }
    }
    return { before: faults[0], after: faults[1] };
  }

  function* results(graph: Graph): Steps<SpecificationResult[]> {
    const inspection = inspect(graph);
    const all: SpecificationResult[] = [];
    for (const specification of specifications) {
      const faults: Fault[] = [];
      let applicable = 0;
      yield* eachInSteps(inspection.candidates(specification), (id) => {
        if (collect(inspection, specification, [id], faults)) applicable++;
      });
      if (applicable === 0 && specification.cardinality === "required") faults.push(unmet(specification));
      all.push({ specification, applicable, faults });
      yield;
    }
    return all;
  }

  return {
    results,
    ruleIds: specifications.map(({ rule }) => rule),
    around,
    ...stepping(function* (graph) {
      return (yield* results(graph)).flatMap(({ specification, faults }) => faults.concat(doubtsAbout(specification)));
    }),
    at(graph, id, rule) {
      const faults: Fault[] = [];
      for (const each of specifications) if (each.rule === rule) collect(inspect(graph), each, [id], faults);
      return faults;
    },
  };
}

/** Adds the faults of these instances, and tells whether the specification applies to any. */
function collect(
  inspection: Inspection,
  specification: Specification,
  ids: Iterable<number>,
  faults: Fault[],
): boolean {
  let applies = false;
  for (const node of inspection.subjects(specification, ids)) {
    applies = true;
    for (const fault of inspection.faultsOf(specification, node)) faults.push(fault);
  }
  return applies;
}
