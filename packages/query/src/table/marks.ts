import type { Finding, TableRow } from "#protocol";
import type { ColumnPath } from "../syntax/parse-path.ts";

export type Mark = NonNullable<TableRow["marks"]>[number];
export type FindingsOn = (instance: number) => readonly Finding[];

const WORD_PART = /[\p{L}\p{N}_]/u;
const RELATION_WORDS = { type: /\bhas no type\b/, material: /\bmaterial\b/, container: /\bcontain(ed|er)\b/ };

/**
 * The marks of a row: its entity's findings, and those of the sets that hold its cells. `sets` has one for each column.
 * A finding says what it is about only in its message, so that is where a column's name is looked for.
 */
export function marksOf(
  findingsOn: FindingsOn,
  id: number,
  paths: readonly ColumnPath[],
  sets: readonly (number | undefined)[],
): Mark[] {
  const marks: Mark[] = [];
  for (const { severity, message } of findingsOn(id)) {
    if (severity === "note") continue;
    const named = paths.flatMap((path, column) => (isAbout(message, path) ? [column] : []));
    const properties = named.filter((column) => paths[column].target.kind === "property");
    const columns = properties.length > 0 ? properties : named;
    marks.push(...(columns.length > 0 ? columns : [undefined]).map((column) => ({ column, severity, message })));
  }
  for (const [column, { target }] of paths.entries()) {
    const set = sets[column];
    if (set === undefined || target.kind !== "property") continue;
    for (const { severity, message } of findingsOn(set)) {
      if (severity !== "note" && hasWord(message, target.name)) marks.push({ column, severity, message });
    }
  }
  return marks;
}

function isAbout(message: string, { target }: ColumnPath): boolean {
  switch (target.kind) {
    case "attribute":
      return hasWord(message, target.name);
    case "property":
      return hasWord(message, target.set) && hasWord(message, target.name);
    case "classification":
      return hasWord(message, target.system);
    case "other":
      return false;
    default:
      return RELATION_WORDS[target.kind].test(message);
  }
}

function hasWord(message: string, word: string): boolean {
  for (let at = word === "" ? -1 : message.indexOf(word); at >= 0; at = message.indexOf(word, at + 1)) {
    if (!WORD_PART.test(message.charAt(at - 1) + message.charAt(at + word.length))) return true;
  }
  return false;
}
