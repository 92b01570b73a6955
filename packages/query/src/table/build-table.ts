import { say } from "#messages/queries";
import {
  type Cell,
  type ColumnTerms,
  orderRows,
  pathsToRead,
  type Table,
  type TableDefinition,
  type TableRow,
  type TableUnits,
} from "#protocol";
import type { ColumnPart } from "./column-reader.ts";
import { inOneUnit } from "./column-units.ts";
import type { TablePart } from "./table-reader.ts";

type Layout = Omit<TableDefinition, "where"> & { readonly units: TableUnits };

/** One table of what each model has read. A part with `removed` is a list of changes, and gets no groups or totals. */
export function buildTable(parts: readonly TablePart[], layout: Layout): Table {
  const width = layout.columns.length;
  const joined = pathsToRead(layout).map((path, at) =>
    joinColumn(
      path,
      parts.map(({ columns }) => columns[at]),
      layout.units,
    ),
  );
  const unordered: TableRow[] = [];
  for (const { model, keys, marks } of parts) {
    for (const [at, key] of keys.entries()) {
      const row: TableRow = { model, key, cells: joined.map(({ cells }) => cells[unordered.length]) };
      if (marks?.has(at)) row.marks = marks.get(at);
      unordered.push(row);
    }
  }
  const { rows, groups, total } = orderRows(unordered, layout);
  if (joined.length > width) for (const { cells } of rows) cells.length = width;
  const warnings = [...new Set(joined.flatMap(({ warnings }) => warnings))];
  const { removed } = parts[0];
  return {
    revisions: Object.fromEntries(parts.map(({ model, revision }) => [model, revision])),
    columns: layout.columns,
    terms: joined.slice(0, width).map(({ terms }) => terms),
    rows,
    ...(removed ? { removed } : { groups, total }),
    ...(warnings.length > 0 && { warnings }),
  };
}

function joinColumn(
  path: string,
  parts: readonly ColumnPart[],
  units: TableUnits,
): { cells: Cell[]; terms: ColumnTerms; warnings: string[] } {
  const { cells, unit, strays } = inOneUnit(parts, units);
  const warnings: string[] = [];
  if (strays.count > 0) {
    const others = say("strays", { count: strays.count, Symbols: strays.symbols.join(" or ") });
    const outcome = say("givenAsText");
    warnings.push(say("mixedUnits", { path, Symbol: unit?.symbol ?? say("noUnit"), Others: others, Outcome: outcome }));
  }
  const doubts = parts.filter(({ cells }) => cells.length > 0).map(({ unknown }) => unknown);
  if (doubts.length > 0 && doubts.every((doubt) => doubt !== undefined)) {
    const near = [...new Set(doubts.flat())].slice(0, 3);
    warnings.push(
      say("emptyColumn", { path, Hint: near.length > 0 ? say("didYouMean", { Near: near.join(" or ") }) : "" }),
    );
  }
  const options = [...new Set(parts.flatMap(({ options }) => options))];
  const terms = {
    type: typeOf(cells, parts),
    unit: unit?.symbol,
    options: options.length > 0 ? options : undefined,
    editable: parts.some(({ editable }) => editable),
  };
  return { cells, terms, warnings };
}

/** By the cells, since a file need not keep to its schema. The declared type settles the rest. */
function typeOf(cells: readonly Cell[], parts: readonly ColumnPart[]): ColumnTerms["type"] {
  const declared = new Set(parts.flatMap(({ declared }) => declared));
  const found = new Set<string>();
  for (const cell of cells) if (cell !== null) found.add(typeof cell);
  if (found.size === 0) return declared.size === 1 ? [...declared][0] : "text";
  if (found.size > 1) return "mixed";
  if (!found.has("number")) return found.has("boolean") ? "boolean" : "text";
  const isWhole = declared.size === 1 && declared.has("integer");
  return isWhole && cells.every((cell) => cell === null || Number.isSafeInteger(cell)) ? "integer" : "number";
}
