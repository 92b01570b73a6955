import { say } from "#messages/entity-rules";
import type { Node } from "../../engine/node.ts";
import type { Breach, Test } from "../../engine/rule.ts";

export const labelOf = (node: Node | undefined): string => node?.label ?? say("missing");

/** An inverse is a set, even where a relationship lists the instance twice. */
export const distinct = (nodes: Node[]): Node[] =>
  nodes.length < 2 ? nodes : [...new Map(nodes.map((node) => [node.id, node])).values()];

/** A breach for each after the first, told apart by count: one more is new, and one fewer is a fix. */
export const surplus = (nodes: readonly Node[], describe: (extra: Node, first: Node) => string, kind = ""): Breach[] =>
  nodes.slice(1).map((extra, at) => ({ flaw: `${at} ${kind}`, message: describe(extra, nodes[0]) }));

export const needs = (given: string, needed: string): Test => ({
  check(self) {
    if (self.has(given) && !self.has(needed)) return say("needsToo", { given, needed });
  },
});

/** Nothing may refer to the instance in this way. */
export const noneIn = (inverse: string, describe: (relationship: string) => string): Test => ({
  reads: [inverse],
  check: (self) =>
    distinct(self.all(inverse)).map((relationship, at) => ({ flaw: `${at}`, message: describe(relationship.label) })),
});
