import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Ref, readStep, writeValue } from "#formats";
import { decide, ModelState } from "#model";
import { ProblemError } from "#protocol";
import { attachIds, CurrentFindings, checkCommit, checkFile, rulebookOf, switchSet } from "#validation";
import { ruleCheck } from "../../packages/validation/src/engine/rule-check.ts";
import { cnStorageRules } from "../../packages/validation/src/profiles/cn-storage/index.ts";
import { psetRules } from "../../packages/validation/src/psets/index.ts";
import { RULE_SETS } from "../../packages/validation/src/settings/rule-sets.ts";
import { structureRules } from "../../packages/validation/src/structure/index.ts";
import { whereRules } from "../../packages/validation/src/where/index.ts";
import { CASES } from "../support/cases/cn-storage-cases.ts";
import { drawCases, SCHEMA_NAMES } from "../support/cases/rule-cases.ts";
import { corrupter } from "../support/corruption.ts";
import { NOW, seeded } from "../support/editor.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { a, draw } from "../support/models/sketch.ts";
import { amount } from "../support/runner/seeds.ts";

const IDS = readFileSync(new URL("../../examples/building.ids", import.meta.url));
const STRICT = [whereRules, psetRules, structureRules, cnStorageRules].map((rules) =>
  ruleCheck(rules, { strict: true }),
);
const author = { user: "editor-a", application: "tests" };
const SEED = Number(process.env.SEED ?? 1);

function resultOf(state, writes, settings = undefined) {
  const empty = { documents: [], changes: [], echoes: [], refresh: [], conflicts: [] };
  return { revision: state.revision + 1, author, time: NOW.toISOString(), writes, settings, ...empty };
}

function openWithAllRules(bytes) {
  const state = ModelState.open(readStep(bytes));
  state.apply(resultOf(state, [], { ...switchSet("cn-storage", true), ...attachIds("building.ids", IDS)(state) }));
  return state;
}

/** The example building's instances under another schema, where many of them are invalid. */
const buildingIn = (schema) =>
  Buffer.from(Buffer.from(exampleBuilding()).toString("latin1").replace("(('IFC4'))", `(('${schema}'))`), "latin1");

function difference(these, those, spell) {
  const left = new Map();
  for (const text of those.map(spell)) left.set(text, (left.get(text) ?? 0) + 1);
  return these.map(spell).filter((text) => left.set(text, (left.get(text) ?? 0) - 1).get(text) < 0);
}

const whole = ({ severity, rule, instance, globalId, message }) =>
  `${severity} ${rule} ${instance} ${globalId} ${message}`;
const place = ({ rule, instance }) => `${rule} ${instance}`;

/** Lands commits whatever they break, and holds the findings against a check from scratch after each. */
function follow(state) {
  const current = new CurrentFindings(state);
  const moved = new Set();
  let before = current.list();
  const land = (result, delta = undefined) => {
    current.advance(result);
    state.apply(result);
    const [kept, fresh] = [current.list(), checkFile(state)];
    const about = JSON.stringify(result.writes);
    const wrong = { stale: difference(kept, fresh, whole), missed: difference(fresh, kept, whole) };
    expect(wrong, about).toEqual({ stale: [], missed: [] });
    if (delta) {
      const reported = new Set([...before, ...delta.added].map(place));
      const standing = new Set(before.map(place));
      expect(
        delta.fixed.map(place).filter((gone) => !standing.has(gone)),
        about,
      ).toEqual([]);
      expect(difference(delta.added, fresh, place), about).toEqual([]);
      expect(
        fresh.map(place).filter((found) => !reported.has(found)),
        about,
      ).toEqual([]);
      const left = new Set([...fresh, ...delta.fixed].map(place));
      expect(
        before.map(place).filter((found) => !left.has(found)),
        about,
      ).toEqual([]);
    }
    for (const found of difference(fresh, before, ({ kind, instance }) => `${kind} ${instance}`))
      moved.add(found.split(" ")[0]);
    before = fresh;
  };
  return { land, moved };
}

function corruptAndFollow(bytes, commits, size) {
  const state = openWithAllRules(bytes);
  const { land, moved } = follow(state);
  const { anyId, write, pick } = corrupter(state.graph, seeded(SEED));
  for (let commit = 0; commit < commits; commit++) {
    // Classes are drawn alike, or points would take most of the writes.
    const ids = new Set(Array.from({ length: size }, anyId));
    const byClass = new Map([...state.graph.ids()].map((id) => [state.graph.classOf(id), id]));
    const ifcClass = pick([...byClass.keys()]);
    if (ifcClass) ids.add(pick([...state.graph.idsOf(ifcClass)]));
    const result = resultOf(state, [...new Map([...ids].map(write).map((one) => [one.id, one])).values()]);
    land(result, checkCommit(state.transitionOf(result), rulebookOf(state).checks));
  }
  for (const check of STRICT) check.everywhere(state.graph);
  return moved;
}

describe.each(SCHEMA_NAMES)("in %s", (schema) => {
  test("the findings of the rules' cases stay those of a check from scratch", async () => {
    const moved = corruptAndFollow((await drawCases(schema)).bytes, amount(2, 6), 60);
    expect([...moved]).toEqual(expect.arrayContaining(["schema", "rule", "structure"]));
  }, 60_000);

  test("commits that land in the middle of the first check are in its findings", () => {
    const state = openWithAllRules(buildingIn(schema));
    const { anyId, write } = corrupter(state.graph, seeded(SEED));
    const current = new CurrentFindings(state);
    const untouched = checkFile(state);
    for (const _ of current.prepare()) {
      if (state.revision > 20) continue;
      const result = resultOf(state, [write(anyId())]);
      current.advance(result);
      state.apply(result);
    }
    expect(current.prepared).toBe(true);
    const [kept, fresh] = [current.list(), checkFile(state)];
    expect(difference(fresh, untouched, whole)).not.toEqual([]);
    expect(kept.map(whole).sort()).toEqual(fresh.map(whole).sort());
  });

  test("the findings of a building stay those of a check from scratch", () => {
    const moved = corruptAndFollow(buildingIn(schema), amount(20, 40), 3);
    expect([...moved]).toEqual(expect.arrayContaining(["schema", "rule", "structure", "pset", "ids"]));
  }, 60_000);

  test("no rule throws on corrupt instances of any class", async () => {
    const state = openWithAllRules((await drawCases(schema)).bytes);
    const { graph } = state;
    const next = seeded(SEED);
    const { pick, junk, valueFor } = corrupter(graph, next);
    const ids = [...graph.ids()];
    const anything = () => pick([junk(), new Ref(pick(ids)), [new Ref(pick(ids)), new Ref(pick(ids))]]);
    const edits = ids
      .filter((id) => graph.argCount(id) > 0 && next() < 0.3)
      .map((id) => {
        const index = pick([...graph.args(id).keys()]);
        return { id, set: { [index]: writeValue(next() < 0.9 ? anything() : valueFor(id, index)) } };
      });
    const strangers = state.schema.classes.map(({ keyword, attributes }, at) => ({
      id: graph.nextId + at,
      keyword,
      args: writeValue(attributes.map(anything)),
    }));
    state.apply(resultOf(state, [...edits, ...strangers]));
    const findings = checkFile(state);
    expect(findings.length).toBeGreaterThan(strangers.length);
    const settable = new Set(RULE_SETS.flatMap((set) => set.ruleIds(state.schema)));
    const inSets = findings.filter(({ kind, rule }) => !/schema|syntax|ids/.test(kind) && !rule.endsWith(".NoCycle"));
    expect(inSets.map(({ rule }) => rule).filter((rule) => !settable.has(rule))).toEqual([]);
    expect(STRICT.flatMap((check) => check.everywhere(graph)).length).toBeGreaterThan(100);
  }, 60_000);
});

test.each(["IFC4", "IFC4X3_ADD2"])(
  "the findings of the cn-storage cases stay current in %s",
  (schema) => {
    const sketches = CASES.flatMap(([, , type, ...sides]) => sides.map((values) => a(type, values)));
    expect([...corruptAndFollow(draw(schema, sketches).bytes, amount(4, 8), 30)]).toContain("profile");
  },
  60_000,
);

test("a finding keeps its words when a member leaves a set and comes back", () => {
  const state = openWithAllRules(exampleBuilding());
  const { land } = follow(state);
  const [id] = state.graph.idsOf(state.schema.findClass("IfcUnitAssignment"));
  const [unit, twin] = [state.graph.attribute(id, 0)[0].id, state.graph.nextId];
  const copy = { id: twin, keyword: state.graph.keywordOf(unit), args: writeValue([...state.graph.args(unit)]) };
  land(resultOf(state, [copy, { id, remove: { 0: [unit] }, add: { 0: [twin] } }]));
  land(resultOf(state, [{ id, add: { 0: [unit] } }]));
  expect(checkFile(state).map(({ rule }) => rule)).toContain("IfcUnitAssignment.WR01");
});

test("a copy's inherited findings, and those that name a renamed entity, stay current", () => {
  const state = openWithAllRules(exampleBuilding());
  const { land } = follow(state);
  const next = seeded(SEED);
  const { pick } = corrupter(state.graph, next);
  const idsOf = (name) => [...state.graph.idsOf(state.schema.findClass(name))];
  const flawed = [...idsOf("IfcProperty"), ...idsOf("IfcPlacement")].map((id) => ({ id, set: { 1: "7" } }));
  land(resultOf(state, [...flawed, ...idsOf("IfcPropertySet").map((id) => ({ id, set: { 3: "7" } }))]));

  let copies = 0;
  const check = ({ origins }) => {
    copies += origins.size;
    return { added: [], fixed: [] };
  };
  const random = (length) => Uint8Array.from({ length }, () => next() * 256);
  for (let commit = 0; commit < 50; commit++) {
    const id = `#${pick(idsOf("IfcElement"))}`;
    const op = pick([
      { op: "setProperty", id, pset: "Pset_WallCommon", name: "FireRating", value: pick(["EI 30", "none"]) },
      { op: "move", id, by: [1, 0, 0] },
      { op: "reclassify", id, type: pick(["IfcWall", "IfcDoor"]) },
      { op: "set", id: `#${pick(idsOf("IfcObjectDefinition"))}`, attribute: "Name", value: pick([null, "$& (#1"]) },
    ]);
    try {
      land(decide(state, { ops: [op] }, { author, time: NOW, random, check }).result);
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
    }
  }
  expect(copies).toBeGreaterThan(3);
}, 60_000);
