import * as model from "#model";
import type { FieldPattern } from "#protocol";
import { quoteWord } from "#query";

/** What a grant calls the field that a kind of relationship makes on its members. */
export const FIELD_OF_KIND: ReadonlyMap<model.RelationshipKind, string> = new Map([
  [model.CONTAINMENT, "container"],
  [model.AGGREGATION, "partOf"],
  [model.NESTING, "partOf"],
  [model.PORTS, "partOf"],
  [model.TYPING, "type"],
  [model.MATERIAL, "material"],
  [model.GROUPING, "group"],
  [model.VOIDING, "host"],
  [model.PROJECTING, "host"],
  [model.ADHERING, "host"],
  [model.FILLING, "opening"],
  [model.CLASSIFYING, "classification"],
  [model.DOCUMENTING, "documents"],
  [model.LIBRARIES, "libraries"],
  [model.CONSTRAINING, "constraints"],
  [model.APPROVING, "approvals"],
  [model.REFERENCING, "referencedIn"],
  ...model.ASSIGNMENTS.map((kind) => [kind, "assignedTo"] as const),
]);

export const RELATION_FIELDS = ["class", ...new Set(FIELD_OF_KIND.values())];

/** Where a commit's changes call a relation otherwise than a query does. */
export const QUERY_NAMES: ReadonlyMap<string, string> = new Map([
  ["definedBy", "type"],
  ["groups", "group"],
]);

export const own = (name: string): FieldPattern => ({ kind: "own", name });

export function fieldText(field: FieldPattern): string {
  const word = (name: string | null): string => (name === null ? "*" : quoteWord(name));
  if (field.kind === "own") return word(field.name);
  return `${field.kind === "property" ? word(field.set) : field.kind}.${word(field.name)}`;
}
