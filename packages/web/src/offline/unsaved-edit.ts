import type { Conflict, Finding, JsonValue, KeptEdit, Op, Problem } from "#client";
import type { StoredEdit } from "./edit-database.ts";

export type RefusedRow = StoredEdit & { readonly refusal: Problem };

/** What came back for one field, or of one other action. It stays until its author settles it. */
export interface UnsavedEdit {
  /** Oldest first. A run of typing has a row for each phrase. */
  readonly rows: readonly RefusedRow[];
  /** The last, which holds all that was typed. */
  readonly edit: KeptEdit["edit"];
  /** That of its element, when the edit was made. */
  readonly name?: string;
  readonly problem: Problem;
  readonly code: string;
  readonly message: string;
  readonly conflicts: readonly Conflict[];
  readonly findings: readonly Finding[];
}

export const keyOf = (op: Op): string | undefined => (op.op === "create" ? op.globalId : op.id);

/** The attribute, the set and property, the system, or else the kind of op. */
export function pathOf(op: Op): readonly (string | number)[] {
  if ("pset" in op) return [op.pset, op.name];
  if (op.op === "classify") return ["classifications", op.system];
  if (op.op === "assign") return [op.op, ...Object.keys(op).filter((name) => name !== "op" && name !== "id")];
  return "attribute" in op ? [op.attribute].flat() : [op.op];
}

export function typedValueOf({ edit: { ops } }: UnsavedEdit): JsonValue | undefined {
  const [op] = ops;
  if (op?.op === "move") return op.by;
  if (op?.op === "classify") return op.code;
  return op && "value" in op ? op.value : undefined;
}

/** The same for edits of which the last speaks for all: values of one field, or tries to take one step back. */
export function subjectOf({ session, edit: { id, ops, takesBack } }: KeptEdit): string {
  if (takesBack) return JSON.stringify(takesBack.ids.at(0) ?? takesBack.revision);
  const setsValues = ops.every(({ op }) => op === "set" || op === "setProperty" || op === "classify");
  return setsValues ? JSON.stringify([session, ops.map((op) => [keyOf(op), ...pathOf(op)])]) : id;
}

export function groupRows(refused: readonly RefusedRow[]): UnsavedEdit[] {
  const groups = new Map<string, RefusedRow[]>();
  for (const row of refused) {
    const subject = subjectOf(row.kept);
    if (!groups.get(subject)?.push(row)) groups.set(subject, [row]);
  }
  return [...groups.values()].map((group) => {
    const rows = group.toSorted((a, b) => a.kept.sequence - b.kept.sequence);
    const { kept, refusal: problem } = rows[rows.length - 1];
    const { code, detail: message, conflicts = [], findings = [] } = problem;
    return { rows, edit: kept.edit, name: rows[0].name, problem, code, message, conflicts, findings };
  });
}

/** The edits that lead to its last value: a whole value, and what was typed since. */
export function editsOf({ rows }: UnsavedEdit): KeptEdit["edit"][] {
  const edits = rows.map(({ kept }) => kept.edit);
  const start = edits.findLastIndex(({ typing, takesBack }) => !typing || takesBack);
  return edits.slice(Math.max(start, 0));
}

/** The conflict that says that its element was deleted, which no overwrite gets past. */
export const deletionOf = ({ edit, conflicts }: UnsavedEdit): Conflict | undefined =>
  edit.takesBack && !edit.typing ? undefined : conflicts.find(({ path }) => path.length === 0);
