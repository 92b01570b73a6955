import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { writeValue } from "#formats";
import { opened, pushInto } from "../support/merging.ts";
import { houseHistory, ifcFindings, modelFile, runChecker } from "../support/shared.ts";

const HOUSE = houseHistory();
const exported = (state) => Buffer.concat(state.export());
const same = (a, b) => runChecker("ifc-same", [a, b], ["--ignore-history"]);
const all = (state, type) => state.entities({ type, limit: Number.POSITIVE_INFINITY }).entities;
const pair = (name) => [1, 2].map((n) => readFileSync(modelFile(`revisions/${name}-rev${n}.ifc`)));
const listed = (changes, pattern) =>
  changes
    .filter(({ type }) => !pattern.test(type))
    .map(({ changeAction, type }) => `${changeAction} ${type}`)
    .sort();

/** An element's attributes with every resource that they reach, and no numbers. */
function spelledOut({ graph }, key) {
  const spell = (args) =>
    writeValue(args).replace(/#(\d+)/g, (_, id) => graph.keywordOf(+id) + spell([...graph.args(+id)]));
  return spell(graph.args(graph.withGlobalId(key)[0]).slice(2));
}

const findings = async (file) => (await ifcFindings(file)).map(({ kind, rule }) => `${kind} ${rule}`).sort();

function branches(order) {
  const state = opened(HOUSE.get(7));
  for (const branch of order) expect(pushInto(state, HOUSE.get(7), HOUSE.get(branch)).conflicts).toEqual([]);
  return state;
}

test.each([
  [9, 11, 14],
  [9, 14, 11],
  [11, 9, 14],
  [11, 14, 9],
  [14, 9, 11],
  [14, 11, 9],
])(
  "the branches %i, %i and %i all land",
  async (...order) => {
    const state = branches(order);
    const added = [
      [9, "wood burning stove"],
      [9, "chimney"],
      [11, "window seat"],
      [14, "front door bench"],
      [14, "fruit tree"],
    ];
    for (const [branch, name] of added) {
      const source = opened(HOUSE.get(branch));
      const { key, type, container, definedBy } = all(source, "IfcElement").find(
        ({ attributes }) => attributes.Name === name,
      );
      expect(container).toBeTruthy();
      expect(state.entity(key)).toMatchObject({ type, container, definedBy });
      expect(spelledOut(state, key)).toContain("IFCSHAPEREPRESENTATION");
      expect(spelledOut(state, key)).toBe(spelledOut(source, key));
    }
    expect(await same(exported(state), exported(branches([9, 11, 14])))).toMatch(/^same/);
    expect(await findings(exported(state))).toEqual(await findings(HOUSE.get(7)));
  },
  120_000,
);

test("pushed in turn, each revision is exported as it came", async () => {
  const state = opened(HOUSE.get(1));
  for (let n = 2; n <= 35; n++) {
    // Revision 34 has a solid that does not fit its representation's type, which 35 mends.
    pushInto(state, HOUSE.get(n - 1), HOUSE.get(n), { acceptErrors: n === 34 });
    // From revision 18 the door type's relationship has another GlobalId, which is no change.
    const file = HOUSE.get(n).toString("latin1").replace("2c6D0LKy97KfS84gOaPtcK", "17jlmh9_PFjx8HsrmK5EDG");
    expect(await same(exported(state), Buffer.from(file, "latin1")), `revision ${n}`).toMatch(/^same/);
  }
}, 300_000);

test("the ArchiCAD pair adds a door to a wall", async () => {
  const [first, second] = pair("walls-archicad");
  const state = opened(first);
  const { changes } = pushInto(state, first, second);
  expect(listed(changes, /^IfcRel|Propert|Quantity/)).toEqual([
    "ADDED IfcDoor",
    "ADDED IfcDoorStyle",
    "ADDED IfcOpeningElement",
    "MODIFIED IfcWallStandardCase",
  ]);
  expect(changes.filter(({ changeAction }) => changeAction === "ADDED")).toHaveLength(46);
  expect(await same(exported(state), second)).toMatch(/^same/);
}, 60_000);

test("the Revit pair adds a system, a group, curves and schedules, with errors of its own", () => {
  const [first, second] = pair("boiler-revit");
  const state = opened(first);
  expect(() => pushInto(state, first, second)).toThrow(
    expect.objectContaining({ problem: expect.objectContaining({ code: "invalid" }) }),
  );
  const { changes } = pushInto(state, first, second, { acceptErrors: true });
  expect([...new Set(listed(changes, /^IfcRel|Propert|Type$/))]).toEqual([
    "ADDED IfcGroup",
    "ADDED IfcSystem",
    "MODIFIED IfcBoiler",
    "MODIFIED IfcPump",
    "MODIFIED IfcSpaceHeater",
    // Two of them became parts of another.
    "MODIFIED IfcSystem",
    "MODIFIED IfcValve",
  ]);
  expect(pushInto(opened(exported(state)), exported(state), second).writes).toEqual([]);
}, 60_000);
