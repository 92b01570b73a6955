import { expect, test } from "vitest";
import type { Cell } from "#protocol";
import { legendOf } from "./legend.ts";

const rowsOf = (...values: Cell[]) => values.map((value, at) => ({ key: `k${at}`, cells: [value] }));

test("values are in order with the empty ones last, and keep their colours when another comes", () => {
  const colours = new Map<Cell, string>();
  const first = legendOf(rowsOf("EI120", null, "EI30", "", "EI30"), colours);
  expect(first.map(({ values, keys }) => [values[0], keys])).toEqual([
    ["EI30", ["k2", "k4"]],
    ["EI120", ["k0"]],
    [null, ["k1", "k3"]],
  ]);
  const [added, ...kept] = legendOf(rowsOf("EI120", null, "EI30", "EI15"), colours).map(({ colour }) => colour);
  expect(kept).toEqual(first.map(({ colour }) => colour));
  expect(kept).not.toContain(added);
});

test("many numbers fall in ranges that hold every row once", () => {
  const rows = rowsOf(1e6, ...Array.from({ length: 17 }, (_, at) => at));
  const legend = legendOf(rows, new Map());
  expect(legend.map(({ values }) => values.join())).toEqual(["0,2", "3,5", "6,8", "9,11", "12,14", "15,1000000"]);
  expect(legend.flatMap(({ keys }) => keys).sort()).toEqual(rows.map(({ key }) => key).sort());
});
