// Sorting, grouping and totals. The server and the editor share them, so that both show one table alike.
import type { Cell, Table, TableDefinition } from "./tables.ts";

export type TableOrder = Pick<TableDefinition, "columns" | "groupBy" | "sort">;
export type Tally = NonNullable<Table["total"]>;
export type TableGroup = NonNullable<Table["groups"]>[number];

interface WithCells {
  readonly cells: readonly Cell[];
}

const listOf = (paths: string | string[] | undefined): string[] => (paths === undefined ? [] : [paths].flat());

function sortKeys({ sort }: TableOrder): { path: string; sign: number }[] {
  return listOf(sort).map((text) => ({ path: text.replace(/^-/, ""), sign: text.startsWith("-") ? -1 : 1 }));
}

/** The columns, and after them the paths that only group or sort. `orderRows` needs a cell for each. */
export function pathsToRead(order: TableOrder): string[] {
  const others = new Set([...listOf(order.groupBy), ...sortKeys(order).map(({ path }) => path)]);
  return [...order.columns, ...[...others].filter((path) => !order.columns.includes(path))];
}

/** The language is fixed, so that the order does not depend on the machine. */
const natural = new Intl.Collator("en", { numeric: true });
const KIND_ORDER: Record<string, number> = { number: 0, string: 1, boolean: 2 };

const isEmpty = (cell: Cell): cell is null | "" => cell === null || cell === "";

/** Numbers, then texts with "D2" before "D10", then false and true, then empty cells. */
export function compareCells(a: Cell, b: Cell): number {
  if (isEmpty(a) || isEmpty(b)) return Number(isEmpty(a)) - Number(isEmpty(b));
  if (typeof a !== typeof b) return KIND_ORDER[typeof a] - KIND_ORDER[typeof b];
  if (typeof a !== "string" || typeof b !== "string") return Number(a) - Number(b);
  // The collator takes "07" for "7", but they are two groups.
  return natural.compare(a, b) || Number(a > b) - Number(a < b);
}

/** Those of `groupBy` first, which ascend unless `sort` names them with a `-`. */
function orderKeys(order: TableOrder): { column: number; sign: number }[] {
  const paths = pathsToRead(order);
  const sort = sortKeys(order);
  const grouping = listOf(order.groupBy).map((path) => sort.find((key) => key.path === path) ?? { path, sign: 1 });
  const keys = [...grouping, ...sort.filter((key) => !grouping.includes(key))];
  return keys.map(({ path, sign }) => ({ column: paths.indexOf(path), sign }));
}

/** The order of `orderRows`, for placing one row among ordered ones. */
export function rowComparator(
  columns: string[],
  order: Omit<TableOrder, "columns">,
): (a: WithCells, b: WithCells) => number {
  const keys = orderKeys({ ...order, columns });
  return (a, b) => {
    for (const { column, sign } of keys) {
      const [left, right] = [a.cells[column], b.cells[column]];
      const difference = compareCells(left, right);
      if (difference !== 0) return isEmpty(left) || isEmpty(right) ? difference : sign * difference;
    }
    return 0;
  };
}

/** Each row's place among the different values, so that a text is collated once and not for each of its rows. */
function ranksOf(rows: readonly WithCells[], column: number, sign: number): Int32Array {
  const values = [...new Set(rows.map(({ cells }) => cells[column]))].filter((cell) => !isEmpty(cell));
  const ranks = new Map(values.sort((a, b) => sign * compareCells(a, b)).map((value, rank) => [value, rank]));
  return Int32Array.from(rows, ({ cells }) => ranks.get(cells[column]) ?? values.length);
}

/** Counts the rows, and sums the numbers in each of their first `width` cells. */
export function tallyRows(rows: readonly WithCells[], width: number): Tally {
  return { count: rows.length, totals: Array.from({ length: width }, (_, column) => sumOf(rows, column)) };
}

/** Neumaier's sum, cut to the 15 digits that a spreadsheet shows: 0.1 and 0.2 give 0.3, in any number of rows. */
function sumOf(rows: readonly WithCells[], column: number): number | null {
  let sum: number | null = null;
  let lost = 0;
  for (const { cells } of rows) {
    const cell = cells[column];
    if (typeof cell !== "number") continue;
    const before: number = sum ?? 0;
    sum = before + cell;
    lost += Math.abs(before) >= Math.abs(cell) ? before - sum + cell : cell - sum + before;
  }
  return sum === null ? null : Number((sum + lost).toPrecision(15));
}

/**
 * Orders rows, whose cells are those of `pathsToRead`, by their groups and then by `sort`. Empty cells come last in
 * either direction, and rows that tie keep their order.
 */
export function orderRows<Row extends WithCells>(
  given: readonly Row[],
  order: TableOrder,
): { rows: Row[]; groups?: TableGroup[]; total: Tally } {
  const keys = orderKeys(order);
  const grouping = keys.slice(0, listOf(order.groupBy).length);
  const ranks = keys.map(({ column, sign }) => ranksOf(given, column, sign));
  function compare(a: number, b: number, depth: number): number {
    for (let key = 0; key < depth; key++) if (ranks[key][a] !== ranks[key][b]) return ranks[key][a] - ranks[key][b];
    return 0;
  }
  const places = given.map((_, place) => place).sort((a, b) => compare(a, b, ranks.length));
  const rows = places.map((place) => given[place]);
  const width = order.columns.length;
  const total = tallyRows(rows, width);
  if (grouping.length === 0) return { rows, total };

  const groups: TableGroup[] = [];
  for (let start = 0, end = 1; start < rows.length; end++) {
    if (end < rows.length && compare(places[start], places[end], grouping.length) === 0) continue;
    const values = grouping.map(({ column }) => rows[start].cells[column]).map((cell) => (isEmpty(cell) ? null : cell));
    groups.push({ values, ...tallyRows(rows.slice(start, end), width) });
    start = end;
  }
  return { rows, groups, total };
}
