import { expect, test } from "vitest";
import { atOnce, readStep } from "#formats";
import { decidePush, ModelState, planPush } from "#model";
import { checkCommit } from "#validation";
import { comparable, differences } from "../support/comparable.ts";
import { NOW, seeded } from "../support/editor.ts";
import { opMakers } from "../support/random-ops.ts";
import { problemOf, revertible } from "../support/reverting.ts";
import { loadModel } from "../support/shared.ts";

test.each([
  "architecture/wall-door-column-revit2026-ifc4x3.ifc",
  "schedule/simple-house-bonsai-ifc4.ifc",
  "structure/frame-revit2021-ifc2x3.ifc",
  "text/japanese-sjis-vectorworks2013-ifc2x3.ifc",
])("%s is as it was once edits of every kind are reverted", async (name) => {
  const model = revertible(await loadModel(name));
  const before = comparable(model.state);
  for (const make of Object.values(opMakers(model.state, 7))) problemOf(() => model.commit(make()));
  const commits = model.results.filter(({ writes }) => writes.length > 0);
  expect(commits.length).toBeGreaterThan(10);
  for (const { revision } of commits.reverse()) model.revert(revision);
  expect(differences(before, comparable(model.state))).toEqual([]);
});

test.each(["walls-archicad", "boiler-revit"])(
  "the push of %s's second revision is reverted, and again",
  async (name) => {
    const [first, second] = await Promise.all([1, 2].map((n) => loadModel(`revisions/${name}-rev${n}.ifc`)));
    const model = revertible(first);
    const before = comparable(model.state);
    const next = seeded(5);
    const random = (count) => Uint8Array.from({ length: count }, () => next() * 256);
    const context = { author: { user: "pusher", application: "tests" }, time: NOW, random, check: checkCommit };
    const plan = atOnce(planPush(ModelState.open(readStep(first)), ModelState.open(readStep(second))));
    const { result } = decidePush(model.state, plan, { acceptErrors: true, allowMassDelete: true }, context);
    model.results.push(result);
    model.state.apply(result);
    const after = comparable(model.state);
    expect(after).not.toEqual(before);
    model.revert(2);
    expect(differences(before, comparable(model.state))).toEqual([]);
    model.revert(3);
    expect(differences(after, comparable(model.state))).toEqual([]);
  },
);
