import { expect, test } from "vitest";
import { atOnce } from "#formats";
import { decidePush, decideRevert, planPush } from "#model";
import { checkCommit } from "#validation";
import { edit, NOW } from "../../../../test/support/editor.ts";
import { A, B, C, guid, smallModel } from "../../../../test/support/models/small-model.ts";
import { problemOf } from "../../../../test/support/reverting.ts";
import { lineUp } from "./members.ts";
import { NONE, outcomeOf } from "./three-way.ts";

const rename = (id, value) => ({ op: "set", id, attribute: "Name", value });
const contextWith = (check = checkCommit) => ({
  author: { user: "merger", application: "tests" },
  time: NOW,
  random: (count) => new Uint8Array(count),
  check,
});

test.each([
  ["a", "a", "a", "stays"],
  ["a", "a", "c", "stays"],
  ["a", "b", "b", "stays"],
  ["a", "b", "a", "lands"],
  ["a", "b", "c", "conflicts"],
])("base %s, ours %s, theirs %s: it %s", (base, ours, theirs, outcome) => {
  expect(outcomeOf([base, ours, theirs])).toBe(outcome);
});

test("members line up with the base first, and then what both sides added", () => {
  const byLastDigit = (_, ids, __, others) => ids.map((id) => others.findIndex((other) => other % 10 === id % 10));
  const lists = [
    [1, 2, 3],
    [14, 12, 11, 15],
    [21, 23, 26, 24],
  ] as const;
  const { keys, row } = lineUp(["base", "ours", "theirs"], lists, byLastDigit);
  expect([...new Set(keys.flat())].map(row)).toEqual([
    [1, 11, 21],
    [2, 12, NONE],
    [3, NONE, 23],
    [NONE, 14, 24],
    [NONE, 15, NONE],
    [NONE, NONE, 26],
  ]);
});

test("two lines of commits from one revision merge, though both gave out the same numbers", () => {
  const [base, main, line] = [1, 2, 3].map((seed) => edit(smallModel("IFC4"), seed));
  const create = (name) => ({ op: "create", type: "IfcWall", globalId: guid(name) });
  main.commit([create("main"), rename(A, "Main"), rename(C, "Main")]);
  line.commit([create("line"), rename(B, "Line"), rename(C, "Line")]);
  const plan = atOnce(planPush(base.state, line.state));
  const { conflicts } = problemOf(() => decidePush(main.state, plan, {}, contextWith()));
  expect(conflicts).toMatchObject([{ key: C, path: ["Name"], theirs: "Main", yours: "Line" }]);
  main.state.apply(decidePush(main.state, plan, { prefer: "file" }, contextWith()).result);
  expect([A, B, C].map((key) => main.entity(key).attributes.Name)).toEqual(["Main", "Line", "Line"]);
  expect(["main", "line"].map((name) => main.entity(guid(name)).type)).toEqual(["IfcWall", "IfcWall"]);
});

test("to tell that an error only came back, a revert checks its instance and not the whole commit again", () => {
  const broken = guid("broken");
  const model = edit(smallModel("IFC4", [`#200=IFCWALL('${broken}',#5,12,$,$,$,$,$,$);`]));
  model.commit([broken, A].map((id) => ({ op: "delete", id })));
  const checked = [];
  const check = (transition) => {
    checked.push([...transition.touched.keys()]);
    return checkCommit(transition);
  };
  const request = { commit: model.results[0], before: model.state.sibling([]) };
  const { result, findings } = decideRevert(model.state, request, contextWith(check));
  expect(findings.added).toContainEqual(expect.objectContaining({ severity: "error", instance: 200 }));
  expect(result.acceptedErrors).toBeUndefined();
  expect(checked.slice(1)).toEqual([[200]]);
});
