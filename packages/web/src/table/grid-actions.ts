import { type Signal, signal } from "@preact/signals";
import { type Cell, MAX_CELL_EDITS } from "#protocol";
import { toast } from "../ui/toast.tsx";
import { whyReadOnly } from "../workspace/rights-texts.ts";
import { toggled } from "../workspace/selection.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { cellText } from "./cell-text.ts";
import { type CellWriter, cellId, type ShownCell } from "./cell-writer.ts";
import { Cursor, type Typing } from "./cursor.ts";
import type { LiveTable } from "./live-table.ts";
import { isRow, type Line, type Row } from "./ordered-rows.ts";
import { t } from "./texts.ts";
import type { TypedCell } from "./typed-cells.ts";

interface Entry {
  readonly row: Row;
  readonly column: number;
  readonly value: Cell;
}

const span = (first: number, last: number): number[] => Array.from({ length: last - first + 1 }, (_, at) => first + at);

/** What the keys, the pointer and the clipboard do to the cells under the cursor. */
export class GridActions {
  readonly cursor: Cursor = new Cursor(() => this.table);
  readonly typing: Signal<Typing | undefined> = signal();
  /** The last that the grid made, to tell it from those made elsewhere. */
  ownSelection?: readonly string[];

  constructor(
    private readonly workspace: Workspace,
    readonly writer: CellWriter,
    public table: LiveTable,
  ) {}

  /** What was typed into a cell, if it is not in the row yet. */
  typedIn({ model, key }: Row, column: number): ShownCell | undefined {
    const { settings } = this.table;
    if (model !== this.workspace.model || settings.at !== undefined) return undefined;
    const typed = this.writer.shown.value.get(cellId(key, settings.columns[column]));
    return typed?.batch.units === settings.units ? typed : undefined;
  }

  valueAt(row: Row, column: number): Cell {
    const typed = this.typedIn(row, column);
    return typed ? typed.cell.value : row.cells[column];
  }

  canEdit(row: Row, column: number): boolean {
    return this.table.canEdit(row) && this.table.terms[column].editable && this.mayWrite(row, column);
  }

  /** Why a member may not change a cell that others could, and who may. */
  whyReadOnly({ model, key }: Row, column: number): string | undefined {
    const { settings, terms } = this.table;
    if (model !== this.workspace.model || settings.at !== undefined || !terms[column].editable) return undefined;
    return whyReadOnly(this.workspace.rights, [key], settings.columns[column]);
  }

  /** A group's line stands for all its rows. With `toggle`, the selection gains them, or loses them if it has them all. */
  select(lines: readonly Line[] = this.cursor.lines, toggle = false): void {
    const { model, selection } = this.workspace;
    const rows = lines.flatMap((line) => (isRow(line) ? line : line.isFolded || lines.length === 1 ? line.rows : []));
    const keys = new Set(rows.flatMap((row) => (row.model === model ? row.key : [])));
    const isSame = selection.peek().length === keys.size && selection.peek().every((key) => keys.has(key));
    if (lines.length === 0 || (!toggle && isSame)) return;
    this.ownSelection = toggle ? toggled(selection.peek(), [...keys]) : [...keys];
    selection.value = this.ownSelection;
  }

  /** False if the active cell cannot be typed in, and the user is then told why. */
  startTyping(keepsArrows: boolean): boolean {
    const { line, column } = this.cursor.active;
    const { rows, settings, revision } = this.table;
    const row = rows.lineAt(line);
    if (!isRow(row)) return false;
    if (!this.canEdit(row, column)) {
      this.explainReadOnly(row, column);
      return false;
    }
    this.cursor.moveTo({ line, column });
    this.table.hold(row.id);
    const before = this.valueAt(row, column);
    this.typing.value = {
      key: row.key,
      column: settings.columns[column],
      before,
      base: revision.peek() ?? 0,
      keepsArrows,
    };
    return true;
  }

  /** Without a text, what was typed is dropped. */
  endTyping(text?: string): void {
    const typing = this.typing.peek();
    if (!typing) return;
    const { key, column, before, base } = typing;
    this.typing.value = undefined;
    if (text !== undefined && text !== cellText(before)) {
      this.writer.write({ cells: [{ key, column, value: text }], units: this.table.settings.units, base });
    }
    this.table.release();
  }

  /** The values of the range, without the lines of groups. */
  block(): Cell[][] {
    const { left, right } = this.cursor.range;
    const columns = span(left, right);
    return this.cursor.lines.filter(isRow).map((row) => columns.map((column) => this.valueAt(row, column)));
  }

  clear(): void {
    this.fill(this.cursor.lines.filter(isRow), () => null);
  }

  /** From the range's first row, or from the row above if it has only one. */
  fillDown(): void {
    const rows = this.cursor.lines.filter(isRow);
    const source = rows.length > 1 ? rows.shift() : this.table.rows.lineAt(this.cursor.range.top - 1);
    if (isRow(source)) this.fill(rows, (column) => this.valueAt(source, column));
  }

  /** From the range's first cell. As in a spreadsheet, a block repeats over a range that is a multiple of it. */
  paste(block: readonly (readonly string[])[]): void {
    const { top, left, right } = this.cursor.range;
    const { rows: all, terms } = this.table;
    const blockWidth = block.reduce((most, cells) => Math.max(most, cells.length), 0);
    const repeated = (size: number, room: number): number => (room > 0 && room % size === 0 ? room : size);
    const height = repeated(block.length, this.cursor.lines.filter(isRow).length);
    const width = repeated(blockWidth, right - left + 1);
    const rows: Row[] = [];
    let line = top;
    for (; line < all.lineCount && rows.length < height; line++) {
      const row = all.lineAt(line);
      if (isRow(row)) rows.push(row);
    }
    if (rows.length < height || left + width > terms.length) {
      toast(t("pasteTooLarge", { height, width, rows: rows.length, columns: terms.length - left }), "error");
      return;
    }
    const entries = rows.flatMap((row, down) =>
      span(left, left + width - 1).flatMap((column) => {
        const value = block[down % block.length].at((column - left) % blockWidth);
        return value === undefined ? [] : { row, column, value };
      }),
    );
    const foreign = rows.find((row) => !this.table.canEdit(row));
    if (foreign) {
      this.explainReadOnly(foreign, left);
      return;
    }
    // A block that was copied whole holds cells that are not the user's, which matter only if they differ.
    const barred = entries.find(
      ({ row, column, value }) => value !== cellText(row.cells[column]) && this.whyReadOnly(row, column),
    );
    if (barred) {
      this.explainReadOnly(barred.row, barred.column);
      return;
    }
    this.cursor.moveTo({ line: Math.max(top, 0), column: left }, { line: line - 1, column: left + width - 1 });
    this.select();
    this.write(entries);
  }

  private mayWrite({ key }: Row, column: number): boolean {
    const { rights } = this.workspace;
    return !rights.isLimited || rights.mayWrite([key], this.table.settings.columns[column]);
  }

  private fill(rows: readonly Row[], valueIn: (column: number) => Cell): void {
    const { left, right } = this.cursor.range;
    const columns = span(left, right);
    const entries = rows.flatMap((row) => columns.map((column) => ({ row, column, value: valueIn(column) })));
    const fixed = entries.find(({ row, column }) => !this.canEdit(row, column));
    if (fixed) this.explainReadOnly(fixed.row, fixed.column);
    this.write(entries.filter(({ row, column }) => this.canEdit(row, column)));
  }

  private write(entries: readonly Entry[]): void {
    const { settings, revision } = this.table;
    // A cell that is left as it is keeps a value that it has from its type, and what a colleague has just given it.
    const cells = entries
      .filter(({ row, column, value }) => this.typedIn(row, column) || cellText(value) !== cellText(row.cells[column]))
      .map(({ row, column, value }): TypedCell => ({ key: row.key, column: settings.columns[column], value }));
    if (cells.length > MAX_CELL_EDITS) toast(t("tooManyCells", { n: cells.length, most: MAX_CELL_EDITS }), "error");
    else if (cells.length > 0) this.writer.write({ cells, units: settings.units, base: revision.peek() ?? 0 });
  }

  private explainReadOnly(row: Row, column: number): void {
    const { at, columns } = this.table.settings;
    const why = this.whyReadOnly(row, column);
    if (why) toast(why);
    else if (!this.workspace.canEdit) toast(t("readOnly"));
    else if (at !== undefined) toast(t("pastIsReadOnly"));
    else if (!this.table.canEdit(row)) toast(t("otherModel", { model: row.model }));
    else toast(t("columnIsReadOnly", { column: columns[column] }));
  }
}
