import { atOnce, eachInSteps, type Steps, type Value } from "#formats";
import { say } from "#messages/findings";
import type { Graph } from "#model";
import type { UniqueRule } from "#schema";
import { type Check, type Fault, onBothSides, SCHEMA_ERROR, stepping } from "../check.ts";
import { nameInstance, show, spell } from "../wording.ts";

/** UNIQUE rules. Every holder of a shared value has the fault, since none of them is the rightful one. */
export const uniques: Check = {
  ...stepping(function* (graph) {
    const rules = graph.schema.classes.flatMap((each) => each.uniques.filter((rule) => rule.declaredBy === each));
    const faults: Fault[][] = [];
    for (const rule of rules) faults.push(yield* findDuplicates(graph, rule, graph.idsOf(rule.declaredBy)));
    return faults.flat();
  }),

  around(trial) {
    const suspects = new Map<UniqueRule, Value[][]>();
    for (const graph of [trial.before, trial.after]) {
      for (const [id, touch] of trial.touched) {
        for (const rule of graph.classOf(id)?.uniques ?? []) {
          if (touch.kind === "edited" && !rule.attributes.some((index) => touch.attributes.has(index))) continue;
          if (!suspects.has(rule)) suspects.set(rule, []);
          suspects.get(rule)?.push(keyOf(graph, id, rule));
        }
      }
    }
    return onBothSides(trial, (graph) => [...suspects].flatMap(([rule, keys]) => duplicatesOver(graph, rule, keys)));
  },

  clears: () => (_, ifcClass) => ifcClass.uniques.length === 0,

  at(graph, id, name) {
    const rule = graph.classOf(id)?.uniques.find((candidate) => nameOf(candidate) === name);
    return rule ? duplicatesOver(graph, rule, [keyOf(graph, id, rule)]) : [];
  },
};

export function nameOf(rule: UniqueRule): string {
  return `${rule.declaredBy.name}.${rule.label}`;
}

function keyOf(graph: Graph, id: number, rule: UniqueRule): Value[] {
  return rule.attributes.map((index) => graph.attribute(id, index));
}

/** GlobalIds have an index. The other rules are on classes with few instances, such as IfcApplication. */
function duplicatesOver(graph: Graph, rule: UniqueRule, keys: Value[][]): Fault[] {
  if (!rule.declaredBy.rooted || rule.declaredBy.parent)
    return atOnce(findDuplicates(graph, rule, graph.idsOf(rule.declaredBy)));
  const holders: number[] = [];
  const shared = new Set<Value>();
  for (const [globalId] of keys) {
    const ids = typeof globalId === "string" && !shared.has(globalId) ? graph.withGlobalId(globalId) : [];
    if (ids.length < 2) continue;
    shared.add(globalId);
    for (const id of ids) holders.push(id);
  }
  return atOnce(findDuplicates(graph, rule, holders));
}

function* findDuplicates(graph: Graph, rule: UniqueRule, ids: Iterable<number>): Steps<Fault[]> {
  const holders = new Map<string, number[]>();
  yield* eachInSteps(ids, (id) => {
    const key = keyOf(graph, id, rule);
    // A missing value equals nothing, and a GlobalId that is no text has its own fault.
    if (key.includes(null) || (rule.declaredBy.rooted && typeof key[0] !== "string")) return;
    const spelled = key.length === 1 && rule.declaredBy.rooted ? String(key[0]) : spell(key);
    const others = holders.get(spelled);
    if (others) others.push(id);
    else holders.set(spelled, [id]);
  });
  const faults: Fault[][] = [];
  yield* eachInSteps(holders.values(), (group) => {
    if (group.length > 1) faults.push(duplicateFaults(graph, rule, group));
  });
  return faults.flat();
}

function duplicateFaults(graph: Graph, rule: UniqueRule, group: number[]): Fault[] {
  const [first, second] = group.sort((a, b) => a - b);
  const key = keyOf(graph, first, rule);
  const values = rule.attributes.map((index, at) => `${rule.declaredBy.attributes[index].name} ${show(key[at])}`);
  const more = group.length > 2 ? say("andMore", { n: group.length - 2 }) : "";
  return group.map((id) => {
    const other = nameInstance(graph, id === first ? second : first);
    const message = say("notUnique", { Values: values.join(" and "), other, More: more });
    return { ...SCHEMA_ERROR, rule: nameOf(rule), instance: id, flaw: "shared", culprits: [key], message };
  });
}
