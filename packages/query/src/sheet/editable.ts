import type { Path } from "#protocol";
import type { ColumnPath, PathTarget } from "../syntax/parse-path.ts";

/** What a cell can write on its row's element. */
export type Field = Exclude<PathTarget, { kind: "other" }>;

/** Attributes that name the element, or that hold other instances. */
const FIXED = /^(GlobalId|OwnerHistory|ObjectPlacement|Representation(Maps)?|Relat(ing|ed)[A-Z]\w+|Has[A-Z]\w+)$/;

export function fieldOf({ target, keys }: ColumnPath): Field | undefined {
  // It shows the type's value before the element's own, so a write might not show.
  if (target.kind === "other" || keys[0].text === "predefined_type") return undefined;
  return target.kind === "attribute" && FIXED.test(target.name) ? undefined : target;
}

export const isEditable = (path: ColumnPath): boolean => fieldOf(path) !== undefined;

/** The path that a commit's changes give the field. */
export function logPathOf(field: Field): Path {
  if (field.kind === "attribute") return [field.name];
  if (field.kind === "property") return [field.set, field.name];
  if (field.kind === "classification") return ["classifications", field.system];
  return [field.kind === "type" ? "definedBy" : field.kind];
}
