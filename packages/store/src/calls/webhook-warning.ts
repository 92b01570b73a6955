import { eachInSteps, type Steps } from "#formats";
import { say } from "#messages/webhooks";
import type { Graph, ModelState } from "#model";
import { didYouMean, type WebhookFilter } from "#protocol";

const MAX_TOLD = 5;
/** Where each class keeps the name by which a path knows it. */
const NAME_INDEX = { IfcPropertySetDefinition: 2, IfcProperty: 0, IfcPhysicalQuantity: 0 };

/** The fields that are no attribute: see Changes in docs/editing.md. */
const RELATED = [
  "type",
  "container",
  "definedBy",
  "material",
  "classifications",
  "host",
  "opening",
  "partOf",
  "groups",
  "assignedTo",
  "referencedIn",
  "documents",
  "libraries",
  "constraints",
  "approvals",
  "lock",
];

type WantedPath = NonNullable<WebhookFilter["paths"]>[number];

/** What a filter has that matches nothing in the model as it is. That is no error, since the model may get it later. */
export function* filterWarningOf(filter: WebhookFilter, state: ModelState): Steps<string | undefined> {
  const sentences = unusedKeys(filter);
  for (const id of [...(filter.globalIds ?? []), ...(filter.containers ?? [])]) {
    if (!state.entity(id)) sentences.push(say("noEntityYet", { id: JSON.stringify(id) }));
  }
  if (filter.paths) {
    // A copy, since commits land between the steps.
    const names = yield* fieldNames(state.sibling(state.snapshot()).graph);
    for (const path of filter.paths.filter((each) => !isKnown(each, names))) {
      const last = String((typeof path === "string" ? path.split(".") : path).at(-1));
      const hint = sentences.length < MAX_TOLD && !names.has(last) ? didYouMean(last, names) : "";
      sentences.push(say("noField", { path: JSON.stringify(path), Hint: hint }));
    }
  }
  const more = sentences.length > MAX_TOLD ? [say("moreOfThese", { n: sentences.length - MAX_TOLD })] : [];
  return [...sentences.slice(0, MAX_TOLD), ...more].join(" ") || undefined;
}

function unusedKeys({ events = ["commit"], ...others }: WebhookFilter): string[] {
  if (events.includes("commit")) return [];
  const hasFindings = events.some((type) => type.startsWith("findings."));
  const unused = Object.keys(others).filter((key) => !hasFindings || key === "changeActions" || key === "paths");
  return unused.map((key) => say("noEffect", { key, Events: events.join(" or ") }));
}

/** Of attributes, sets and properties. */
function* fieldNames(graph: Graph): Steps<Set<string>> {
  const { schema } = graph;
  const names = new Set(schema.classes.flatMap(({ attributes }) => attributes.map(({ name }) => name)));
  for (const set of schema.templateNames) {
    for (const name of [set, ...(schema.findTemplate(set)?.properties.keys() ?? [])]) names.add(name);
  }
  for (const [className, index] of Object.entries(NAME_INDEX)) {
    const ifcClass = schema.findClass(className);
    yield* eachInSteps(ifcClass ? graph.idsOf(ifcClass) : [], (id) => {
      const name = graph.attribute(id, index);
      if (typeof name === "string") names.add(name);
    });
  }
  return names;
}

function isKnown(path: WantedPath, names: ReadonlySet<string>): boolean {
  const steps = typeof path === "string" ? path.split(".") : path.map(String);
  if (RELATED.includes(steps[0])) return true;
  if (steps.every((step) => names.has(step) || /^\d+$/.test(step))) return true;
  // Names of sets and properties may hold dots.
  const [text, isName] = [steps.join("."), (part: string[]): boolean => names.has(part.join("."))];
  return names.has(text) || steps.some((_, at) => isName(steps.slice(0, at)) && isName(steps.slice(at)));
}
