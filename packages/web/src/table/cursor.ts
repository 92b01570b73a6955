import { type Signal, signal } from "@preact/signals";
import type { Cell } from "#protocol";
import type { Line, OrderedRows } from "./ordered-rows.ts";

/** The header is line -1. */
export interface Place {
  readonly line: number;
  readonly column: number;
}

/** A place that goes with its line when the lines move. If its line is gone, it has the one that took its index. */
interface Pin extends Place {
  readonly id?: string;
}

/** With its last line and column. */
export interface Range {
  readonly top: number;
  readonly bottom: number;
  readonly left: number;
  readonly right: number;
}

/** The cell that is being typed in. */
export interface Typing {
  readonly key: string;
  readonly column: string;
  readonly before: Cell;
  readonly base: number;
  /** It began with the cell's own text, so the arrow keys move in the text and not to another cell. */
  readonly keepsArrows: boolean;
}

const within = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));

/** The active cell, and the far corner of the range that starts there. */
export class Cursor {
  private readonly pins: Signal<readonly [active: Pin, corner: Pin]> = signal([
    { line: 0, column: 0 },
    { line: 0, column: 0 },
  ]);

  /** `table` gives what is shown now, which a new reading replaces. */
  constructor(private readonly table: () => { readonly rows: OrderedRows; readonly terms: readonly unknown[] }) {}

  get active(): Place {
    return this.placeOf(this.pins.value[0]);
  }

  get corner(): Place {
    return this.placeOf(this.pins.value[1]);
  }

  get range(): Range {
    const { active, corner } = this;
    const [top, bottom] = [Math.min(active.line, corner.line), Math.max(active.line, corner.line)];
    return { top, bottom, left: Math.min(active.column, corner.column), right: Math.max(active.column, corner.column) };
  }

  get lines(): Line[] {
    const { top, bottom } = this.range;
    return Array.from({ length: bottom - top + 1 }, (_, at) => this.table().rows.lineAt(top + at) ?? []).flat();
  }

  moveTo(active: Place, corner: Place = active): void {
    this.pins.value = [this.pinAt(active), this.pinAt(corner)];
  }

  extendTo({ line, column }: Place): void {
    const { active } = this;
    this.moveTo({ ...active, line: Math.max(0, active.line) }, { line: Math.max(0, line), column });
  }

  private pinAt(wanted: Place): Pin {
    const place = this.placeOf({ line: wanted.line, column: wanted.column });
    return { ...place, id: this.table().rows.lineAt(place.line)?.id };
  }

  private placeOf({ id, line, column }: Pin): Place {
    const { rows, terms } = this.table();
    const found = id === undefined ? undefined : rows.indexOf(id);
    return { line: found ?? within(line, -1, rows.lineCount - 1), column: within(column, 0, terms.length - 1) };
  }
}
