import type { BcfComponent, BcfReport, BcfTopic } from "#formats";
import { type Graph, isGlobalId, productsUsing } from "#model";
import type { Finding } from "#protocol";
import { globalIdOf, groupFindings } from "./findings.ts";

const FINDINGS_PER_TOPIC = 200;
const TYPES = { error: "Error", warning: "Warning", note: "Info" };

/** Findings as BCF topics: one for each rule and severity, or several where it has many findings. */
export function toTopics(graph: Graph, findings: readonly Finding[]): Pick<BcfReport, "project" | "topics"> {
  const projectClass = graph.schema.findClass("IfcProject");
  const [projectId] = projectClass ? graph.idsOf(projectClass) : [];
  const project = projectId === undefined ? undefined : wellFormedId(graph, projectId);
  const topics = groupFindings(findings, Number.POSITIVE_INFINITY).flatMap(({ severity, kind, rule, examples }) => {
    const parts = Math.ceil(examples.length / FINDINGS_PER_TOPIC);
    return Array.from({ length: parts }, (_, part): BcfTopic => {
      const own = examples.slice(part * FINDINGS_PER_TOPIC, (part + 1) * FINDINGS_PER_TOPIC);
      const products = productsUsing(
        graph,
        own.flatMap(({ instance }) => instance ?? []),
      );
      return {
        identity: JSON.stringify([project, severity, rule, part]),
        type: TYPES[severity],
        title: parts > 1 ? `${rule} (part ${part + 1} of ${parts})` : rule,
        description: own.map(({ message }) => message).join("\n"),
        label: kind,
        selection: products.map((id) => componentOf(graph, id)).filter(({ globalId, tag }) => globalId ?? tag),
      };
    });
  });
  return { project, topics };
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
