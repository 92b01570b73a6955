import { say } from "#messages/findings";
import type { Graph } from "#model";
import type { IfcClass } from "#schema";
import { type Fault, type FaultsAround, SCHEMA_ERROR, type Trial } from "../check.ts";
import { type AttributePlan, planOf } from "../class-plan.ts";
import { listSome, nameInstance } from "../wording.ts";

export function accepts(plan: AttributePlan | undefined, target: IfcClass | undefined): boolean {
  return target !== undefined && plan?.accepts[target.index] === 1;
}

/**
 * What is wrong with one reference. It depends on nothing else in the attribute, so one member of a large set can be
 * judged alone. `plan` is missing where the schema has no such attribute.
 */
export function referenceFault(
  graph: Graph,
  source: number,
  plan: AttributePlan | undefined,
  target: number,
): Fault | undefined {
  if (accepts(plan, graph.classOf(target))) return undefined;
  const rule = plan?.rule ?? "Schema.Reference";
  const common = { ...SCHEMA_ERROR, rule, instance: source, target, culprits: [] };
  const holder = plan?.attribute.name ?? say("someAttribute");
  if (!graph.has(target)) {
    const message = say("dangling", { Holder: holder, target });
    return { ...common, flaw: "dangling", message };
  }
  // A reference where none belongs is reported as a wrong value.
  if (!plan || plan.targets.length === 0) return undefined;
  const allowed = listSome(plan.targets.map((ifcClass) => ifcClass.name));
  const message = say("referenceClass", { Holder: holder, target: nameInstance(graph, target), Allowed: allowed });
  return { ...common, flaw: "class", message };
}

/** The references that a commit changed, and those that lead to an instance that came, went or changed its class. */
export function referenceFaultsAround(trial: Trial): FaultsAround {
  return { before: faultsOnSide(trial, "before"), after: faultsOnSide(trial, "after") };
}

function faultsOnSide(trial: Trial, side: "before" | "after"): Fault[] {
  const graph = trial[side];
  const faults = new Map<string, Fault>();
  const judge = (source: number, attribute: number, target: number): void => {
    const ifcClass = graph.classOf(source);
    const fault = referenceFault(
      graph,
      source,
      ifcClass && planOf(graph.schema, ifcClass).attributes[attribute],
      target,
    );
    if (fault) faults.set(`${source} ${fault.rule} ${target}`, fault);
  };
  for (const edge of trial.edges) if (edge[side]) judge(edge.source, edge.attribute, edge.target);
  for (const [target, { kind }] of trial.touched) {
    if (kind === "edited" || graph.referrerCount(target) === 0) continue;
    for (const { source, attribute } of graph.referrers(target)) judge(source, attribute, target);
  }
  return [...faults.values()];
}
