import { expect, test } from "vitest";
import { atOnce } from "#formats";
import { placeModel } from "#model";
import { clashFacts, parseQuery, QueryIndex } from "#query";
import { createBranch } from "#store";
import * as calls from "../../packages/store/src/calls/shapes.ts";
import { seeded } from "../support/editor.ts";
import { opened } from "../support/merging.ts";
import { GROUND, guid, TYPE, UPPER } from "../support/models/small-model.ts";
import { opMakers } from "../support/random-ops.ts";
import { seeds } from "../support/runner/seeds.ts";
import { PIPE, placedSite } from "../support/sites/placed-site.ts";
import { EDITOR_A, startSite } from "../support/store.ts";

const WHERE = [
  "IfcWall, Pset_WallCommon.FireRating=EI30 + IfcStair",
  "IfcElement, location=Ground",
  "IfcElement, Name=plain",
];
const byKey = (elements) => new Map(elements.map((each) => [each.key, each]));

/** Edits that reach an element from afar. */
function indirectOps(next) {
  const pick = (items) => items[Math.floor(next() * items.length)];
  const set = (id, attribute, value) => ({ op: "set", id, attribute, value, shared: true });
  const ref = (...ids) => ({ ref: `#${pick(ids)}` });
  return [
    () => set("#130", "Green", next()),
    () => set("#36", "XDim", 1 + next()),
    () => set("#12", "Prefix", pick(["MILLI", "CENTI", null])),
    () => set("#332", "Coordinates", [0, next()]),
    () => set("#134", "Item", ref(37, 246, 216)),
    () => set("#216", "Depth", 1 + next()),
    () => set("#384", "RelatingMaterial", ref(120, 382)),
    () => set("#368", "RelatingBuildingElement", ref(290, 230, 45)),
    () => set("#362", "RelatingObject", ref(290, 230)),
    () => set("#364", "RelatedElement", ref(260, 270)),
    () => set("#369", "RelatedElement", ref(55, 200, 290)),
    () => set(pick([GROUND, UPPER]), "Name", pick(["Ground", "Other"])),
    () => ({ op: "move", id: pick([GROUND, UPPER, guid("grid"), guid("cut")]), by: [next(), 0, 1] }),
    () => ({ op: "assign", id: pick(["#200", "#75"]), definedBy: pick([TYPE, null]) }),
    () => ({ op: "delete", id: `#${pick([361, 362, 363, 365, 366, 367, 350, 121])}` }),
  ];
}

test.each(seeds(2, 6))("seed %i: following the commits equals reading afresh", async (seed) => {
  const store = await (await startSite()).open();
  await store.importModel({ name: "m", bytes: placedSite(), author: EDITOR_A });
  const model = await store.model("m");
  const target = { model };
  const next = seeded(seed);
  const makers = [...Object.values(opMakers(model.state, seed)), ...indirectOps(next), ...indirectOps(next)];
  const files = [undefined, Buffer.concat(model.state.export())];
  const first = await calls.placedModel(target);
  while (model.state.revision < 50) {
    const ops = [makers[Math.floor(next() * makers.length)]()].flat();
    await model.commit({ ops }, EDITOR_A).catch((error) => expect(error.problem.status).toBeLessThan(500));
    files[model.state.revision] = Buffer.concat(model.state.export());
  }

  const elements = byKey(first.elements);
  let { storeys, georeference } = first;
  let selected = byKey((await calls.clashFacts(target, { at: 1, where: WHERE })).elements);
  let partial = 0;
  const { changes } = await calls.placedChanges(target, { after: 1 });
  for (const change of changes) {
    const { revision } = change;
    const facts = await calls.clashFacts(target, { at: revision, since: revision - 1, where: WHERE });
    if (facts.whole) selected = new Map();
    else partial++;
    for (const key of change.removed) for (const kept of [elements, selected]) kept.delete(key);
    for (const each of change.elements) elements.set(each.key, each);
    for (const each of facts.elements) selected.set(each.key, each);
    ({ storeys = storeys, georeference = georeference } = change);

    const fresh = opened(files[revision]);
    const expected = atOnce(placeModel(fresh));
    expect({ elements, storeys, georeference }, `revision ${revision}`).toEqual({
      elements: byKey(expected.elements),
      storeys: expected.storeys,
      georeference: expected.georeference,
    });
    const queries = WHERE.map((text) => ({ query: parseQuery(text) }));
    expect(
      byKey([...selected.values()].filter(({ selectedBy }) => selectedBy.length > 0)),
      `revision ${revision}`,
    ).toEqual(byKey(atOnce(clashFacts(new QueryIndex(fresh), queries)).elements));
  }
  expect(changes.filter((change) => change.elements.length > 0).length).toBeGreaterThan(5);
  expect(partial).toBeGreaterThan(40);
  expect(byKey((await calls.placedModel(target, 1)).elements)).toEqual(byKey(first.elements));
  expect((await calls.placedChanges(target, { after: 20, limit: 3 })).changes).toEqual(changes.slice(19, 22));
});

test("a branch is followed from before its fork, apart from its model", async () => {
  const store = await (await startSite()).open();
  await store.importModel({ name: "m", bytes: placedSite(), author: EDITOR_A });
  const main = await store.model("m");
  const move = (model, x) => model.commit({ ops: [{ op: "move", id: PIPE, by: [x, 0, 0] }] }, EDITOR_A);
  await move(main, 1);
  const branch = await store.branchById((await createBranch(store, main.id, { name: "b" }, "a")).id);
  await move(main, 100);
  await move(branch, 2);
  await move(branch, 4);
  const places = async (model) =>
    (await calls.placedChanges({ model }, { after: 1 })).changes.map(({ elements }) => elements[0].matrix[12]);
  expect([await places(main), await places(branch)]).toEqual([
    [31, 131],
    [31, 33, 37],
  ]);
  const pipe = byKey((await calls.placedModel({ model: branch }, 3)).elements).get(PIPE);
  expect(pipe.matrix[12]).toBe(33);
  expect((await calls.shapeFile({ model: branch }, { at: 4, keys: [PIPE] })).shapes).toMatchObject([
    { shape: pipe.shape },
  ]);
  expect((await calls.georeference({ model: branch }, 3)).mapped).toBe(false);
  await expect(calls.placedChanges({ model: branch }, { after: 5 })).rejects.toThrow("revisions 1 to 4");
});
