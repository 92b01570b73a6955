import { refsIn } from "#formats";
import type { Graph } from "#model";
import type { IfcClass, Schema } from "#schema";
import { type Check, type Fault, visiting } from "../check.ts";
import { findAffected, type Reached } from "./affected.ts";
import { Node } from "./node.ts";
import { appliesTo, Plan } from "./plan.ts";
import type { Breach, Rule, Verdict } from "./rule.ts";
import { Scope } from "./scope.ts";

/** A family of rules, which may differ between schemas. */
export type Rules = (schema: Schema) => readonly Rule[];

/** With `strict`, which is for tests, a rule that reads what it did not declare throws. */
export function ruleCheck(rules: Rules, { strict = false } = {}): Check {
  const plans = new WeakMap<Schema, Plan>();
  const planOf = (schema: Schema): Plan => {
    const plan = plans.get(schema) ?? new Plan(schema, rules(schema));
    plans.set(schema, plan);
    return plan;
  };

  function checkRules(graph: Graph, id: number, ifcClass: IfcClass, rules: readonly Rule[], faults: Fault[]): void {
    if (rules.length === 0) return;
    const subject = Node.subject(graph, id, ifcClass);
    for (let at = 0; at < rules.length; at++) checkRule(subject, rules[at], true, faults);
  }

  function checkRule(subject: Node, rule: Rule, members: Set<number> | true, faults: Fault[]): void {
    const { graph, id, ifcClass } = subject;
    const self = strict
      ? Node.subject(graph, id, ifcClass, Scope.of(rule.id, rule.reads, rule.readsNothingElse))
      : subject;
    if (rule.each === undefined) {
      report(rule, id, undefined, rule.check(self), faults);
      return;
    }
    const index = ifcClass.attribute(rule.each)?.index;
    if (index === undefined) return;
    const held =
      members === true
        ? new Set(refsIn(graph.attribute(id, index)))
        : [...members].filter((member) => holds(graph, id, index, member));
    for (const target of held) {
      const member = self.follow(rule.each, target);
      if (member) report(rule, id, target, rule.check(self, member), faults);
    }
  }

  return {
    ...visiting((graph, faults) => {
      const plan = planOf(graph.schema);
      return (id, ifcClass) => {
        if (ifcClass) checkRules(graph, id, ifcClass, plan.rulesOn(ifcClass), faults);
      };
    }),

    around(trial) {
      const plan = planOf(trial.after.schema);
      const checkSide = (graph: Graph, id: number, reached: Reached, faults: Fault[]): void => {
        const ifcClass = graph.classOf(id);
        if (!ifcClass) return;
        if (reached === "all") {
          checkRules(graph, id, ifcClass, plan.rulesOn(ifcClass), faults);
          return;
        }
        const subject = Node.subject(graph, id, ifcClass);
        reached.forEach((members, rule) => {
          if (appliesTo(rule, ifcClass)) checkRule(subject, rule, members, faults);
        });
      };
      const [before, after]: Fault[][] = [[], []];
      // The second side finds decoded what the first has read.
      findAffected(plan, trial).forEach((reached, id) => {
        checkSide(trial.before, id, reached, before);
        checkSide(trial.after, id, reached, after);
      });
      return { before, after };
    },

    at(graph, id, ruleId) {
      const faults: Fault[] = [];
      const ifcClass = graph.classOf(id);
      if (!ifcClass) return faults;
      const rules = planOf(graph.schema).rulesOn(ifcClass);
      checkRules(
        graph,
        id,
        ifcClass,
        rules.filter((rule) => rule.id === ruleId),
        faults,
      );
      return faults;
    },
  };
}

function report(
  { id: rule, kind, severity: usual }: Rule,
  instance: number,
  target: number | undefined,
  verdict: Verdict,
  faults: Fault[],
): void {
  if (verdict === undefined) return;
  const breaches: readonly Breach[] = typeof verdict === "string" ? [{ flaw: "", message: verdict }] : verdict;
  for (const { flaw, message, owner, severity = usual } of breaches) {
    faults.push({ severity, kind, rule, instance: owner ?? instance, flaw, target, culprits: [], message });
  }
}

/** Looks from the side that has fewer references. */
function holds(graph: Graph, id: number, index: number, member: number): boolean {
  if ((graph.memberCount(id, index) ?? 0) <= graph.referrerCount(member))
    return refsIn(graph.attribute(id, index)).includes(member);
  for (const { source, attribute } of graph.referrers(member)) if (source === id && attribute === index) return true;
  return false;
}
