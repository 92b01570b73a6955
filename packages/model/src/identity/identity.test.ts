import { describe, expect, test } from "vitest";
import { atOnce } from "#formats";
import { decidePush, diffStates, listLocks, planPush, traceFields } from "#model";
import { checkCommit } from "#validation";
import { NOW, seeded } from "../../../../test/support/editor.ts";
import { opened, resaved } from "../../../../test/support/merging.ts";
import { globalIdFor, rewritten } from "../../../../test/support/models/reidentified.ts";
import * as small from "../../../../test/support/models/small-model.ts";
import { problemOf, revertible } from "../../../../test/support/reverting.ts";

const { A, B, C, DOOR, GROUND, LONE, OPENING, SCHEMAS, TYPE, guid, smallModel } = small;
const [NEW, NEWER, OTHER] = ["new", "newer", "other"].map(guid);
const textOf = (bytes) => Buffer.from(bytes).toString("latin1");
const BASE = textOf(smallModel("IFC4"));
const rating = (id) => ({ op: "setProperty", id, pset: "Fire", name: "Rating", value: "EI90" });
const tagged = (file, name, tag) => file.replace(new RegExp(`(#5,'${name}',\\$,\\$,#\\d+,[#\\d$]+,)\\$`), `$1'${tag}'`);
const movedLone = (file) => file.replace("((1.,0.,0.))", "((7.,0.,0.))");
const reshapedLone = (file) => file.replace("#8,2.5)", "#8,2.75)");

function matchesOf(base, file, decisions = []) {
  const state = opened(base);
  const { matches } = atOnce(planPush(state, opened(file), state.graph, { match: true, decisions }));
  return matches.map(({ from, to, by, doubt }) => [from, to, doubt ? "doubt" : by]);
}

function team(base = BASE) {
  const model = revertible(Buffer.from(base, "latin1"));
  const next = seeded(7);
  const random = (count) => Uint8Array.from({ length: count }, () => next() * 256);
  const push = (from, file, matching = { match: true }) => {
    const context = { author: { user: "architect", application: "tests" }, time: NOW, random, check: checkCommit };
    const plan = atOnce(planPush(opened(from), opened(file), model.state.graph, matching));
    const { result } = decidePush(model.state, plan, {}, context);
    model.results.push(JSON.parse(JSON.stringify(result)));
    model.state.apply(model.results.at(-1));
    return result;
  };
  return { ...model, push };
}

describe("recognising", () => {
  test.each(SCHEMAS)("in %s, a file with all new GlobalIds changes nothing else", (schema) => {
    const base = textOf(smallModel(schema));
    const model = team(base);
    const { changes, echoes } = model.push(base, resaved(textOf(rewritten(base, { globalIds: true }))));
    expect(changes).toHaveLength(11);
    expect(echoes).toEqual([]);
    for (const { key, formerKey, changeAction, fields } of changes) {
      expect(key).toBe(globalIdFor(model.entity(formerKey).instance));
      expect([changeAction, fields]).toEqual(["MODIFIED", [{ path: ["GlobalId"], before: formerKey, after: key }]]);
    }
  });

  test("a Tag finds a wall that moved and changed, and the wall its opening", () => {
    const base = tagged(BASE, "Lone", "4711");
    const file = reshapedLone(movedLone(base)).replace(LONE, NEW).replace(OPENING, OTHER);
    expect(matchesOf(base, file)).toEqual([
      [LONE, NEW, "tag"],
      [OPENING, OTHER, "relation"],
    ]);
  });

  test("a wall that was drawn again is found by place and shape, through rounding noise", () => {
    const file = tagged(BASE, "Lone", "2").replace(LONE, NEW).replace("'Lone'", "'Again'");
    const noisy = file.replace("((1.,0.,0.))", "((0.99999999,0.,1.E-9))");
    expect(matchesOf(tagged(BASE, "Lone", "1"), noisy)).toEqual([[LONE, NEW, "place"]]);
  });

  test.each([
    ["moved", movedLone],
    ["reshaped", reshapedLone],
    ["of another type", (file) => file.replace("(#45,#55),#118", "(#45,#55,#75),#118")],
  ])("without a Tag, a wall that is %s is only a guess", (_, change) => {
    expect(matchesOf(BASE, change(BASE).replace(LONE, NEW))).toEqual([[LONE, NEW, "doubt"]]);
  });

  test("a wall that has nothing of the deleted one is no match, and only a guess with its Tag", () => {
    const another = (file) => reshapedLone(movedLone(file)).replace(LONE, NEW).replace("'Lone'", "'Another'");
    expect(matchesOf(BASE, another(BASE))).toEqual([]);
    const base = tagged(BASE, "Lone", "W1");
    expect(matchesOf(base, another(base))).toEqual([[LONE, NEW, "doubt"]]);
  });

  test("marks that were swapped, or that several share, decide nothing", () => {
    const marked = (a, lone) =>
      tagged(tagged(BASE, "A", a), "Lone", lone)
        .replace("'A'", "'W'")
        .replace("'Lone'", "'W'");
    const swapped = marked("2", "1").replace(A, NEW).replace(LONE, OTHER);
    expect(matchesOf(marked("1", "2"), swapped).map(([, , by]) => by)).toEqual(["doubt", "doubt"]);
    const shared = marked("1", "1");
    expect(matchesOf(shared, movedLone(shared).replace(LONE, NEW))).toEqual([[LONE, NEW, "doubt"]]);
  });

  test("walls that lie in one another are told apart by name, and else left to the reviewer", () => {
    const renewed = (file) => file.replace(A, NEW).replace(B, OTHER);
    expect(matchesOf(BASE, resaved(renewed(BASE))).toSorted()).toEqual([
      [A, NEW, "place"],
      [B, OTHER, "place"],
    ]);
    const twins = BASE.replace("'B'", "'A'");
    expect(matchesOf(twins, renewed(twins)).map(([, , by]) => by)).toEqual(["doubt", "doubt"]);
  });

  test("a reviewer's last word stands, and what hangs on a confirmed match follows", () => {
    const file = movedLone(BASE).replace(LONE, NEW).replace(OPENING, OTHER);
    const [yes, no] = [true, false].map((same) => ({ from: LONE, to: NEW, same }));
    expect(matchesOf(BASE, file, [no, yes])).toEqual([
      [LONE, NEW, "reviewer"],
      [OPENING, OTHER, "relation"],
    ]);
    expect(matchesOf(BASE, BASE.replace(LONE, NEW), [yes, no])).toEqual([]);
    const absurd = () => matchesOf(BASE, file.replace(TYPE, NEWER), [{ from: LONE, to: NEWER, same: true }]);
    expect(problemOf(absurd).detail).toContain("too far apart");
  });

  test("a guess, and a push that asks for no matching, delete and add", () => {
    for (const [file, matching] of [
      [movedLone(BASE), { match: true }],
      [BASE, {}],
    ]) {
      const model = team();
      model.push(BASE, file.replace(LONE, NEW), matching);
      expect(model.entity(LONE)).toBeUndefined();
      expect(model.entity(NEW).instance).not.toBe(75);
    }
  });
});

describe("an element that took a new GlobalId", () => {
  const [second, third] = [NEW, NEWER].map((key) => BASE.replace(A, key));

  test("keeps its number, data, lock and blame, and each old id finds it, also from a snapshot", () => {
    const model = team();
    model.commit(rating(A));
    model.commit({ op: "lock", id: A }, { user: "architect" });
    model.push(BASE, second);
    model.push(second, third);
    model.commit({ op: "set", id: A, attribute: "Name", value: "Renamed" }, { user: "architect" });
    for (const state of [model.state, model.state.sibling(JSON.parse(JSON.stringify(model.state.snapshot())))]) {
      for (const key of [A, NEW, NEWER]) {
        expect(state.entity(key)).toMatchObject({
          key: NEWER,
          globalId: NEWER,
          instance: 45,
          attributes: { Name: "Renamed" },
        });
        expect(state.fields.keysOf(key)).toEqual([A, NEW, NEWER]);
      }
      expect(traceFields(state, 45, 1).find(({ path }) => path[0] === "Fire")).toMatchObject({
        value: "EI90",
        revision: 2,
      });
      expect(listLocks(state, NOW)).toMatchObject([{ key: NEWER, holder: "architect" }]);
    }
    expect(model.text()).not.toContain(A);
    expect(model.refusal({ op: "delete", id: A }).code).toBe("locked");
  });

  test("still conflicts with an edit made before, and says who deleted it under its old id", () => {
    const model = team();
    model.commit({ op: "set", id: A, attribute: "Name", value: "First" });
    model.push(BASE, second);
    const late = { op: "set", id: A, attribute: "Name", value: "Late" };
    expect(model.refusal(late, { user: "b", base: 1 }).conflicts).toMatchObject([{ key: NEW, revision: 2 }]);
    model.commit({ op: "delete", id: NEW });
    expect(model.refusal(late, { user: "b", base: 3 }).conflicts).toMatchObject([{ path: [], revision: 4 }]);
    model.revert(4);
    expect(model.entity(A).key).toBe(NEW);
  });

  test("takes the edits of a file that still has the old id, and does not go back to it", () => {
    const model = team();
    model.push(BASE, second);
    const { changes } = model.push(BASE, BASE.replace("'A'", "'Edited'"), {});
    expect(changes).toMatchObject([{ key: NEW, changeAction: "MODIFIED", fields: [{ path: ["Name"] }] }]);
  });

  test("gets its old id back from a revert, and later work stays", () => {
    const model = team();
    model.push(BASE, second);
    model.commit(rating(NEW));
    expect(model.revert(2).changes).toMatchObject([{ key: A, formerKey: NEW }]);
    expect(model.entity(NEW)).toMatchObject({ key: A, globalId: A });
    expect(JSON.stringify(model.entity(A).propertySets)).toContain("EI90");
    expect(model.state.fields.keysOf(A)).toEqual([NEW, A]);
  });

  test("does not stand in the way of reverting earlier work", () => {
    const model = team();
    model.commit([rating(A), { op: "set", id: A, attribute: "Name", value: "First" }]);
    model.push(BASE, second);
    model.revert(2);
    expect(model.entity(A)).toMatchObject({ key: NEW, attributes: { Name: "A" } });
    expect(JSON.stringify(model.entity(A).propertySets)).not.toContain("EI90");
  });

  test("gives its old id up to a new entity", () => {
    const model = team();
    model.commit(rating(A));
    model.push(BASE, second);
    model.commit({ op: "create", type: "IfcWall", globalId: A });
    expect(model.entity(A).instance).not.toBe(45);
    expect([A, NEW].map((key) => model.state.fields.keysOf(key))).toEqual([[A], [NEW]]);
  });

  test("is one difference, and what it contains is none", () => {
    const model = team();
    model.push(BASE, BASE.replace(GROUND, NEW));
    const field = { path: ["GlobalId"], before: GROUND, after: NEW };
    expect(atOnce(diffStates(model.state.sibling([]), model.state))).toMatchObject([
      { key: NEW, formerKey: GROUND, changeAction: "MODIFIED", fields: [field] },
    ]);
  });

  test("is still blamed on the import as the host of its door", () => {
    const model = team();
    model.push(BASE, BASE.replace(LONE, NEW));
    expect(traceFields(model.state, 95, 1).find(({ path }) => path[0] === "host")).toMatchObject({
      value: NEW,
      revision: 1,
    });
  });

  test("starts a new document, as do the relationships that name it, and no others", () => {
    const model = team();
    model.push(BASE, BASE.replace(DOOR, NEW));
    const epochs = [NEW, guid("rel100"), guid("rel103"), C].map((key) => model.state.document(key).epoch);
    expect(epochs.map((epoch) => epoch === 2)).toEqual([true, true, true, false]);
  });
});
