import { eachInSteps, Ref, refsIn, type Steps } from "#formats";
import { say } from "#messages/findings";
import type { Graph } from "#model";
import { type Inverse, underlying } from "#schema";
import { type Check, type Fault, onBothSides, SCHEMA_ERROR, stepping, type Trial } from "../check.ts";
import { planOf, ruleOf } from "../class-plan.ts";
import { nameBounds, nameInstances } from "../wording.ts";

/** How many instances may, or must, refer to another: an element is in at most one storey. */
export const inverses: Check = {
  ...stepping(function* (graph) {
    const faults: Fault[] = [];
    for (const ifcClass of graph.schema.classes) {
      for (const inverse of ifcClass.inverses) {
        const bounded = inverse.min > 0 || inverse.max < Infinity;
        if (bounded && inverse.declaredBy === ifcClass) yield* checkEveryHolder(graph, inverse, faults);
      }
    }
    return faults;
  }),

  around(trial) {
    const affected = affectedInverses(trial);
    return onBothSides(trial, (graph) => {
      const faults: Fault[] = [];
      for (const [id, suspects] of affected) {
        for (const inverse of boundedInverses(graph, id)) {
          if (suspects === "all" || suspects.has(inverse)) faults.push(...checkHolder(graph, id, inverse));
        }
      }
      return faults;
    });
  },

  clears: (graph) => (id, ifcClass) => {
    const referrers = graph.referrerCount(id);
    for (const inverse of planOf(graph.schema, ifcClass).boundedInverses) {
      if (!cannotBreak(inverse, referrers) && checkHolder(graph, id, inverse).length > 0) return false;
    }
    return true;
  },

  at(graph, id, rule) {
    return boundedInverses(graph, id)
      .filter((inverse) => ruleOf(inverse) === rule)
      .flatMap((inverse) => checkHolder(graph, id, inverse));
  },
};

function boundedInverses(graph: Graph, id: number): readonly Inverse[] {
  const ifcClass = graph.classOf(id);
  return ifcClass ? planOf(graph.schema, ifcClass).boundedInverses : [];
}

function fills(graph: Graph, inverse: Inverse, source: number, attribute: number): boolean {
  return attribute === inverse.attribute && graph.classOf(source)?.isA(inverse.source.name) === true;
}

/** Only these are counted, so that a commit never walks the referrers of a context that it merely uses. */
function affectedInverses(trial: Trial): Map<number, Set<Inverse> | "all"> {
  const affected = new Map<number, Set<Inverse> | "all">();
  for (const graph of [trial.before, trial.after]) {
    trial.touched.forEach(({ kind }, id) => {
      if (kind !== "edited" && boundedInverses(graph, id).length > 0) affected.set(id, "all");
    });
    for (const { source, attribute, target } of trial.edges) {
      for (const inverse of boundedInverses(graph, target)) {
        if (!fills(graph, inverse, source, attribute)) continue;
        const suspects = affected.get(target) ?? new Set<Inverse>();
        if (suspects !== "all") affected.set(target, suspects.add(inverse));
      }
    }
  }
  return affected;
}

/** A LIST that names an instance twice counts twice. In a SET, that is the set's fault. */
function countsRepeats({ source, attribute, max }: Inverse): boolean {
  return max < Infinity && underlying(source.attributes[attribute].type).kind === "list";
}

function cannotBreak(inverse: Inverse, referrers: number): boolean {
  return inverse.min === 0 && referrers <= inverse.max && !countsRepeats(inverse);
}

function checkHolder(graph: Graph, id: number, inverse: Inverse): Fault[] {
  if (cannotBreak(inverse, graph.referrerCount(id))) return [];
  const members: number[] = [];
  for (const { source, attribute } of graph.referrers(id)) {
    if (!fills(graph, inverse, source, attribute)) continue;
    if (!countsRepeats(inverse)) members.push(source);
    else for (const target of refsIn(graph.attribute(source, attribute))) if (target === id) members.push(source);
    if (inverse.max === Infinity && members.length >= inverse.min) break;
  }
  return judge(graph, id, inverse, members);
}

/**
 * From the holder's side nothing is decoded. But a resource's optional inverse starts from the referring side: a model
 * has far fewer styled items than points that could be styled.
 */
function* checkEveryHolder(graph: Graph, inverse: Inverse, faults: Fault[]): Steps {
  if (inverse.declaredBy.rooted || inverse.min > 0) {
    yield* eachInSteps(graph.idsOf(inverse.declaredBy), (id) => faults.push(...checkHolder(graph, id, inverse)));
    return;
  }
  const membersOf = new Map<number, number[]>();
  const repeats = countsRepeats(inverse);
  yield* eachInSteps(graph.idsOf(inverse.source), (source) => {
    for (const target of refsIn(graph.attribute(source, inverse.attribute))) {
      const members = membersOf.get(target);
      if (!members) membersOf.set(target, [source]);
      else if (repeats || members.at(-1) !== source) members.push(source);
    }
  });
  yield* eachInSteps(membersOf.keys(), (id) => {
    if (!graph.classOf(id)?.isA(inverse.declaredBy.name)) return;
    faults.push(...judge(graph, id, inverse, membersOf.get(id) ?? []));
  });
}

function judge(graph: Graph, id: number, inverse: Inverse, members: number[]): Fault[] {
  const { name, source, min, max } = inverse;
  if (members.length >= min && members.length <= max) return [];
  const over = members.length > max;
  const found =
    members.length > 0
      ? nameInstances(
          graph,
          members.sort((a, b) => a - b),
        )
      : say("none");
  const attribute = source.attributes[inverse.attribute].name;
  const demand = say("inverseDemand", {
    Bounds: nameBounds(inverse),
    name: source.name,
    which: over ? "may" : "must",
    attribute,
  });
  const earlier = graph.schema.firstRelease()?.findClass(graph.keywordOf(id) ?? "");
  return [
    {
      ...SCHEMA_ERROR,
      rule: ruleOf(inverse),
      instance: id,
      flaw: over ? "too-many" : "too-few",
      culprits: over ? members.map((member) => new Ref(member)) : new Array(min - members.length).fill(null),
      message: say("inverseCount", {
        name,
        Found: found,
        Demand: demand,
        Fix: over ? say("removeFromOthers") : say("addOrDelete"),
      }),
      onceValid: earlier !== undefined && earlier.inverse(name) === undefined,
    },
  ];
}
