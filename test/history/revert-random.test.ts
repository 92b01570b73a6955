import { expect, test } from "vitest";
import { checkModel } from "#validation";
import { comparable, differences } from "../support/comparable.ts";
import { seeded } from "../support/editor.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { SCHEMAS, smallModel } from "../support/models/small-model.ts";
import { opMakers } from "../support/random-ops.ts";
import { problemOf, revertible } from "../support/reverting.ts";
import { seeds } from "../support/runner/seeds.ts";

const SEEDS = seeds(1);
const FILES = { building: exampleBuilding(), ...Object.fromEntries(SCHEMAS.map((each) => [each, smallModel(each)])) };
const CASES = Object.keys(FILES).flatMap((file) => SEEDS.map((seed) => ({ file, seed })));

const errors = ({ graph }) => checkModel(graph).filter(({ severity }) => severity === "error");
const lands = (model, ops) => {
  const { revision } = model.state;
  return !problemOf(() => model.commit(ops)) && model.results[revision - 1].writes.length > 0;
};

/** Every instance but the stamps of commits, by number. */
const numbers = ({ graph }) =>
  [...graph.ids()].filter((id) => !/OWNERHISTORY|PERSON|ORGANIZATION|APPLICATION/.test(graph.keywordOf(id))).sort();

test.each(CASES)("a revert gives back the model before, and its revert the model after ($file, $seed)", (given) => {
  const model = revertible(FILES[given.file], given.seed);
  const { state } = model;
  const makers = Object.entries(opMakers(state, given.seed));
  const kinds = new Set();
  for (const [kind, make] of [...makers, ...makers]) {
    const [before, instances] = [comparable(state), numbers(state)];
    if (!lands(model, make())) continue;
    const after = comparable(state);
    model.revert(state.revision);
    expect(differences(before, comparable(state)), kind).toEqual([]);
    expect(numbers(state), kind).toEqual(instances);
    model.revert(state.revision);
    expect(differences(after, comparable(state)), kind).toEqual([]);
    kinds.add(kind);
  }
  expect(kinds.size).toBeGreaterThan(14);
  expect(errors(state)).toEqual([]);
});

test.each(CASES)("commits of several ops unwind to the import, newest first ($file, $seed)", ({ file, seed }) => {
  const model = revertible(FILES[file], seed);
  const makers = Object.values(opMakers(model.state, seed));
  const next = seeded(seed);
  const make = () => makers[Math.floor(next() * makers.length)]();
  const steps = [];
  for (let n = 0; n < 30; n++) {
    const before = comparable(model.state);
    if (lands(model, [make(), make(), make()].flat())) steps.unshift({ before, revision: model.state.revision });
  }
  expect(steps.length).toBeGreaterThan(3);
  for (const { before, revision } of steps) {
    model.revert(revision);
    expect(differences(before, comparable(model.state)), `revision ${revision}`).toEqual([]);
  }
});

test.each(CASES)("a revert under later work equals that work alone, or conflicts ($file, $seed)", ({ file, seed }) => {
  const next = seeded(seed);
  // These name one field with an absolute value, so they mean the same with and without the first commit.
  const laterKinds = ["rename", "newProperty", "setProperty", "shape", "create"];
  let compared = 0;
  for (const kind of Object.keys(opMakers(revertible(FILES[file]).state, seed))) {
    const [model, alone] = [revertible(FILES[file], seed), revertible(FILES[file], seed)];
    const makers = opMakers(model.state, Math.floor(next() * 1e9));
    if (!lands(model, makers[kind]())) continue;
    for (const [n, later] of laterKinds.entries()) {
      const op = { ...opMakers(alone.state, Math.floor(next() * 1e9))[later]() };
      if (op.op === "create") op.globalId = `2${n}`.padEnd(22, "x");
      if (op.pset) op.pset = alone.entity(op.pset)?.attributes.Name ?? op.pset;
      if (lands(model, op)) problemOf(() => alone.commit(op));
    }
    const problem = problemOf(() => model.revert(2));
    if (problem) expect(problem.code, `${kind}: ${problem.detail}`).toBe("conflict");
    else {
      expect(differences(comparable(alone.state), comparable(model.state)), kind).toEqual([]);
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(9);
});
