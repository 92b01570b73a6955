import { expect, test } from "vitest";
import { orderRows, pathsToRead, rowComparator } from "./table-order.ts";
import type { Cell } from "./tables.ts";

const rowsOf = (...rows: Cell[][]) => rows.map((cells) => ({ cells }));

test("numbers sort as numbers, texts naturally, and empty cells last in both directions", () => {
  const rows = rowsOf(["D10"], [null], [10], ["d3"], [9.5], ["D2"], [""], [true]);
  const sorted = (sort: string) => orderRows(rows, { columns: ["A"], sort }).rows.map(({ cells }) => cells[0]);
  expect(sorted("A")).toEqual([9.5, 10, "D2", "d3", "D10", true, null, ""]);
  expect(sorted("-A")).toEqual([true, "D10", "d3", "D2", 10, 9.5, null, ""]);
});

test("groups by a path that is no column, with counts and totals", () => {
  const order = { columns: ["Name", "Area"], groupBy: "Level", sort: ["-Area", "-Level"] };
  expect(pathsToRead(order)).toEqual(["Name", "Area", "Level"]);
  const given = rowsOf(["a", 0.1, "7"], ["b", null, ""], ["c", 0.2, "7"], ["d", 4, "07"], ["e", "n/a", null]);
  const { rows, groups, total } = orderRows(given, order);
  expect(rows.map(({ cells }) => cells[0])).toEqual(["c", "a", "d", "e", "b"]);
  expect(given.toSorted(rowComparator(order.columns, order))).toEqual(rows);
  expect(groups).toEqual([
    { values: ["7"], count: 2, totals: [null, 0.3] },
    { values: ["07"], count: 1, totals: [null, 4] },
    { values: [null], count: 2, totals: [null, null] },
  ]);
  expect(total).toEqual({ count: 5, totals: [null, 4.3] });
});
