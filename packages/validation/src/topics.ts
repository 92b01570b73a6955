import { format } from "#catalogue";
import { type BcfComponent, type BcfTopic, eachInSteps, type Steps } from "#formats";
import { type Language, translate } from "#messages";
import { say } from "#messages/findings";
import { isGlobalId, type KeyedGraph, productsUsing } from "#model";
import { type Finding, problemError } from "#protocol";
import { globalIdOf, groupFindingsInSteps } from "./findings.ts";

const FINDINGS_PER_TOPIC = 200;
const TYPES = { error: "Error", warning: "Warning", note: "Info" };
/** Each has a picture to be drawn. */
const MAX_ELEMENT_TOPICS = 5000;
const TOPIC_TEXTS = {
  part: ["{rule} (part {part} of {parts})", "{rule}（第 {part} 部分，共 {parts} 部分）"],
  more: ["and {n} more", "另有 {n} 个"],
} as const;

export interface FindingTopic extends BcfTopic {
  /** Of its elements, for its picture. A GlobalId may be malformed, or that of several. */
  readonly keys: readonly string[];
}

/**
 * Findings as BCF topics: one for each rule and severity, or several where it has many findings. By element, each
 * element has one for all its findings, and only those that concern no element go by rule.
 */
export function* toTopics(
  graph: KeyedGraph,
  findings: readonly Finding[],
  by: "rule" | "element" = "rule",
  language: Language = "en",
): Steps<{ project?: string; topics: FindingTopic[] }> {
  const projectClass = graph.schema.findClass("IfcProject");
  const [projectId] = projectClass ? graph.idsOf(projectClass) : [];
  const project = projectId === undefined ? undefined : wellFormedId(graph, projectId);
  if (by === "rule") return { project, topics: yield* ruleTopics(graph, project, findings, language) };
  const { byElement, others } = yield* findingsByElement(graph, findings);
  const topics: FindingTopic[] = [];
  yield* eachInSteps(byElement, ([id, own]) => topics.push(elementTopic(graph, project, id, own, language)));
  return { project, topics: topics.concat(yield* ruleTopics(graph, project, others, language)) };
}

function* ruleTopics(
  graph: KeyedGraph,
  project: string | undefined,
  findings: readonly Finding[],
  language: Language,
): Steps<FindingTopic[]> {
  const topics: FindingTopic[] = [];
  for (const { severity, kind, rule, examples } of yield* groupFindingsInSteps(findings, Number.POSITIVE_INFINITY)) {
    const parts = Math.ceil(examples.length / FINDINGS_PER_TOPIC);
    for (let part = 0; part < parts; part++) {
      const own = examples.slice(part * FINDINGS_PER_TOPIC, (part + 1) * FINDINGS_PER_TOPIC);
      const lines: string[] = [];
      yield* eachInSteps(own, ({ message }) => lines.push(translate(message, language)));
      topics.push({
        identity: JSON.stringify([project, severity, rule, part]),
        type: TYPES[severity],
        title: parts > 1 ? format(TOPIC_TEXTS.part, language, { rule, part: part + 1, parts }) : rule,
        description: lines.join("\n"),
        label: kind,
        ...(yield* selectionOf(graph, own)),
      });
      yield;
    }
  }
  return topics;
}

function* findingsByElement(
  graph: KeyedGraph,
  findings: readonly Finding[],
): Steps<{ byElement: Map<number, Finding[]>; others: Finding[] }> {
  const byElement = new Map<number, Finding[]>();
  const others: Finding[] = [];
  for (const finding of findings) {
    const elements = finding.instance === null ? [] : yield* productsUsing(graph, [finding.instance]);
    if (elements.length === 0) others.push(finding);
    for (const id of elements) {
      const own = byElement.get(id);
      if (own) own.push(finding);
      else byElement.set(id, [finding]);
    }
    if (byElement.size > MAX_ELEMENT_TOPICS) {
      const detail = say("tooManyTopics", { max: MAX_ELEMENT_TOPICS });
      throw problemError("bad-request", detail);
    }
    yield;
  }
  return { byElement, others };
}

function elementTopic(
  graph: KeyedGraph,
  project: string | undefined,
  id: number,
  findings: readonly Finding[],
  language: Language,
): FindingTopic {
  const component = componentOf(graph, id);
  const { severity, kind } =
    findings.find((each) => each.severity === "error") ??
    findings.find((each) => each.severity === "warning") ??
    findings[0];
  const lines = findings
    .slice(0, FINDINGS_PER_TOPIC)
    .map(({ rule, message }) => `${rule}: ${translate(message, language)}`);
  if (findings.length > lines.length)
    lines.push(format(TOPIC_TEXTS.more, language, { n: findings.length - lines.length }));
  // A file may give several elements one GlobalId, and each needs a topic GUID of its own.
  const key = graph.keyOf(id);
  return {
    identity: JSON.stringify([project, key]),
    type: TYPES[severity],
    title: `${graph.classOf(id)?.name} ${textOf(graph, id, "Name") ?? key}`,
    description: lines.join("\n"),
    label: kind,
    selection: (component.globalId ?? component.tag) ? [component] : [],
    keys: [key],
  };
}

function* selectionOf(
  graph: KeyedGraph,
  findings: readonly Finding[],
): Steps<Pick<FindingTopic, "selection" | "keys">> {
  const instances = findings.flatMap(({ instance }) => instance ?? []);
  const selection: BcfComponent[] = [];
  const keys: string[] = [];
  yield* eachInSteps(yield* productsUsing(graph, instances), (id) => {
    const component = componentOf(graph, id);
    if (component.globalId ?? component.tag) selection.push(component);
    keys.push(graph.keyOf(id));
  });
  return { selection, keys };
}

function componentOf(graph: KeyedGraph, id: number): BcfComponent {
  return { globalId: wellFormedId(graph, id), tag: textOf(graph, id, "Tag") };
}

function textOf(graph: KeyedGraph, id: number, attribute: string): string | undefined {
  const index = graph.classOf(id)?.attributes.findIndex(({ name }) => name === attribute) ?? -1;
  const value = index < 0 ? null : graph.attribute(id, index);
  return typeof value === "string" && value !== "" ? value : undefined;
}

function wellFormedId(graph: KeyedGraph, id: number): string | undefined {
  const globalId = globalIdOf(graph, id);
  return globalId !== null && isGlobalId(globalId) ? globalId : undefined;
}
