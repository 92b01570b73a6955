import type { SetTemplate } from "#schema";
import type { Node } from "../engine/node.ts";

export const PSET_WARNING = { kind: "pset", severity: "warning" } as const;

/** What tells property sets from quantity sets, which are otherwise checked alike. */
export interface SetKind {
  readonly rule: string;
  readonly className: string;
  readonly prefix: string;
  readonly members: string;
}

export const PROPERTY_SETS: SetKind = {
  rule: "PSE001",
  className: "IfcPropertySet",
  prefix: "Pset_",
  members: "HasProperties",
};
export const QUANTITY_SETS: SetKind = {
  rule: "QTY001",
  className: "IfcElementQuantity",
  prefix: "Qto_",
  members: "Quantities",
};

export function templateOf(set: Node, kind: SetKind): SetTemplate | undefined {
  const name = set.ifcClass.isA(kind.className) ? set.text("Name") : undefined;
  return name?.startsWith(kind.prefix) ? set.graph.schema.findTemplate(name) : undefined;
}
