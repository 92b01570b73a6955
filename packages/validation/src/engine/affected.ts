import { refsIn } from "#formats";
import type { Graph } from "#model";
import type { Trial } from "../check.ts";
import { Node } from "./node.ts";
import { appliesTo, type Plan, type Reader, type Trail } from "./plan.ts";
import type { Derived, Rule } from "./rule.ts";
import type { Step } from "./scope.ts";

/** The rules to check again: for these members, or with `true` wholly. "all" is every rule of its class. */
export type Reached = Map<Rule, Set<number> | true> | "all";

/** The last step of a walk back to a reader: the attribute, and the member of it that the walk came through. */
interface Arrival {
  readonly step: string;
  readonly member: number;
}

/** Follows the rules' declared paths backwards from what a commit changed. */
export function findAffected(plan: Plan, trial: Trial): Map<number, Reached> {
  const { before, after, touched, edges } = trial;
  const affected = new Map<number, Reached>();
  const derivations = new Map<Derived<unknown>, Set<number>>();
  const pending: [number, Derived<unknown>][] = [];

  function reach(id: number, reader: Reader, arrival?: Arrival): void {
    if ("compute" in reader) {
      const seen = derivations.get(reader) ?? new Set();
      if (!seen.has(id)) pending.push([id, reader]);
      derivations.set(reader, seen.add(id));
      return;
    }
    const rules = affected.get(id) ?? new Map<Rule, Set<number> | true>();
    if (rules === "all") return;
    const members = rules.get(reader);
    if (members === true) return;
    rules.set(
      reader,
      arrival && arrival.step === reader.each ? (members ?? new Set<number>()).add(arrival.member) : true,
    );
    affected.set(id, rules);
  }

  function reachAll(id: number, edited: boolean, arrival?: Arrival): void {
    const [old, now] = [before.classOf(id), after.classOf(id)];
    const only = old ? !now && !after.has(id) && old : !before.has(id) && now;
    if (only && !edited && (old || !affected.has(id))) {
      if (plan.rulesOn(only).length > 0) affected.set(id, "all");
      return;
    }
    for (const ifcClass of old === now ? [old] : [old, now]) {
      if (!ifcClass) continue;
      for (const rule of plan.rulesOn(ifcClass)) if (!(edited && rule.readsNothingElse)) reach(id, rule, arrival);
      // What refers to a new or deleted instance changed too, and is reached that way.
      if (before.has(id) && after.has(id)) for (const derived of plan.derivedOn(ifcClass)) reach(id, derived);
    }
  }

  // It walks the new graph only: where a path ran through a reference that is gone, that reference starts a walk.
  const walked = new Map<Trail, Set<number>>();
  function walk(id: number, trail: Trail | undefined, arrival?: Arrival): void {
    const ifcClass = after.classOf(id);
    if (!trail || !ifcClass) return;
    for (const reader of trail.readers) if (appliesTo(reader, ifcClass)) reach(id, reader, arrival);
    if (trail.earlier.size === 0) return;
    const seen = walked.get(trail) ?? new Set();
    if (seen.has(id)) return;
    walked.set(trail, seen.add(id));
    for (const { source, attribute } of after.referrers(id)) {
      const step = after.classOf(source)?.attributes[attribute]?.name;
      if (step !== undefined && trail.earlier.has(step)) walk(source, trail.earlier.get(step), { step, member: id });
    }
    for (const [step, earlier] of trail.earlier) {
      for (const { source, attribute } of plan.backlinksOf(step)) {
        if (ifcClass.isA(source.name))
          for (const target of refsIn(after.attribute(id, attribute))) walk(target, earlier);
      }
    }
  }

  function changed(id: number, step: Step, arrival?: Arrival): void {
    if (before.has(id)) walk(id, plan.trails.get(step), arrival);
  }

  function attributeChanged(id: number, index: number, member?: number): void {
    const step = after.classOf(id)?.attributes[index]?.name;
    if (step === undefined) return;
    const arrival = member === undefined ? undefined : { step, member };
    // Every commit replaces owner histories. The few rules that read one declare it.
    if (step !== "OwnerHistory") reachAll(id, true, arrival);
    changed(id, step, arrival);
  }

  touched.forEach(({ kind, attributes, members }, id) => {
    if (kind !== "edited") reachAll(id, false);
    else {
      for (const index of attributes) attributeChanged(id, index);
      for (const [index, { added, removed }] of members) {
        for (const member of [...added, ...removed]) attributeChanged(id, index, member);
      }
    }
    if (kind === "replaced" || (kind === "deleted" && after.referrerCount(id) > 0)) {
      for (const { source, attribute } of after.referrers(id)) attributeChanged(source, attribute, id);
    }
  });
  for (const { source, attribute, target } of edges) {
    if (!before.has(target) || !after.has(target)) continue;
    const [old, now] = [before.classOf(source), after.classOf(source)];
    for (const ifcClass of old === now ? [old] : [old, now]) {
      if (ifcClass) for (const step of plan.stepsAgainst(ifcClass, attribute)) changed(target, step);
    }
  }
  for (const [id, derived] of pending) {
    if (derivedAsJson(before, id, derived) !== derivedAsJson(after, id, derived)) changed(id, derived);
  }
  return affected;
}

function derivedAsJson(graph: Graph, id: number, derived: Derived<unknown>): string | undefined {
  const ifcClass = graph.classOf(id);
  return JSON.stringify(ifcClass && Node.subject(graph, id, ifcClass).derive(derived));
}
