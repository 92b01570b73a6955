import { forEachRef, Ref, Typed, type Value } from "#formats";
import { say } from "#messages/findings";
import type { Graph } from "#model";
import type { IfcClass } from "#schema";
import { attributesToRead } from "../changed-edges.ts";
import { type Check, type Fault, SCHEMA_ERROR, visiting } from "../check.ts";
import { type AttributePlan, planOf } from "../class-plan.ts";
import type { Flaw } from "../value-check.ts";
import { listSome } from "../wording.ts";
import { accepts, referenceFault, referenceFaultsAround } from "./references.ts";

/** An instance's class, its number of attributes, their values, and what their references lead to. */
export const instances: Check = {
  ...visiting((graph, faults) => (id, ifcClass) => checkInstance(graph, id, ifcClass, faults)),

  around(trial) {
    const values: Record<"before" | "after", Fault[]> = { before: [], after: [] };
    // The second side finds decoded what the first has read.
    trial.touched.forEach((touch, id) => {
      const edited = touch.kind === "edited" ? attributesToRead(trial, id, touch) : undefined;
      checkValues(trial.before, id, edited, values.before);
      checkValues(trial.after, id, edited, values.after);
    });
    const references = referenceFaultsAround(trial);
    return { before: [...values.before, ...references.before], after: [...values.after, ...references.after] };
  },

  at(graph, id, rule) {
    const faults: Fault[] = [];
    const ifcClass = graph.classOf(id);
    const plan = ifcClass && planOf(graph.schema, ifcClass).attributes.find((candidate) => candidate.rule === rule);
    if (plan) {
      const value = graph.attribute(id, plan.attribute.index);
      checkValue(graph, id, plan, value, faults);
      checkReferences(graph, id, plan, value, faults);
    } else checkInstance(graph, id, ifcClass, faults);
    return faults;
  },
};

function checkInstance(graph: Graph, id: number, ifcClass: IfcClass | undefined, faults: Fault[]): void {
  const args = graph.args(id);
  checkClass(graph, id, ifcClass, args.length, faults);
  const attributes = ifcClass ? planOf(graph.schema, ifcClass).attributes : [];
  for (let index = 0; index < attributes.length; index++) {
    const value = args[index] ?? null;
    checkValue(graph, id, attributes[index], value, faults);
    checkReferences(graph, id, attributes[index], value, faults);
  }
  if (args.length > attributes.length) checkReferences(graph, id, undefined, args.slice(attributes.length), faults);
}

/** Without what the references lead to. `only` names the attributes to read. */
function checkValues(graph: Graph, id: number, only: readonly number[] | undefined, faults: Fault[]): void {
  if (!graph.has(id)) return;
  const ifcClass = graph.classOf(id);
  checkClass(graph, id, ifcClass, graph.argCount(id), faults);
  if (!ifcClass) return;
  const { attributes } = planOf(graph.schema, ifcClass);
  if (only) {
    for (const index of only) {
      if (index < attributes.length) checkValue(graph, id, attributes[index], graph.attribute(id, index), faults);
    }
    return;
  }
  const args = graph.args(id);
  for (let index = 0; index < attributes.length; index++) {
    checkValue(graph, id, attributes[index], args[index] ?? null, faults);
  }
}

function checkClass(graph: Graph, id: number, ifcClass: IfcClass | undefined, count: number, faults: Fault[]): void {
  if (!ifcClass || (ifcClass.name === "IfcRoot" && graph.keywordOf(id) !== ifcClass.keyword)) {
    const keyword = graph.keywordOf(id) ?? "";
    const message = say("unknownClass", { schema: graph.schema.name });
    faults.push({ ...SCHEMA_ERROR, rule: "Schema.UnknownClass", instance: id, flaw: keyword, culprits: [], message });
    return;
  }
  const { name, attributes } = ifcClass;
  if (ifcClass.abstract) {
    const message = say("abstractClass", { Subtypes: listSome(concreteSubtypes(ifcClass), 3) });
    faults.push({ ...SCHEMA_ERROR, rule: `${name}.Abstract`, instance: id, flaw: "abstract", culprits: [], message });
  }
  if (count === attributes.length) return;
  const missing = attributes.slice(count).map((attribute) => attribute.name);
  const fix = missing.length > 0 ? say("addAttributes", { missing: missing.join(", ") }) : say("removeSurplus");
  faults.push({
    ...SCHEMA_ERROR,
    rule: `${name}.AttributeCount`,
    instance: id,
    flaw: missing.length > 0 ? "too-few" : "too-many",
    culprits: new Array(Math.abs(count - attributes.length)).fill(null),
    message: say("attributeCount", { count, schema: graph.schema.name, n: attributes.length, Fix: fix }),
    onceValid: graph.schema.firstRelease()?.findClass(name)?.attributes.length === count,
  });
}

function concreteSubtypes(ifcClass: IfcClass): string[] {
  return ifcClass.children.flatMap((child) => (child.abstract ? concreteSubtypes(child) : [child.name]));
}

/** Shared by all values and emptied after each, since nearly all of them have no flaw. */
const FLAWS: Flaw[] = [];

/** One fault for each way in which the value is wrong, however many of its members are. */
function checkValue(graph: Graph, id: number, plan: AttributePlan, value: Value, faults: Fault[]): void {
  plan.check(value, FLAWS);
  if (FLAWS.length > 0) reportFlaws(graph, id, plan, value, FLAWS.splice(0), faults);
}

function reportFlaws(
  graph: Graph,
  id: number,
  plan: AttributePlan,
  value: Value,
  flaws: Flaw[],
  faults: Fault[],
): void {
  const onceValid = fitsFirstRelease(graph, id, plan.attribute.index, value);
  for (const flaw of new Set(flaws.map((found) => found.flaw))) {
    const alike = flaws.filter((found) => found.flaw === flaw);
    const others = alike.length > 1 ? say("moreLikeIt", { n: alike.length - 1 }) : "";
    const message = `${plan.attribute.name} ${alike[0].message}${others}`;
    const culprits = alike.flatMap((found) => found.culprits);
    faults.push({ ...SCHEMA_ERROR, rule: plan.rule, instance: id, flaw, culprits, message, onceValid });
  }
}

function fitsFirstRelease(graph: Graph, id: number, index: number, value: Value): boolean {
  const release = graph.schema.firstRelease();
  const ifcClass = release?.findClass(graph.keywordOf(id) ?? "");
  const plan = release && ifcClass && planOf(release, ifcClass).attributes.at(index);
  if (!plan) return false;
  const flaws: Flaw[] = [];
  plan.check(value, flaws);
  return flaws.length === 0;
}

function checkReferences(
  graph: Graph,
  id: number,
  plan: AttributePlan | undefined,
  value: Value,
  faults: Fault[],
): void {
  if (!allAccepted(graph, plan, value)) reportReferences(graph, id, plan, value, faults);
}

/** The usual case, which allocates nothing. */
function allAccepted(graph: Graph, plan: AttributePlan | undefined, value: Value): boolean {
  if (typeof value !== "object" || value === null) return true;
  if (value instanceof Ref) return accepts(plan, graph.classOf(value.id));
  if (!Array.isArray(value)) return !(value instanceof Typed) || allAccepted(graph, plan, value.value);
  for (let at = 0; at < value.length; at++) if (!allAccepted(graph, plan, value[at])) return false;
  return true;
}

function reportReferences(
  graph: Graph,
  id: number,
  plan: AttributePlan | undefined,
  value: Value,
  faults: Fault[],
): void {
  let reported: Set<number> | undefined;
  forEachRef(value, (target) => {
    const fault = referenceFault(graph, id, plan, target);
    if (!fault || reported?.has(target)) return;
    reported = (reported ?? new Set<number>()).add(target);
    faults.push(fault);
  });
}
