import { expect, test } from "vitest";
import { MAX_NESTING, readStep } from "#formats";
import { stepFile } from "../../../test/support/models/building.ts";
import { ModelState } from "./state.ts";

const open = () =>
  ModelState.open(readStep(stepFile("IFC4", ["#1=IFCCARTESIANPOINT((0.,0.));", "#2=IFCPOLYLINE((#1,#1));"])));
const commit = (revision, writes, settings) => ({
  revision,
  author: { user: "a" },
  writes,
  documents: [],
  changes: [],
  echoes: [],
  settings,
});
const nested = (depth) => `${"(".repeat(depth)}1.${")".repeat(depth)}`;

test.each(["apply", "applyLast"])(
  "%s refuses a result that cannot be applied, and takes the settings of one that can",
  (method) => {
    const trying = (result) => () => open().fork()[method](result);
    const writes = (depth) => [
      { id: 3, keyword: "IFCCARTESIANPOINT", args: nested(depth) },
      { id: 1, set: { 0: nested(depth) } },
    ];
    for (const write of writes(MAX_NESTING + 1)) expect(trying(commit(2, [write]))).toThrow(/nested/);
    expect(trying(commit(3, []))).toThrow(/does not follow/);
    const fork = open().fork();
    fork[method](commit(2, writes(MAX_NESTING), { colour: "red" }));
    expect(fork.settings.get("colour")).toBe("red");
  },
);

test("instances that are deleted and come back are listed and referred to once, in a snapshot too", () => {
  const state = open();
  const points = Array.from({ length: 300 }, (_, at) => ({
    id: 10 + at,
    keyword: "IFCCARTESIANPOINT",
    args: `((${at}.,0.))`,
  }));
  state.apply(commit(2, [{ id: 2, delete: true }, ...points]));
  state.apply(
    commit(
      3,
      points.slice(0, -2).map(({ id }) => ({ id, delete: true })),
    ),
  );
  state.apply(commit(4, [{ id: 2, keyword: "IFCPOLYLINE", args: "((#1,#1))" }, points[0], { id: 308, delete: true }]));
  for (const { graph, schema } of [state, state.sibling(state.snapshot())]) {
    expect([...graph.idsOf(schema.findClass("IfcCartesianPoint"))].sort()).toEqual([1, 10, 309]);
    expect([...graph.referrers(1)]).toEqual([{ source: 2, attribute: 0 }]);
    expect(graph.referrerCount(1)).toBe(1);
    expect(graph.args(309)).toEqual([[299, 0]]);
  }
});
