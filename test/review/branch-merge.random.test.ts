import { expect, test } from "vitest";
import { checkModel } from "#validation";
import { worldFrame } from "../../packages/model/src/ops/frames.ts";
import { branching } from "../support/branching.ts";
import { comparable, differences } from "../support/comparable.ts";
import { seeded } from "../support/editor.ts";
import { SCHEMAS, smallModel } from "../support/models/small-model.ts";
import { opMakers } from "../support/random-ops.ts";
import { problemOf } from "../support/reverting.ts";
import { seeds } from "../support/runner/seeds.ts";

const SEEDS = seeds(1);
const FILES = Object.fromEntries(SCHEMAS.map((each) => [each, smallModel(each)]));
const CASES = Object.keys(FILES).flatMap((file) => SEEDS.map((seed) => ({ file, seed })));

const errors = ({ graph }) => checkModel(graph).filter(({ severity }) => severity === "error");

function editor(seed: number) {
  const next = seeded(seed);
  const pick = (items) => items[Math.floor(next() * items.length)];
  const edit = (line, count: number) => {
    const makers = opMakers(line.state, Math.floor(next() * 1e9));
    const classify = () => ({ op: "classify", id: makers.rename().id, system: "Codes", code: pick(["A", "B", null]) });
    for (let n = 0; n < count; n++) problemOf(() => line.commit(pick([...Object.values(makers), classify])()));
  };
  return { next, pick, edit };
}

/** What people read of each object, by its key and then by field. */
function fieldsOf(state): Map<string, Map<string, unknown>> {
  const { graph, schema } = state;
  const idOf = (reference) => Number(reference?.ref.slice(1));
  const at = (id, ...names) =>
    names.reduce((from, name) => {
      const value = graph.attribute(from, graph.classOf(from)?.attribute(name)?.index ?? 99);
      return [value].flat()[0]?.id ?? value;
    }, id);
  const objects = [...graph.idsOf(schema.findClass("IfcObjectDefinition"))].map((id) => {
    const { key, type, attributes, propertySets, container, definedBy, classifications } = state.entity(`#${id}`);
    const fields = new Map<string, unknown>([
      ["type", type],
      ["Name", attributes.Name],
      ["Description", attributes.Description],
      ["container", JSON.stringify(container)],
      ["definedBy", JSON.stringify(definedBy)],
      ["codes", String(classifications.map(({ code }) => code))],
      ["Depth", at(id, "Representation", "Representations", "Items", "Depth")],
    ]);
    // What hangs on another element moves with it, and so has no place of its own to compare.
    const placement = idOf(attributes.ObjectPlacement);
    if (/Wall|Slab|Proxy|Member/.test(type))
      fields.set("place", String(worldFrame(graph, placement)?.origin.map((x) => Math.round(x * 1e5))));
    for (const set of propertySets.filter(({ origin }) => origin === "occurrence" || type.endsWith("Type"))) {
      for (const { name, value } of set.properties) fields.set(`${set.name} > ${name}`, JSON.stringify(value));
    }
    return [key, fields];
  });
  return new Map(objects);
}

/** The edits of either side that are neither in the result nor on an entity with a conflict, and what no one wrote. */
function unreported([base, ours, theirs, merged], conflicts): string[] {
  const reported = new Set(conflicts.map(({ key }) => key));
  const isDeletionContested = conflicts.some(({ lost }) => lost);
  return [...new Set([...ours.keys(), ...theirs.keys(), ...merged.keys()])].flatMap((key) => {
    const [old, a, b, result] = [base, ours, theirs, merged].map((each) => each.get(key));
    if (reported.has(key)) return [];
    const isWanted = old ? Boolean(a && b) : Boolean(a || b);
    // A contested deletion keeps or takes along what the entity holds.
    if (isWanted !== Boolean(result)) return isDeletionContested ? [] : [`${key} is ${result ? "there" : "gone"}`];
    const names = new Set([old, a, b, result].flatMap((fields) => [...(fields?.keys() ?? [])]));
    return [...names].flatMap((name) => {
      const [was, first, second, is] = [old, a, b, result].map((fields) => fields?.get(name) ?? null);
      if (!result) {
        const isLost = [first, second].some((value) => ![null, was, "", "null"].includes(value));
        return isLost ? [`${key} was deleted with an edit of ${name}`] : [];
      }
      const wanted = first === was ? [second] : second === was || first === second ? [first] : [];
      return wanted.includes(is) ? [] : [`${key} ${name}: ${was} became ${first} and ${second}, and is ${is}`];
    });
  });
}

test.each(CASES)(
  "a branch of an unchanged main merges as it is, and the merge reverts ($file, $seed)",
  ({ file, seed }) => {
    const { main, fork, copyOf, revert } = branching(FILES[file], seed);
    const { edit } = editor(seed);
    for (let round = 0; round < 3; round++) {
      const [branch, before] = [fork(), copyOf(main.state)];
      edit(branch, 15);
      const { result, conflicts } = branch.merge();
      expect(conflicts).toEqual([]);
      expect(differences(comparable(branch.state), comparable(main.state))).toEqual([]);
      expect(main.state.graph.nextId).toBeLessThan(before.graph.nextId + 1000);
      if (round !== 1) continue;
      revert(result, before);
      expect(differences(comparable(before), comparable(main.state))).toEqual([]);
    }
  },
);

test.each(CASES)("main stays valid, and an edit stands or is reported ($file, $seed)", ({ file, seed }) => {
  const { main, fork } = branching(FILES[file], seed);
  const { next, pick, edit } = editor(seed);
  const branches = [fork(), fork(), fork()];
  let [landed, settled] = [0, 0];
  for (let step = 0; step < 14; step++) {
    edit(main, 1);
    for (const each of branches) edit(each, 2);
    const branch = pick(branches);
    const isUpdate = next() < 0.5;
    const target = isUpdate ? branch : main;
    const sides = [branch.base, branch.state, main.state].map(fieldsOf);
    const terms = { settle: () => pick(["main", "branch"]) };
    let conflicts = [];
    const problem = problemOf(() => ({ conflicts } = isUpdate ? branch.update(terms) : branch.merge(terms)));
    // Two valid edits can be invalid together, such as a type on an element that became of another class.
    if (problem) expect(problem.code, problem.detail).toBe("invalid");
    else expect(unreported([...sides, fieldsOf(target.state)], conflicts), `step ${step}`).toEqual([]);
    expect(errors(target.state)).toEqual([]);
    if (isUpdate && !problem) expect(branch.review().conflicts).toEqual([]);
    else branches[branches.indexOf(branch)] = fork();
    landed += problem ? 0 : 1;
    settled += conflicts.length;
  }
  expect(landed).toBeGreaterThan(10);
  expect(settled).toBeGreaterThan(0);
});

test.each(CASES)(
  "branches without conflicts merge in any order, with or without an update ($file, $seed)",
  ({ file, seed }) => {
    let compared = 0;
    for (let round = 0; round < 6; round++) {
      const outcomes = ["ab", "ba", "update"].map((order) => {
        const { main, fork } = branching(FILES[file], seed);
        const { edit } = editor(seed * 100 + round);
        const branches = [fork(), fork()];
        for (const branch of branches) edit(branch, 3);
        const [first, second] = order === "ba" ? branches.toReversed() : branches;
        first.merge();
        const problem = problemOf(() => [order === "update" && second.update(), second.merge()]);
        return problem?.code ?? comparable(main.state);
      });
      if (typeof outcomes[0] === "string")
        expect(outcomes.map(String).map((each) => each.slice(0, 20))).toEqual(Array(3).fill(outcomes[0]));
      else
        for (const other of outcomes.slice(1))
          expect(typeof other === "string" ? other : differences(outcomes[0], other)).toEqual([]);
      compared += typeof outcomes[0] === "string" ? 0 : 1;
    }
    expect(compared).toBeGreaterThan(0);
  },
);
