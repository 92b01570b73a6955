import { atOnce, eachInSteps, type Steps } from "#formats";
import { say } from "#messages/findings";
import type { Graph } from "#model";
import type { Finding, FindingGroup } from "#protocol";
import type { Fault } from "./check.ts";
import { nameInstance } from "./wording.ts";

const SEVERITIES = ["error", "warning", "note"];

export function globalIdOf(graph: Graph, id: number): string | null {
  const globalId = graph.classOf(id)?.rooted ? graph.attribute(id, 0) : null;
  return typeof globalId === "string" ? globalId : null;
}

/** In the order of their instances. */
export function toFindings(graph: Graph, faults: readonly Fault[]): Finding[] {
  return faults.toSorted((a, b) => a.instance - b.instance).map((fault) => toFinding(graph, fault));
}

/** Instance 0 stands for the model as a whole, unless the file has a #0. */
export function toFinding(graph: Graph, { severity, kind, rule, instance, message, onceValid }: Fault): Finding {
  const excuse = onceValid ? say("onceValid", { name: graph.schema.name }) : "";
  const whole = instance === 0 && !graph.has(0);
  return {
    severity: onceValid ? "warning" : severity,
    kind,
    rule,
    instance: whole ? null : instance,
    globalId: globalIdOf(graph, instance),
    message: whole
      ? `${message.charAt(0).toUpperCase()}${message.slice(1)}.`
      : say("finding", { instance: nameInstance(graph, instance), Fault: message, Excuse: excuse }),
  };
}

/** One entry for each rule and severity: the gravest first, and then the largest. */
export function groupFindings(findings: readonly Finding[], examples?: number): FindingGroup[] {
  return atOnce(groupFindingsInSteps(findings, examples));
}

export function* groupFindingsInSteps(findings: readonly Finding[], examples = 3): Steps<FindingGroup[]> {
  const groups = new Map<string, FindingGroup>();
  yield* eachInSteps(findings, (finding) => {
    const { severity, kind, rule } = finding;
    const group = groups.get(`${severity} ${rule}`) ?? { severity, kind, rule, count: 0, examples: [] };
    if (group.count++ < examples) group.examples.push(finding);
    groups.set(`${severity} ${rule}`, group);
  });
  const rank = ({ severity }: FindingGroup): number => SEVERITIES.indexOf(severity);
  return [...groups.values()].sort((a, b) => rank(a) - rank(b) || b.count - a.count);
}
