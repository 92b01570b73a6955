import { type BcfComponent, type BcfReport, type BcfTopic, eachInSteps, type Steps } from "#formats";
import { type Graph, isGlobalId, productsUsing } from "#model";
import type { Finding } from "#protocol";
import { globalIdOf, groupFindingsInSteps } from "./findings.ts";

const FINDINGS_PER_TOPIC = 200;
const TYPES = { error: "Error", warning: "Warning", note: "Info" };

/** Findings as BCF topics: one for each rule and severity, or several where it has many findings. */
export function* toTopics(graph: Graph, findings: readonly Finding[]): Steps<Pick<BcfReport, "project" | "topics">> {
  const projectClass = graph.schema.findClass("IfcProject");
  const [projectId] = projectClass ? graph.idsOf(projectClass) : [];
  const project = projectId === undefined ? undefined : wellFormedId(graph, projectId);
  const topics: BcfTopic[] = [];
  for (const { severity, kind, rule, examples } of yield* groupFindingsInSteps(findings, Number.POSITIVE_INFINITY)) {
    const parts = Math.ceil(examples.length / FINDINGS_PER_TOPIC);
    for (let part = 0; part < parts; part++) {
      const own = examples.slice(part * FINDINGS_PER_TOPIC, (part + 1) * FINDINGS_PER_TOPIC);
      topics.push({
        identity: JSON.stringify([project, severity, rule, part]),
        type: TYPES[severity],
        title: parts > 1 ? `${rule} (part ${part + 1} of ${parts})` : rule,
        description: own.map(({ message }) => message).join("\n"),
        label: kind,
        selection: yield* selectionOf(graph, own),
      });
      yield;
    }
  }
  return { project, topics };
}

function* selectionOf(graph: Graph, findings: readonly Finding[]): Steps<BcfComponent[]> {
  const instances = findings.flatMap(({ instance }) => instance ?? []);
  const selection: BcfComponent[] = [];
  yield* eachInSteps(yield* productsUsing(graph, instances), (id) => {
    const component = componentOf(graph, id);
    if (component.globalId ?? component.tag) selection.push(component);
  });
  return selection;
}

function componentOf(graph: Graph, id: number): BcfComponent {
  const index = graph.classOf(id)?.attributes.findIndex(({ name }) => name === "Tag") ?? -1;
  const tag = index < 0 ? null : graph.attribute(id, index);
  return { globalId: wellFormedId(graph, id), tag: typeof tag === "string" && tag !== "" ? tag : undefined };
}

function wellFormedId(graph: Graph, id: number): string | undefined {
  const globalId = globalIdOf(graph, id);
  return globalId !== null && isGlobalId(globalId) ? globalId : undefined;
}
