import type { Graph } from "../graph.ts";
import { textOf } from "../graphs/keyed-graph.ts";
import { membersOf, type RelationshipKind } from "../reading/relations.ts";

export const DOCUMENTS: RelationshipKind = {
  type: "IfcRelAssociatesDocument",
  members: "RelatedObjects",
  target: "RelatingDocument",
};
export const REFERENCE = "IfcDocumentReference";

const FOLDER = "attachments/";

/** A relative address. Letters stay as they are, since IFC2X3 allows it only 255 characters. */
export const locationOf = (name: string): string => FOLDER + name.replace(/[ %#?]/g, encodeURIComponent);

function nameIn(location: string): string | undefined {
  if (!location.startsWith(FOLDER)) return undefined;
  const name = location.slice(FOLDER.length);
  try {
    return decodeURIComponent(name).normalize();
  } catch {
    return name.normalize();
  }
}

/** By the name that they point to. Ties live in the instances alone, so edits, pushes and exports carry them. */
export function referencesIn(graph: Graph): Map<string, number[]> {
  const references = new Map<string, number[]>();
  const ifcClass = graph.schema.findClass(REFERENCE);
  for (const id of ifcClass ? [...graph.idsOf(ifcClass)].sort((a, b) => a - b) : []) {
    const name = nameIn(textOf(graph, id, "Location") ?? "");
    if (name !== undefined) references.set(name, [...(references.get(name) ?? []), id]);
  }
  return references;
}

export function tiedTo(graph: Graph, references: readonly number[] = []): number[] {
  return [...new Set(references.flatMap((reference) => membersOf(graph, reference, DOCUMENTS)))];
}
