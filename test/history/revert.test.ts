import { describe, expect, test } from "vitest";
import { comparable, differences } from "../support/comparable.ts";
import { edit } from "../support/editor.ts";
import {
  A,
  B,
  C,
  DOOR,
  GROUND,
  guid,
  LONE,
  OPENING,
  SCHEMAS,
  smallModel,
  TYPE,
  UPPER,
} from "../support/models/small-model.ts";
import { problemOf, revertible } from "../support/reverting.ts";

const NEW = guid("new");
const name = (id, value) => ({ op: "set", id, attribute: "Name", value });
const property = (id, name, value, more = {}) => ({
  op: "setProperty",
  id,
  pset: "Pset_WallCommon",
  name,
  value,
  ...more,
});
const fire = (id, value, more = {}) => property(id, "FireRating", value, more);
const heat = (id, value) => property(id, "ThermalTransmittance", value);
const remove = (id, cascade = false) => ({ op: "delete", id, cascade });
const move = (id, x) => ({ op: "move", id, by: [x, 0, 0] });
const contain = (id, container) => ({ op: "contain", id, container });
const solid = ["Representation", "Representations", 0, "Items", 0];
const shape = (id, path, value) => ({ op: "set", id, attribute: [...solid, ...path], value });
const create = (globalId = NEW, container = GROUND) => ({ op: "create", type: "IfcWall", globalId, container });
const typed = (id, definedBy) => ({ op: "assign", id, definedBy });

describe.each(SCHEMAS)("%s", (schema) => {
  test.each([
    ["another attribute", name(A, "x"), { op: "set", id: A, attribute: "Tag", value: "t" }],
    ["another property of the copied set", fire(A, "EI90"), heat(A, 0.5)],
    ["a property of the set that was left", fire(A, "EI90"), heat(B, 0.5)],
    ["the same property of the wall that was left", fire(A, "EI90"), fire(B, "EI60")],
    ["a copy of a set edited for all", fire(A, "EI90", { shared: true }), heat(A, 0.5)],
    ["a copy of a set that all gained a property in", property(A, "Note", "n", { shared: true }), heat(A, 0.5)],
    ["a property in a new set", fire(LONE, "EI90"), heat(LONE, 0.5)],
    [
      "a set made after the last was removed",
      { op: "removeProperty", id: C, pset: "Pset_WallCommon", name: "FireRating" },
      heat(C, 0.5),
    ],
    ["the move of a wall that shared the point", move(A, 1), move(B, 2)],
    ["another part of the copied solid", shape(A, ["Depth"], 9), shape(A, ["SweptArea", "XDim"], 7)],
    ["the solid that was left", shape(A, ["Depth"], 9), shape(B, ["Depth"], 7)],
    ["edits of all that a deleted wall shared", remove(A), [move(B, 2), fire(B, "EI60"), shape(B, ["Depth"], 7)]],
    ["the deletion of the wall that shared all", remove(A), remove(B)],
    ["a new name of the material", remove(A), { ...name("#120", "Clay"), shared: true }],
    ["another member of the relationship", contain(A, UPPER), create(NEW, UPPER)],
    ["a new relationship of the emptied storey", remove(LONE), create(NEW, UPPER)],
    ["a new relationship of the type", [typed(A, null), typed(B, null)], typed(C, TYPE)],
    [
      "a member of a new relationship",
      { op: "assign", id: C, material: "Oak" },
      { op: "assign", id: LONE, material: "Oak" },
    ],
    ["the name of a reclassified wall", { op: "reclassify", id: LONE, type: "IfcMember" }, name(LONE, "x")],
  ])("keeps %s", (_, first, later) => {
    const [model, alone] = [revertible(smallModel(schema)), edit(smallModel(schema))];
    model.commit(first);
    model.commit(later, { user: "editor-b" });
    alone.commit(later);
    model.revert(2);
    expect(differences(comparable(alone.state), comparable(model.state))).toEqual([]);
  });

  test("an element that comes back has its owner and creation date", () => {
    const model = revertible(smallModel(schema));
    const { owningUser, owningApplication, creationDate } = model.entity(A).ownerHistory;
    model.commit(remove(A));
    model.revert(2);
    expect(creationDate).toEqual(expect.any(String));
    const stamp = { changeAction: "ADDED", lastModifyingUser: "reverter" };
    expect(model.entity(A).ownerHistory).toMatchObject({ owningUser, owningApplication, creationDate, ...stamp });
  });

  test("brings back a storey with its wall, opening, style and layer, and the door's place", () => {
    const model = revertible(smallModel(schema));
    const before = comparable(model.state);
    model.commit(remove(UPPER, true));
    expect(model.entity(OPENING)).toBeUndefined();
    const { changes, note } = model.revert(2);
    expect(differences(before, comparable(edit(model.exported()).state))).toEqual([]);
    expect(note).toEqual({ reverts: 2 });
    const actions = Object.fromEntries(changes.map(({ key, changeAction }) => [key, changeAction]));
    expect(actions).toMatchObject({ [UPPER]: "ADDED", [LONE]: "ADDED", [OPENING]: "ADDED", [DOOR]: "MODIFIED" });
  });
});

test.each([
  [name(A, "x"), name(A, "y"), { key: A, path: ["Name"], theirs: "y", yours: "A" }],
  [
    fire(A, "EI90"),
    fire(A, "EI60"),
    { key: A, path: ["Pset_WallCommon", "FireRating"], theirs: "EI60", yours: "EI30" },
  ],
  [fire(LONE, "EI90"), fire(LONE, "EI60"), { key: LONE, path: ["Pset_WallCommon", "FireRating"], yours: null }],
  [move(A, 1), move(A, 1), { key: A, theirs: [3, 2, 0], yours: [1, 2, 0] }],
  [name(A, "x"), remove(A), { key: A, path: [] }],
  [create(), name(NEW, "x"), { key: NEW, path: ["Name"], theirs: "x" }],
  [create(), fire(NEW, "EI60"), { key: NEW }],
  [[remove(DOOR), remove(LONE)], remove(UPPER), { key: UPPER, path: [] }],
  [remove(C), create(C), { key: C }],
  [
    { op: "assign", id: A, material: "Oak" },
    { op: "assign", id: A, material: "Ash" },
    { key: A, path: ["material"] },
  ],
])("reports a conflict with later work, until that is reverted (%#)", (first, later, conflict) => {
  const model = revertible(smallModel("IFC4"));
  const before = comparable(model.state);
  model.commit(first);
  model.commit(later, { user: "editor-b" });
  expect(problemOf(() => model.revert(2))).toMatchObject({
    code: "conflict",
    conflicts: [{ ...conflict, user: "editor-b", revision: 3 }],
  });
  model.revert(3);
  model.revert(2);
  expect(differences(before, comparable(model.state))).toEqual([]);
  expect(problemOf(() => model.revert(2))?.code).toBe("nothing-to-revert");
});

const REDS = [
  ["#130", ["Red"]],
  ["#131", ["SurfaceColour", "Red"]],
  ["#132", ["Styles", 0, "SurfaceColour", "Red"]],
];
test.each(REDS.flatMap((first) => REDS.map((later) => [first, later])))(
  "a conflict on a colour set through %j, then %j, names who and when",
  (first, later) => {
    const model = revertible(smallModel("IFC4"));
    const red = ([id, attribute], value) => ({ op: "set", id, attribute, value, shared: true });
    model.commit(red(first, 0.5));
    model.commit(red(later, 0.25), { user: "editor-b" });
    model.commit({ ...name("#132", "Dark"), shared: true }, { user: "editor-c" });
    const { conflicts } = problemOf(() => model.revert(2));
    expect(new Set(conflicts.map(({ user, revision }) => `${user} ${revision}`))).toEqual(new Set(["editor-b 3"]));
  },
);

test("an edit made in place is not reverted for a wall that came to share it since", () => {
  const model = revertible(smallModel("IFC4"));
  model.commit([fire(A, "EI90"), move(A, 5)]);
  model.commit([heat(B, 0.5), move(B, 1)]);
  model.revert(3);
  model.revert(2);
  model.revert(4);
  const alone = edit(smallModel("IFC4"));
  alone.commit([heat(B, 0.5), move(B, 1)]);
  expect(differences(comparable(alone.state), comparable(model.state))).toEqual([]);
});

test("an error that comes back is not new", () => {
  const broken = `#200=IFCWALL('${NEW}',#5,12,$,$,#999,$,$,.NOSUCH.);`;
  const model = revertible(smallModel("IFC4", [broken]));
  const before = comparable(model.state);
  for (const op of [remove(NEW), name(NEW, "Mended")]) {
    expect(model.commit(op).findings.fixed.some(({ severity }) => severity === "error")).toBe(true);
    expect(model.revert(model.state.revision).acceptedErrors).toBeUndefined();
    expect(differences(before, comparable(model.state))).toEqual([]);
  }
});

test("an error that the commit only lessened is not new either", () => {
  // A set may belong to one type alone, and three have this one.
  const types = [200, 201].map((n) => `#${n}=IFCWALLTYPE('${guid(`t${n}`)}',#5,'T',$,$,(#117),$,$,$,.STANDARD.);`);
  const model = revertible(smallModel("IFC2X3", types));
  const before = comparable(model.state);
  const id = guid("t200");
  for (const op of [remove(id), { op: "setProperty", id, pset: "Supply", name: "Cost", value: 12 }]) {
    expect(model.commit(op).findings.fixed).toEqual([]);
    expect(model.revert(model.state.revision).acceptedErrors).toBeUndefined();
    expect(differences(before, comparable(model.state))).toEqual([]);
  }
});

test("a new error refuses the revert, unless it is accepted on the record", () => {
  const model = revertible(smallModel("IFC4"));
  model.commit({ op: "set", id: C, attribute: "ObjectType", value: "Special" });
  model.commit({ op: "set", id: C, attribute: "PredefinedType", value: "USERDEFINED" });
  const { code, findings } = problemOf(() => model.revert(2));
  expect(code).toBe("invalid");
  expect(model.revert(2, { acceptErrors: true }).acceptedErrors).toEqual(findings);
});
