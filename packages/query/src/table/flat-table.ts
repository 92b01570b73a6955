import { eachInSteps, type Steps } from "#formats";
import { say } from "#messages/queries";
import { resolveKey } from "#model";
import { type Cell, type FlatTable, type FlatTableName, MAX_FLAT_ROWS, problemError } from "#protocol";
import type { QueryIndex } from "../query-index.ts";
import { FLAT_LAYOUTS } from "./flat-rows.ts";

const ELEMENTS = "IfcProduct";
const ELEMENTS_PER_STEP = 4;
const LEADING: FlatTable["columns"] = [
  { name: "model", type: "text" },
  { name: "revision", type: "integer" },
  { name: "change", type: "text" },
  { name: "key", type: "text" },
];

export const flatColumns = (table: FlatTableName): FlatTable["columns"] => [...LEADING, ...FLAT_LAYOUTS[table].columns];

/** Stands for all the rows of a model that has left its project. */
export function goneModelRow(table: FlatTableName, model: string): Cell[] {
  return [model, null, "deleted", null, ...FLAT_LAYOUTS[table].columns.map(() => null)];
}

/**
 * The rows that turn `earlier`'s table into `index`'s, or without it all. A deleted row has the values that it had.
 * Neither state may change between the steps.
 */
export function* flatRows(
  index: QueryIndex,
  earlier: QueryIndex | undefined,
  { table, model, room }: { table: FlatTableName; model: string; room: number },
): Steps<Cell[][]> {
  const { graph, revision } = index.state;
  const { identifying } = FLAT_LAYOUTS[table];
  yield* index.state.indexClasses();
  const [rowsNow, rowsThen] = [rowsByKey(index, table), earlier && rowsByKey(earlier, table)];
  const affected = earlier && index.affectedBetween(earlier.state);
  const keys = (affected?.ids ?? index.lookups.idsOf(ELEMENTS)).map((id) => graph.keyOf(id));
  const identity = (cells: Cell[]): string => JSON.stringify(cells.slice(0, identifying));
  const rows: Cell[][] = [];
  function compare(key: string): void {
    const before = new Map(rowsThen?.(key).map((cells) => [identity(cells), cells]));
    for (const cells of rowsNow(key)) {
      const old = before.size > 0 ? before.get(identity(cells)) : undefined;
      if (old) before.delete(identity(cells));
      if (old?.every((cell, at) => cell === cells[at])) continue;
      rows.push([model, revision, old ? "modified" : "added", key, ...cells]);
    }
    for (const cells of before.values()) rows.push([model, revision, "deleted", key, ...cells]);
    if (rows.length <= room) return;
    throw problemError("too-large", say("manyRows", { max: MAX_FLAT_ROWS }));
  }
  yield* eachInSteps(keys.concat(affected?.deleted ?? []), compare, ELEMENTS_PER_STEP);
  return rows;
}

function rowsByKey(index: QueryIndex, table: FlatTableName): (key: string) => Cell[][] {
  const read = FLAT_LAYOUTS[table].readerOn(index);
  return (key) => {
    const { graph } = index.state;
    const id = resolveKey(graph, key);
    return id !== undefined && graph.keyOf(id) === key && index.lookups.isA(id, ELEMENTS) ? read(id) : [];
  };
}
