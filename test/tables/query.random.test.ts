import { expect, test } from "vitest";
import { parsePath, parseQuery, QueryIndex } from "#query";
import { edit } from "../support/editor.ts";
import { pushInto } from "../support/merging.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { A, LONE, SCHEMAS, smallModel, UPPER } from "../support/models/small-model.ts";
import { opMakers } from "../support/random-ops.ts";
import { problemOf, revertible } from "../support/reverting.ts";
import { seeds } from "../support/runner/seeds.ts";

const SEEDS = seeds(1);
const FILES = { building: exampleBuilding(), ...Object.fromEntries(SCHEMAS.map((each) => [each, smallModel(each)])) };
const QUERIES = [
  ...["IfcElement, ! IfcWall", "Name=/[A-Lp]/", "type!=NULL", "material=/[BT]/", "group=Group", "IfcMember"],
  ...["location=/.*[Ur1]/", "parent=/[UL]/", "*.FireRating=/E/", "query:x>1m", "PredefinedType=STANDARD"],
].map((text) => parseQuery(text));
const PATHS = [
  ...["Name", "class", "type.Name", "materials", "storey.Name", "parent", "group", "x", "z", "/.*/./.*/"],
  ...["Pset_WallCommon.FireRating", "styles", "classification", "OwnerHistory.ChangeAction"],
].map((text) => parsePath(text));

/** For each object's key, what every query and path says of it. */
function answers(index: QueryIndex) {
  const selections = QUERIES.map((query) => new Set(index.select(query)));
  const readers = PATHS.map((path) => index.reader(path));
  const rows = index.select(parseQuery("IfcObjectDefinition")).map((id) => {
    const row = JSON.stringify([selections.map((ids) => ids.has(id)), readers.map((read) => read(id))]);
    return [index.state.graph.keyOf(id), row] as const;
  });
  return new Map(rows);
}

function following(state) {
  const index = new QueryIndex(state);
  const apply = state.apply.bind(state);
  state.apply = (result) => {
    index.advance(result);
    apply(result);
  };
  return index;
}

function expectCovered(state, affected, before, after) {
  const keys = new Set(affected.ids.map((id) => state.graph.keyOf(id)));
  expect([...after.keys()].filter((key) => after.get(key) !== before.get(key) && !keys.has(key))).toEqual([]);
  expect([...before.keys()].filter((key) => !after.has(key) && !affected.deleted.includes(key))).toEqual([]);
}

test.each(Object.keys(FILES).flatMap((file) => SEEDS.map((seed) => ({ file, seed }))))(
  "an index that follows ops, reverts and pushes equals a new one, and knows what they affected ($file, $seed)",
  ({ file, seed }) => {
    const model = revertible(FILES[file], seed);
    const { state } = model;
    const index = following(state);
    const [imported, first] = [state.sibling([]), answers(index)];
    let [before, changed] = [first, 0];
    const step = (action) => {
      const { revision } = state;
      if (problemOf(action) || state.revision === revision) return false;
      const after = answers(index);
      expect(after).toEqual(answers(new QueryIndex(state)));
      expectCovered(state, index.affectedSince(revision, { paths: PATHS }), before, after);
      if ([...after].join() !== [...before].join()) changed++;
      before = after;
      return true;
    };
    for (const [at, make] of Object.values(opMakers(state, seed)).entries()) {
      if (step(() => model.commit(make())) && at % 2 === 0) step(() => model.revert(state.revision));
    }
    const elsewhere = edit(model.exported(), seed + 1);
    let pushes = 0;
    for (const make of Object.values(opMakers(elsewhere.state, seed + 1))) {
      const base = elsewhere.exported();
      if (problemOf(() => elsewhere.commit(make()))) continue;
      if (step(() => pushInto(state, base, elsewhere.exported(), { prefer: "file" }))) pushes++;
    }
    expectCovered(state, index.affectedSince(1), first, before);
    expectCovered(state, index.affectedBetween(imported), first, before);
    expect(pushes).toBeGreaterThan(5);
    expect(changed).toBeGreaterThan(20);
  },
);

test("an edit of one wall affects none of the others on its storey or of its type", () => {
  const model = edit(smallModel("IFC4"));
  const index = following(model.state);
  model.commit({ op: "setProperty", id: A, pset: "Pset_WallCommon", name: "FireRating", value: "EI90" });
  model.commit({ op: "contain", id: A, container: UPPER });
  expect(index.filter(parseQuery("IfcElement"), index.affectedSince(1).ids)).toEqual([45]);
});

test("a commit that lands between the steps of a selection is in its result", () => {
  const model = edit(smallModel("IFC4"));
  const steps = following(model.state).selectInSteps(parseQuery("IfcWall, Name=A + IfcDoor, Name=none"));
  for (let count = 0; count < 5; count++) steps.next();
  model.commit([
    { op: "set", id: A, attribute: "Name", value: "other" },
    { op: "set", id: LONE, attribute: "Name", value: "A" },
  ]);
  let step = steps.next();
  while (!step.done) step = steps.next();
  expect(step.value).toEqual([75]);
});
