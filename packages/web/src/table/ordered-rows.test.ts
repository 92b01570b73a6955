import { expect, test } from "vitest";
import { type Cell, orderRows, type TableRow } from "#protocol";
import { isRow, OrderedRows, rowId } from "./ordered-rows.ts";

const columns = ["Name", "Storey", "Width"];
const VALUES: Cell[][] = [
  ["D2", "D10", "d2", null, true],
  ["L1", "L2", "L3", "", null],
  [0.1, 0.2, 7, "wide", null],
];

test.each([
  { groupBy: [], sort: [] },
  { groupBy: [], sort: ["-Width", "Name"] },
  { groupBy: ["Storey"], sort: ["Name", "-Storey"] },
  { groupBy: ["Storey", "Name"], sort: ["Width"] },
])("rows that change one by one end as if all were ordered anew: %j", (by) => {
  let seed = 7;
  const below = (count: number): number => {
    seed = (seed * 48271) % 2147483647;
    return seed % count;
  };
  const order = { columns, ...by };
  const kept = new Map<string, TableRow>();
  const rows = new OrderedRows([], order);
  for (let step = 0; step < 300; step++) {
    const key = String(below(20));
    if (below(4) === 0) {
      kept.delete(key);
      rows.update([], [rowId("m", key)]);
    } else {
      const row = { model: "m", key, cells: VALUES.map((values) => values[below(values.length)]) };
      kept.set(key, row);
      rows.update([row], []);
    }
    const expected = orderRows([...kept.values()], order);
    const lines = Array.from({ length: rows.lineCount }, (_, index) => rows.lineAt(index) ?? []).flat();
    const groups = lines.flatMap((line) =>
      isRow(line) ? [] : { values: line.values, count: line.rows.length, totals: rows.totals(line) },
    );
    expect(lines.filter(isRow)).toMatchObject(expected.rows);
    expect(groups).toEqual(expected.groups ?? []);
    expect(rows.totals()).toEqual(expected.total.totals);
    expect(lines.map(({ id }) => rows.indexOf(id))).toEqual(lines.map((_, index) => index));
  }
});

test("one changed row among 20,000 has few others read", () => {
  let reads = 0;
  const counted = (cells: Cell[]): Cell[] =>
    new Proxy(cells, {
      get(target, name): unknown {
        reads++;
        return Reflect.get(target, name);
      },
    });
  const all = Array.from({ length: 20_000 }, (_, n) => ({
    model: "m",
    key: `${n}`,
    cells: counted([`D${n}`, "L", 1]),
  }));
  const rows = new OrderedRows(all, { columns, groupBy: [], sort: ["Name"] });
  reads = 0;
  rows.update([{ model: "m", key: "15000", cells: ["A", "L", 1] }], []);
  expect(rows.totals()).toEqual([null, null, 20_000]);
  expect(rows.indexOf(rowId("m", "15000"))).toBe(0);
  expect(reads).toBeLessThan(200);
});
