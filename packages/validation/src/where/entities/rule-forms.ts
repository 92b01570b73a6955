import type { Schema } from "#schema";
import type { Node } from "../../engine/node.ts";
import type { Breach, Test } from "../../engine/rule.ts";

/** Such as `an IfcZone, IfcSpace or IfcSpatialZone`, of the classes that the schema has. */
export function anyOf(schema: Schema, classes: readonly string[]): string {
  const known = classes.filter((name) => schema.findClass(name));
  return `an ${[known.slice(0, -1).join(", "), known.at(-1)].filter(Boolean).join(" or ")}`;
}

export const labelOf = (node: Node | undefined): string => node?.label ?? "missing";

/** An inverse is a set, even where a relationship lists the instance twice. */
export const distinct = (nodes: Node[]): Node[] =>
  nodes.length < 2 ? nodes : [...new Map(nodes.map((node) => [node.id, node])).values()];

/** A breach for each after the first, told apart by count: one more is new, and one fewer is a fix. */
export const surplus = (nodes: readonly Node[], describe: (extra: Node, first: Node) => string, kind = ""): Breach[] =>
  nodes.slice(1).map((extra, at) => ({ flaw: `${at} ${kind}`, message: describe(extra, nodes[0]) }));

export const needs = (given: string, needed: string): Test => ({
  check(self) {
    if (self.has(given) && !self.has(needed)) return `has ${given}, so it needs ${needed} too`;
  },
});

/** The attribute's target, or its first, is of one of the classes. Nothing is of no class, so it breaks the rule too. */
export const refersTo = (schema: Schema, attribute: string, ...classes: string[]): Test => ({
  check(self) {
    const target = self.one(attribute);
    if (!target?.is(...classes)) return `its ${attribute} is ${labelOf(target)}, and must be ${anyOf(schema, classes)}`;
  },
});

/** Nothing may refer to the instance in this way. */
export const noneIn = (inverse: string, describe: (relationship: string) => string): Test => ({
  reads: [inverse],
  check: (self) =>
    distinct(self.all(inverse)).map((relationship, at) => ({ flaw: `${at}`, message: describe(relationship.label) })),
});
