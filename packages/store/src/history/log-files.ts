import { CSV_START, csvLines, escapeCsvText } from "#formats";
import type { Commit, Field, JsonValue } from "#protocol";

const COLUMNS = "revision time user application message action type key field before after via hash".split(" ");
/** Excel spills a longer cell into the next row. */
const CELL_LENGTH = 32_000;

type Cell = string | number;

export async function* jsonLinesOf(commits: AsyncIterable<Commit>): AsyncGenerator<string> {
  for await (const commit of commits) yield `${JSON.stringify(commit)}\n`;
}

/** A row for each changed field. A change without fields, and a commit without changes, still get one. */
export async function* csvOf(commits: AsyncIterable<Commit>): AsyncGenerator<string> {
  yield CSV_START + csvLines([COLUMNS]);
  for await (const { revision, time, user, application, message, hash, changes, settings = {} } of commits) {
    const rows = (middles: JsonValue[][]): string =>
      csvLines(middles.map((middle) => [revision, time, user, application, message, ...middle, hash].map(cellOf)));
    for (const { changeAction, type, key, fields } of changes) {
      const edits = fields.length > 0 ? fields.map(columnsOf) : [["", "", "", ""]];
      yield rows(edits.map((edit) => [changeAction, type, key, ...edit]));
    }
    for (const [name, value] of Object.entries(settings)) {
      yield rows([["SETTING", "", "", name, "", typeof value === "string" ? value : JSON.stringify(value), ""]]);
    }
    if (changes.length + Object.keys(settings).length === 0) {
      yield rows([[revision === 1 ? "IMPORT" : "", "", "", "", "", "", ""]]);
    }
  }
}

function columnsOf(field: Field): JsonValue[] {
  const values = "added" in field ? [field.removed, field.added] : [field.before, field.after];
  return [field.path.join("."), ...values, field.via ?? ""];
}

function cellOf(value: JsonValue): Cell {
  if (typeof value === "number") return value;
  const text = typeof value === "string" ? value : value === null ? "" : JSON.stringify(value);
  const safe = escapeCsvText(text.slice(0, CELL_LENGTH + 1));
  return safe.length > CELL_LENGTH ? `${safe.slice(0, CELL_LENGTH)}…` : safe;
}
