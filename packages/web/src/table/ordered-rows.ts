import { type Cell, orderRows, rowComparator, type TableRow, tallyRows } from "#protocol";

export interface Row extends TableRow {
  readonly id: string;
  /** Settles a tie, so that a row has one place and a search finds it. */
  readonly arrival: number;
}

export interface Group {
  readonly id: string;
  readonly values: readonly Cell[];
  readonly rows: Row[];
  /** The index of its first line. */
  start: number;
  isFolded: boolean;
  totals?: readonly (number | null)[];
}

/** What the grid shows on one line. */
export type Line = Row | Group;

export interface Order {
  readonly columns: string[];
  readonly groupBy: string[];
  readonly sort: string[];
}

export const isRow = (line: Line | undefined): line is Row => line !== undefined && "cells" in line;

export const rowId = (model: string, key: string): string => `${model} ${key}`;

const groupId = (values: readonly Cell[]): string => JSON.stringify(values);

/** The first index at which `isPast` holds, which it does from there on. */
function firstPast<Item>(items: readonly Item[], isPast: (item: Item) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isPast(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Moving one row shifts those behind it. For more rows than this, ordering them all costs less. */
const MOST_MOVED = 2000;

/** A table's rows in their order and groups. A changed row finds its place by binary search. */
export class OrderedRows {
  lineCount = 0;
  private readonly rows = new Map<string, Row>();
  /** Without `groupBy` there is one, which has no line of its own. */
  private groups: Group[] = [];
  private groupsById = new Map<string, Group>();
  private compare: (a: Row, b: Row) => number = () => 0;
  private grouping: number[] = [];
  private arrivals = 0;
  private total?: readonly (number | null)[];

  constructor(
    rows: readonly TableRow[],
    private order: Order,
  ) {
    for (const row of rows) this.keep(row);
    this.reorder(order);
  }

  get size(): number {
    return this.rows.size;
  }

  get(id: string): Row | undefined {
    return this.rows.get(id);
  }

  reorder(order: Order): void {
    const byCells = rowComparator(order.columns, order);
    this.order = order;
    this.compare = (a, b) => byCells(a, b) || a.arrival - b.arrival;
    this.grouping = order.groupBy.map((path) => order.columns.indexOf(path));
    const { rows, groups = [{ values: [], count: rows.length }], total } = orderRows([...this.rows.values()], order);
    let end = 0;
    this.groups = groups
      .filter(({ count }) => count > 0)
      .map(({ values, count }) => {
        const id = groupId(values);
        end += count;
        const isFolded = this.groupsById.get(id)?.isFolded ?? false;
        return { id, values, rows: rows.slice(end - count, end), start: 0, isFolded };
      });
    this.groupsById = new Map(this.groups.map((group) => [group.id, group]));
    this.total = total.totals;
    this.countLines();
  }

  update(changed: readonly TableRow[], removed: readonly string[]): void {
    if (changed.length + removed.length > MOST_MOVED) {
      for (const id of removed) this.rows.delete(id);
      for (const row of changed) this.keep(row);
      this.reorder(this.order);
      return;
    }
    for (const id of removed) {
      this.replace(this.rows.get(id), undefined);
      this.rows.delete(id);
    }
    for (const row of changed) this.replace(this.rows.get(rowId(row.model, row.key)), this.keep(row));
    this.countLines();
  }

  fold(group: Group, isFolded: boolean): void {
    group.isFolded = isFolded;
    this.countLines();
  }

  lineAt(index: number): Line | undefined {
    const group = this.groups[firstPast(this.groups, ({ start }) => start > index) - 1];
    if (!group || index >= this.lineCount) return undefined;
    const within = index - group.start - this.headings;
    return within < 0 ? group : group.rows[within];
  }

  /** For a row of a folded group, the index of the group's line. */
  indexOf(id: string): number | undefined {
    const row = this.rows.get(id);
    const group = this.groupsById.get(row ? groupId(this.valuesOf(row)) : id);
    if (!row || !group || group.isFolded) return group?.start;
    return group.start + this.headings + this.placeIn(group, row);
  }

  /** Of one group, or of all rows. They are summed again only after a number has changed. */
  totals(group?: Group): readonly (number | null)[] {
    const width = this.order.columns.length;
    if (group) group.totals ??= tallyRows(group.rows, width).totals;
    else this.total ??= tallyRows([...this.rows.values()], width).totals;
    return group?.totals ?? this.total ?? [];
  }

  private get headings(): number {
    return this.grouping.length > 0 ? 1 : 0;
  }

  private keep({ model, key, cells, marks }: TableRow): Row {
    const id = rowId(model, key);
    const row = { id, model, key, cells, marks, arrival: this.rows.get(id)?.arrival ?? this.arrivals++ };
    this.rows.set(id, row);
    return row;
  }

  private replace(old: Row | undefined, row: Row | undefined): void {
    const [from, to] = [old && this.groupOf(old), row && this.groupOf(row)];
    const numberIn = (each: Row | undefined, column: number): Cell =>
      typeof each?.cells[column] === "number" ? each.cells[column] : null;
    const hasOtherNumbers = this.order.columns.some((_, column) => numberIn(old, column) !== numberIn(row, column));
    if (hasOtherNumbers) this.total = undefined;
    for (const group of [from, to]) if (group && (hasOtherNumbers || from !== to)) group.totals = undefined;
    if (from && old) from.rows.splice(this.placeIn(from, old), 1);
    if (to && row) to.rows.splice(this.placeIn(to, row), 0, row);
    if (from?.rows.length === 0) {
      this.groups.splice(this.groups.indexOf(from), 1);
      this.groupsById.delete(from.id);
    }
  }

  private valuesOf({ cells }: Row): Cell[] {
    return this.grouping.map((column) => (cells[column] === "" ? null : cells[column]));
  }

  /** Makes the group if the row is its first. */
  private groupOf(row: Row): Group {
    const values = this.valuesOf(row);
    const id = groupId(values);
    const known = this.groupsById.get(id);
    if (known) return known;
    const group = { id, values, rows: [], start: 0, isFolded: false };
    const place = firstPast(this.groups, ({ rows }) => this.compare(rows[0], row) > 0);
    this.groups.splice(place, 0, group);
    this.groupsById.set(id, group);
    return group;
  }

  private placeIn({ rows }: Group, row: Row): number {
    return firstPast(rows, (other) => this.compare(other, row) >= 0);
  }

  private countLines(): void {
    this.lineCount = 0;
    for (const group of this.groups) {
      group.start = this.lineCount;
      this.lineCount += this.headings + (group.isFolded ? 0 : group.rows.length);
    }
  }
}
