import { describe, expect, test } from "vitest";
import { listLocks } from "#model";
import { edit, NOW } from "../support/editor.ts";
import {
  A,
  B,
  BUILDING,
  C,
  DOOR,
  GROUND,
  guid,
  LONE,
  OPENING,
  OWN_SET,
  SCHEMAS,
  SHARED_SET,
  smallModel,
  TYPE,
  UPPER,
} from "../support/models/small-model.ts";

const other = { user: "editor-b" };
const lock = (id, terms = {}) => ({ op: "lock", id, ...terms });
const unlock = (id) => ({ op: "unlock", id });
const set = (id, attribute, value) => ({ op: "set", id, attribute, value });
const rename = (id) => set(id, "Name", "Renamed");
const shared = (op) => ({ ...op, shared: true });
const rate = (id) => ({ op: "setProperty", id, pset: "Pset_WallCommon", name: "FireRating", value: "EI90" });
const move = (id) => ({ op: "move", id, by: [1, 0, 0] });
const create = (type, attributes, rest = {}) => ({ op: "create", type, attributes, ...rest });
const NEW = guid("new");
const CLASSIFIED = guid("classified");
const EXTRA = [
  "#200=IFCCLASSIFICATIONREFERENCE($,'21','Walls',$,$,$);",
  `#201=IFCRELASSOCIATESCLASSIFICATION('${CLASSIFIED}',#5,$,$,(#45,#55),#200);`,
];
const declassify = (ref) => ({ op: "remove", id: CLASSIFIED, attribute: "RelatedObjects", values: [{ ref }] });

function lockedModel(key) {
  const model = edit(smallModel("IFC4", EXTRA));
  model.commit(lock(key));
  return model;
}

describe("a lock stops others, and not its holder", () => {
  test.each([
    ["an attribute", A, rename(A)],
    ["a property", A, rate(A)],
    ["deletion", A, { op: "delete", id: A }],
    ["a new class", C, { op: "reclassify", id: C, type: "IfcColumn" }],
    ["a shared resource", A, shared(set("#37", "Depth", 9))],
    [
      "a resource, from a neighbour",
      A,
      shared(set(B, ["Representation", "Representations", 0, "Items", 0, "Depth"], 9)),
    ],
    ["a shared property set", A, shared(rate(B))],
    ["a set's description", A, set(SHARED_SET, "Description", "x")],
    ["a locked set, through its owner", OWN_SET, rate(C)],
    ["its type's property", A, { op: "setProperty", id: TYPE, pset: "Supply", name: "Cost", value: 12 }],
    ["deleting its type", A, { op: "delete", id: TYPE }],
    ["its material", A, shared(set("#120", "Name", "Stone"))],
    ["its colour", A, shared(set("#130", "Red", 0.5))],
    ["its classification", A, declassify(A)],
    ["the code of its classification", A, shared(set("#200", "Identification", "22"))],
    ["a cascade", A, { op: "delete", id: GROUND, cascade: true }],
    ["deleting the wall of an opening", OPENING, { op: "delete", id: LONE }],
    ["moving its storey", A, move(GROUND)],
    ["moving the wall of a door", DOOR, move(LONE)],
    ["a wall of a storey", GROUND, rename(C)],
    ["an opening of a wall of a storey of a building", BUILDING, rename(OPENING)],
    ["creating in a storey", UPPER, create("IfcWall", {}, { container: UPPER })],
    ["entering a storey", UPPER, { op: "contain", id: C, container: UPPER }],
    ["leaving a storey", GROUND, { op: "contain", id: C, container: UPPER }],
    ["giving its opening to another wall", LONE, set(guid("rel102"), "RelatingBuildingElement", { ref: C })],
    ["locking it", A, lock(A)],
    ["locking a part", GROUND, lock(A)],
    ["locking a whole", A, lock(BUILDING)],
    ["unlocking", A, unlock(A)],
  ])("%s", (_, key, op) => {
    const model = lockedModel(key);
    const problem = model.refusal(op, { ...other, overwrite: true });
    expect(problem).toMatchObject({ status: 423, code: "locked", locks: [{ key, holder: "editor-a" }] });
    expect(problem.detail).toContain("locked by editor-a");
    expect(model.commit(op).revision).toBe(3);
  });
});

test.each([
  ["a neighbour's share of a set", A, rate(B)],
  ["a neighbour's share of a solid", A, set(B, ["Representation", "Representations", 0, "Items", 0, "Depth"], 9)],
  ["moving a neighbour with the same point", A, move(B)],
  ["deleting a neighbour", A, { op: "delete", id: B }],
  ["a neighbour's classification", A, declassify(B)],
  ["a neighbour's storey", A, { op: "contain", id: B, container: UPPER }],
  ["creating beside it", A, create("IfcWall", {}, { container: GROUND })],
  ["giving its type to another", A, { op: "assign", id: C, definedBy: TYPE }],
  ["renaming its storey, type and layer", A, [rename(GROUND), rename(TYPE), shared(rename("#136"))]],
  ["moving another storey", A, move(UPPER)],
  ["a wall changing storey under its door", DOOR, { op: "contain", id: LONE, container: GROUND }],
  ["another storey's wall", UPPER, rename(A)],
  ["locking a neighbour", A, lock(B)],
])("a lock allows %s", (_, key, ops) => {
  const model = lockedModel(key);
  const before = model.entity(key);
  expect(model.commit(ops, other).changes.length).toBeGreaterThan(0);
  expect(model.entity(key)).toEqual(before);
});

test("a storey's lock follows what enters and leaves it", () => {
  const model = lockedModel(UPPER);
  model.commit([
    create("IfcWall", {}, { globalId: NEW, container: UPPER }),
    { op: "contain", id: LONE, container: GROUND },
  ]);
  expect(model.refusal(rename(NEW), other).detail).toContain("is in IfcBuildingStorey 'Upper'");
  expect(model.commit(rename(LONE), other).revision).toBe(4);
  expect(model.refusal(unlock(NEW)).detail).toMatch(/no lock of its own. It is in IfcBuildingStorey 'Upper'/);
});

test.each(SCHEMAS)("State shows on the named entity alone, in %s", (schema) => {
  const model = edit(smallModel(schema));
  const states = () => [GROUND, A, UPPER].map((key) => model.entity(key).ownerHistory.state);
  const { changes, findings } = model.commit([lock(GROUND), rename(A)]);
  expect(findings.added).toEqual([]);
  expect(changes.find(({ key }) => key === GROUND).fields).toEqual([
    { path: ["lock"], before: null, after: "editor-a" },
  ]);
  model.commit(rename(GROUND));
  expect(states()).toEqual(["LOCKED", "READWRITE", null]);
  model.commit(unlock(GROUND));
  expect(states()).toEqual(["READWRITE", "READWRITE", null]);
  expect(model.commit({ op: "delete", id: C }, other).revision).toBe(5);
});

test.each(["LOCKED", "READONLY"])("an imported State %s is kept, and locks nothing", (state) => {
  const model = edit(Buffer.from(String(smallModel("IFC4")).replace("$,.NOCHANGE.", `.${state}.,.NOCHANGE.`)));
  model.commit(rename(A), other);
  expect(listLocks(model.state, NOW)).toEqual([]);
  expect(model.entity(A).ownerHistory.state).toBe(state);
  for (const op of [lock(A), lock(A, { reason: "Renewed" }), unlock(A)]) model.commit(op);
  expect(model.entity(A).ownerHistory.state).toBe(state);
});

test("an admin is stopped until they unlock, and a past lock is no conflict", () => {
  const model = lockedModel(A);
  const admin = { user: "admin", admin: true };
  expect(model.refusal(rename(A), admin).status).toBe(423);
  expect(model.commit([unlock(A), { op: "delete", id: A }], { ...admin, base: 1 }).conflicts).toEqual([]);
  expect(model.state.settings.list("lock/").size).toBe(0);
});

test("deleting an entity ends its lock, also for a new one with its key", () => {
  const model = lockedModel(C);
  model.commit({ op: "delete", id: C });
  model.commit(create("IfcWall", {}, { globalId: C }), other);
  expect(model.commit(rename(C), other).revision).toBe(5);
});

test.each([
  [lock("#37"), /is a resource/],
  [lock(NEW), /nothing with the key/],
  [lock(A, { expires: "2020-01-01T00:00:00Z" }), /would expire at 2020/],
  [lock(A, { expires: "2040-01-01T00:00:00Z", expiresIn: 5 }), /not both/],
  [unlock(A), /has no lock/],
])("refuses %j", (op, detail) => {
  expect(edit(smallModel("IFC4")).refusal(op)).toMatchObject({ status: 422, detail: expect.stringMatching(detail) });
});
