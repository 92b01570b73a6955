import type { Cell, TableRow } from "#protocol";
import { type ColourGroup, nthColour } from "../query/colouring.ts";

/** More numbers than this are coloured by ranges. */
const MOST_NUMBERS = 12;
const RANGE_COLOURS = ["#f5dc3c", "#8fcf4a", "#2fb07e", "#23868e", "#44508c", "#5a1a6e"];
const NO_VALUE = "#b8bcc4";

const { compare } = new Intl.Collator(undefined, { numeric: true });

export interface LegendEntry extends ColourGroup {
  /** One value, or the least and the greatest of a range. */
  readonly values: readonly Cell[];
}

/** Groups rows by their first cell. `colours` remembers each value's, so that a commit recolours only what it changed. */
export function legendOf(rows: readonly Pick<TableRow, "key" | "cells">[], colours: Map<Cell, string>): LegendEntry[] {
  const byValue = new Map<Cell, string[]>();
  for (const { key, cells } of rows) {
    const value = cells[0] === "" ? null : cells[0];
    if (!byValue.get(value)?.push(key)) byValue.set(value, [key]);
  }
  const without = byValue.get(null);
  byValue.delete(null);
  const values = [...byValue.keys()].sort((a, b) =>
    typeof a === "number" && typeof b === "number" ? a - b : compare(String(a), String(b)),
  );
  const keysOf = (value: Cell): string[] => byValue.get(value) ?? [];
  const entries =
    values.length > MOST_NUMBERS && values.every((value) => typeof value === "number")
      ? rangesOf(values, keysOf)
      : values.map((value) => {
          const colour = colours.get(value) ?? nthColour(colours.size);
          colours.set(value, colour);
          return { colour, values: [value], keys: keysOf(value) };
        });
  return without ? [...entries, { colour: NO_VALUE, values: [null], keys: without }] : entries;
}

/** Each has as many distinct numbers, so that one outlier does not leave all the rest in one colour. */
function rangesOf(sorted: readonly number[], keysOf: (value: Cell) => string[]): LegendEntry[] {
  const start = (range: number): number => Math.floor((range * sorted.length) / RANGE_COLOURS.length);
  return RANGE_COLOURS.map((colour, range) => {
    const numbers = sorted.slice(start(range), start(range + 1));
    return { colour, values: [numbers[0], numbers[numbers.length - 1]], keys: numbers.flatMap(keysOf) };
  });
}
