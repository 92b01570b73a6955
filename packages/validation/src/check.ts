import { atOnce, eachInSteps, type Steps, type Value } from "#formats";
import type { Graph, Transition } from "#model";
import type { Finding } from "#protocol";
import type { IfcClass } from "#schema";
import type { ChangedEdge } from "./changed-edges.ts";

/** A finding, with what it takes to recognise it again after a commit. */
export interface Fault {
  readonly severity: Finding["severity"];
  readonly kind: Finding["kind"];
  readonly rule: string;
  readonly instance: number;
  /** Tells apart the ways in which one rule can break. */
  readonly flaw: string;
  /** The other instance, where a rule breaks once for each reference. */
  readonly target?: number;
  /** What is wrong. A fault is new when it has a culprit that it did not have, or has one more often. */
  readonly culprits: readonly Value[];
  /** Without the instance, which is put in front. */
  readonly message: string;
  /** It was no fault in the schema's first release: a warning in a file, and still an error for a commit to add. */
  readonly onceValid?: boolean;
}

export interface Trial extends Transition {
  readonly edges: readonly ChangedEdge[];
  /** Whether an instance came or went, and is left out of `touched` since every check cleared it. */
  readonly isCleared?: (id: number) => boolean;
}

export type Clearance = (id: number, ifcClass: IfcClass) => boolean;

export interface FaultsAround {
  readonly before: readonly Fault[];
  readonly after: readonly Fault[];
}

/** One family of rules. It runs once it is listed in CHECKS or in a set of RULE_SETS. */
export interface Check {
  everywhere(graph: Graph): Fault[];
  /** The same in steps, for a check whose time grows with the model. */
  inSteps?(graph: Graph): Steps<Fault[]>;
  /** The same, one instance at a time, so that several checks can share one decoding of each. */
  visitor?(graph: Graph, faults: Fault[]): (id: number, ifcClass: IfcClass | undefined) => void;
  /** The faults in every place that the commit can have affected, with the same places looked at on both sides. */
  around(trial: Trial): FaultsAround;
  /**
   * Whether `around` can do without a resource that came or went, but for its references to instances that stayed.
   * `graph` is the side that has it. A check without this is shown everything.
   */
  clears?(graph: Graph): Clearance;
  /** At least the faults of one rule on one instance. It is asked of the origin of a faulty copy. */
  at(graph: Graph, id: number, rule: string): Fault[];
}

export const SCHEMA_ERROR = { severity: "error", kind: "schema" } as const;

export function onBothSides(transition: Transition, find: (graph: Graph) => Fault[]): FaultsAround {
  return { before: find(transition.before), after: find(transition.after) };
}

/** For a check that no resource concerns, other than those of some classes. */
export function clearingAllBut(...classes: string[]): NonNullable<Check["clears"]> {
  return ({ schema }) => {
    const concerns = schema.classes.map((ifcClass) => classes.some((name) => ifcClass.isA(name)));
    return (_, { index }) => !concerns[index];
  };
}

/** The whole-model part of a check that goes instance by instance. It clears those in which it finds no fault. */
export function visiting(visitor: NonNullable<Check["visitor"]>): Pick<Check, "everywhere" | "visitor" | "clears"> {
  return {
    visitor,
    everywhere: (graph) => atOnce(faultsEverywhere(graph, [{ visitor, everywhere: () => [] }]))[0],
    clears(graph) {
      const faults: Fault[] = [];
      const visit = visitor(graph, faults);
      return (id, ifcClass) => {
        const known = faults.length;
        visit(id, ifcClass);
        return faults.length === known;
      };
    },
  };
}

/** The whole-model part of a check that has its own way through the model. */
export function stepping(inSteps: NonNullable<Check["inSteps"]>): Pick<Check, "everywhere" | "inSteps"> {
  return { inSteps, everywhere: (graph) => atOnce(inSteps(graph)) };
}

/** The faults of each check, in one pass over the instances. */
export function* faultsEverywhere(
  graph: Graph,
  checks: readonly Pick<Check, "everywhere" | "inSteps" | "visitor">[],
): Steps<Fault[][]> {
  const faults: Fault[][] = [];
  for (const check of checks) {
    if (check.inSteps) faults.push(yield* check.inSteps(graph));
    else faults.push(check.visitor ? [] : check.everywhere(graph));
    yield;
  }
  const visitors = checks.flatMap((check, at) => check.visitor?.(graph, faults[at]) ?? []);
  yield* eachInSteps(visitors.length > 0 ? graph.ids() : [], (id) => {
    const ifcClass = graph.classOf(id);
    for (let at = 0; at < visitors.length; at++) visitors[at](id, ifcClass);
  });
  return faults;
}
