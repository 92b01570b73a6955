import { stringify } from "csv-stringify/sync";
import type { Commit, Field, JsonValue } from "#protocol";

/** Without it, Excel reads the file in the system's code page. */
const BYTE_ORDER_MARK = "\ufeff";
const COLUMNS = "revision time user application message action type key field before after via hash".split(" ");
/** Excel spills a longer cell into the next row. */
const CELL_LENGTH = 32_000;
/**
 * Where a formula could start, with full-width signs too. Excel in a locale that separates by semicolons ignores our
 * quotes, and so starts a cell after each semicolon and line end.
 */
const FORMULA_START = /(?<=^|[;\t\r\n])(?=[ "\p{Zs}\ufeff]{0,255}[=+\-@＝＋－＠])|^(?=[\t\r])/gu;

type Cell = string | number;

export async function* jsonLinesOf(commits: AsyncIterable<Commit>): AsyncGenerator<string> {
  for await (const commit of commits) yield `${JSON.stringify(commit)}\n`;
}

/** A row for each changed field. A change without fields, and a commit without changes, still get one. */
export async function* csvOf(commits: AsyncIterable<Commit>): AsyncGenerator<string> {
  yield BYTE_ORDER_MARK + lines([COLUMNS]);
  for await (const { revision, time, user, application, message, hash, changes, settings = {} } of commits) {
    const rows = (middles: JsonValue[][]): string =>
      lines(middles.map((middle) => [revision, time, user, application, message, ...middle, hash].map(cellOf)));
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
  const safe = text.slice(0, CELL_LENGTH + 1).replace(FORMULA_START, "'");
  return safe.length > CELL_LENGTH ? `${safe.slice(0, CELL_LENGTH)}…` : safe;
}

function lines(rows: Cell[][]): string {
  return stringify(rows, { record_delimiter: "\r\n", quoted_match: /[\r\n;\t]/ });
}
