import { expect, test } from "vitest";
import * as Y from "yjs";
import { readStep, refsIn } from "#formats";
import { ModelState } from "#model";
import { ProblemError, readAttribute } from "#protocol";
import { checkModel } from "#validation";
import { edit } from "../support/editor.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { opMakers } from "../support/random-ops.ts";
import { seeds } from "../support/runner/seeds.ts";

const unreferenced = ({ graph }) =>
  [...graph.ids()]
    .filter((id) => !graph.classOf(id).rooted && graph.referrerCount(id) === 0)
    .map((id) => graph.classOf(id).name);

test.each(seeds(1, 3))("random edits of every kind leave one consistent model (seed %i)", (seed) => {
  const model = edit(exampleBuilding(), seed);
  const { state } = model;
  const allowed = new Set([...unreferenced(state), "IfcMaterial", "IfcMaterialLayerSet"]);
  const makers = opMakers(state, seed);
  const landed = new Set();
  let midway = [];
  for (let round = 0; round < 8; round++) {
    if (round === 4) midway = JSON.parse(JSON.stringify(state.snapshot()));
    for (const [kind, make] of Object.entries(makers)) {
      try {
        if (model.commit(make()).changes.length > 0) landed.add(kind);
      } catch (error) {
        if (!(error instanceof ProblemError)) throw error;
      }
    }
  }
  expect(Object.keys(makers).filter((kind) => !landed.has(kind))).toEqual([]);
  // Random edits may put a wall's sets on a member, which is a warning.
  expect(checkModel(state.graph).filter(({ kind }) => !["pset", "structure"].includes(kind))).toEqual([]);
  expect(unreferenced(state).filter((name) => !allowed.has(name))).toEqual([]);

  const restored = ModelState.restore(readStep(exampleBuilding()), midway);
  for (const result of model.results.slice(restored.revision - 1)) restored.apply(result);
  expect(Buffer.concat(restored.export()).equals(model.exported())).toBe(true);
  expect(restored.snapshot()).toEqual(state.snapshot());

  const reread = edit(model.exported());
  expect(reread.all("IfcRoot")).toEqual(model.all("IfcRoot"));
  for (const id of state.graph.ids()) {
    for (const { source, attribute } of state.graph.referrers(id))
      expect(refsIn(state.graph.attribute(source, attribute))).toContain(id);
    expect(state.graph.referrerCount(id)).toBe(reread.state.graph.referrerCount(id));
  }

  for (const { key, attributes } of model.all("IfcRoot")) {
    const { updates, ...layout } = state.document(key);
    const doc = new Y.Doc({ guid: key });
    for (const update of updates) Y.applyUpdate(doc, Buffer.from(update, "base64"));
    const names = Object.keys(attributes).filter((name) => !layout.sets.includes(name));
    expect(names.map((name) => readAttribute(doc, layout, name))).toEqual(names.map((name) => attributes[name]));
  }
});
