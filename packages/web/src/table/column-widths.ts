import { useMemo, useState } from "preact/hooks";
import { shownText } from "./cell-text.ts";
import type { LiveTable } from "./live-table.ts";
import { isRow } from "./ordered-rows.ts";

const SAMPLED_LINES = 200;
const CHARACTER = 7;
const NARROWEST = 64;
const WIDEST_FITTED = 320;
/** The padding of a cell, and in a header also its icons and its menu. */
const MARGIN = { cell: 20, header: 72 };

function fitted({ rows, settings, terms }: LiveTable): number[] {
  const sample = Array.from({ length: SAMPLED_LINES }, (_, index) => rows.lineAt(index)).filter(isRow);
  return settings.columns.map((path, column) => {
    const header = (path.length + (terms[column].unit?.length ?? -3) + 3) * CHARACTER + MARGIN.header;
    const cells = sample.map(({ cells }) => shownText(cells[column]).length * CHARACTER + MARGIN.cell);
    return Math.min(WIDEST_FITTED, Math.max(header, ...cells));
  });
}

/** In pixels. A column fits its first rows until the user drags its edge. */
export function useColumnWidths(table: LiveTable): [number[], (path: string, width: number) => void] {
  const fitting = useMemo(() => fitted(table), [table]);
  const [dragged, setDragged] = useState<ReadonlyMap<string, number>>(new Map());
  return [
    table.settings.columns.map((path, column) => dragged.get(path) ?? fitting[column]),
    (path, width) => setDragged(new Map(dragged).set(path, Math.max(NARROWEST, Math.round(width)))),
  ];
}
