import type { Node } from "../../engine/node.ts";
import type { Flow } from "../reach.ts";

/** The way from a type to its occurrences. */
export const FROM_TYPE: Flow = {
  reads: { IfcRelDefinesByType: ["RelatingType"] },
  gives: { IfcRelDefinesByType: ["RelatedObjects"] },
};

/** What relationships of a class relate to this, as one of their RelatedObjects. */
export function relatedTo(node: Node, relationship: string, attribute: string): Node[] {
  return node.all(`${relationship}.RelatedObjects`).flatMap((each) => each.all(attribute));
}

export function typeOf(node: Node): Node | undefined {
  return node.is("IfcObject") ? relatedTo(node, "IfcRelDefinesByType", "RelatingType").at(0) : undefined;
}
