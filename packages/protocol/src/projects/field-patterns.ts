import type { Writable } from "./rights.ts";

/** A field of an entity, or with null in place of a name, all such fields. */
export type FieldPattern =
  /** An attribute, or a relation such as `container`. A null name stands for every field of any kind. */
  | { readonly kind: "own"; readonly name: string | null }
  | { readonly kind: "property"; readonly set: string | null; readonly name: string | null }
  | { readonly kind: "classification"; readonly name: string | null };

const WORD = String.raw`\s*("(?:[^"\\]|\\.)*"|[^."=/\s]+)\s*`;
const PATH = new RegExp(`^${WORD}(?:\\.${WORD})?$`, "s");
const SYNONYMS = new Map([
  ["mat", "material"],
  ["predefined_type", "PredefinedType"],
]);

const nameIn = (word: string): string | null =>
  word === "*" ? null : word.startsWith('"') ? word.slice(1, -1).replace(/\\(["\\])/g, "$1") : word;

/** Reads `Name`, `container`, `Pset_WallCommon.*`, `*.FireRating` or `classification.Uniclass`. */
export function parseFieldPattern(text: string): FieldPattern | undefined {
  const [, head, tail] = PATH.exec(text) ?? [];
  if (head === undefined) return undefined;
  const first = SYNONYMS.get(head) ?? head;
  if (first === "classification") return { kind: first, name: tail === undefined ? null : nameIn(tail) };
  if (tail === undefined) return { kind: "own", name: nameIn(first) };
  if (/^(type|material|container)$/.test(first)) return tail === "Name" ? { kind: "own", name: first } : undefined;
  return { kind: "property", set: nameIn(first), name: nameIn(tail) };
}

export function coversField(pattern: FieldPattern, field: FieldPattern): boolean {
  if (pattern.kind === "own" && pattern.name === null) return true;
  if (pattern.kind !== field.kind || (pattern.name !== null && pattern.name !== field.name)) return false;
  return pattern.kind !== "property" || pattern.set === null || ("set" in field && pattern.set === field.set);
}

/** `field` is a path as in a table's column, or the same taken apart. */
export function mayWriteField(write: Writable, field: string | FieldPattern): boolean {
  if (typeof write === "string") return write === "all";
  const wanted = (typeof field === "string" ? parseFieldPattern(field) : field) ?? { kind: "own", name: null };
  return write.some((text) => {
    const pattern = parseFieldPattern(text);
    return pattern !== undefined && coversField(pattern, wanted);
  });
}
