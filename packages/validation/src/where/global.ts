import { Ref } from "#formats";
import { say } from "#messages/entity-rules";
import type { Graph } from "#model";
import { type Check, clearingAllBut, type Fault, onBothSides, type Trial } from "../check.ts";
import { nameInstances } from "../wording.ts";
import { contextsApart, movesContexts } from "./same-wcs.ts";

interface GlobalRule {
  readonly id: string;
  readonly concerns: (trial: Trial) => boolean;
  /** None where the rule holds. */
  readonly culprits: (graph: Graph) => number[];
  readonly message: (names: string) => string;
}

const GLOBAL_RULES: readonly GlobalRule[] = [
  {
    id: "IfcSingleProjectInstance",
    concerns: ({ before, after, touched }) =>
      [...touched.keys()].some((id) => [before, after].some((graph) => graph.classOf(id)?.isA("IfcProject"))),
    culprits(graph) {
      const ifcClass = graph.schema.findClass("IfcProject");
      const projects = ifcClass ? [...graph.idsOf(ifcClass)].sort((a, b) => a - b) : [];
      return projects.length > 1 ? projects : [];
    },
    message: (names) => say("manyProjects", { Names: names }),
  },
  {
    id: "IfcRepresentationContextSameWCS",
    concerns: movesContexts,
    culprits: contextsApart,
    message: (names) => say("contextsDiffer", { Names: names }),
  },
];

function faultsOf(graph: Graph, rules: readonly GlobalRule[]): Fault[] {
  return rules.flatMap(({ id: rule, culprits: find, message: word }): Fault[] => {
    const ids = find(graph);
    if (ids.length === 0) return [];
    const [culprits, message] = [ids.map((id) => new Ref(id)), word(nameInstances(graph, ids))];
    return [{ severity: "error", kind: "rule", rule, instance: 0, flaw: "", culprits, message }];
  });
}

/** The schemas' RULEs, whose faults are about the model as a whole. Each has one clause, and so needs no label. */
export const globalRules: Check = {
  everywhere: (graph) => faultsOf(graph, GLOBAL_RULES),
  around(trial) {
    const concerned = GLOBAL_RULES.filter((rule) => rule.concerns(trial));
    return onBothSides(trial, (graph) => faultsOf(graph, concerned));
  },
  clears: clearingAllBut("IfcRepresentationContext"),
  at: (graph) => faultsOf(graph, GLOBAL_RULES),
};
