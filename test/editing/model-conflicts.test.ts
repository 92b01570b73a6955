import { expect, test } from "vitest";
import { edit } from "../support/editor.ts";
import * as m from "../support/models/small-model.ts";

const set = (id, attribute, value) => ({ op: "set", id, attribute, value });
const property = (id, name, value, pset = "Pset_WallCommon") => ({ op: "setProperty", id, pset, name, value });
const members = (op, key) => ({ op, id: m.guid("rel121"), attribute: "RelatedObjects", values: [{ ref: key }] });
const resource = (type, attributes) => ({ type, attributes });
const placementAt = (Coordinates) =>
  resource("IfcLocalPlacement", {
    RelativePlacement: resource("IfcAxis2Placement3D", { Location: resource("IfcCartesianPoint", { Coordinates }) }),
  });
const LATE = { user: "editor-b", base: 1 };

function after(first) {
  const model = edit(m.smallModel("IFC4"));
  model.commit(first);
  return model;
}

test.each([
  ["one attribute", set(m.A, "Name", "x"), set(m.A, "Name", "y"), { path: ["Name"], theirs: "x", yours: "y" }],
  ["one property", property(m.A, "FireRating", "x"), property(m.A, "FireRating", "y"), { theirs: "x", yours: "y" }],
  ["one new property", property(m.C, "n", 1, "New"), property(m.C, "n", 2, "New"), { path: ["New", "n"] }],
  [
    "a property that was set for all",
    { ...property(m.A, "FireRating", "x"), shared: true },
    property(m.B, "FireRating", "y"),
    { key: m.B },
  ],
  [
    "a property that was fixed at its type's value",
    property(m.A, "Cost", 10, "Supply"),
    property(m.A, "Cost", 12, "Supply"),
    { key: m.A, theirs: 10, yours: 12 },
  ],
  [
    "a property whose value got another type",
    property(m.C, "FireRating", { type: "IfcText", value: "EI30" }),
    property(m.C, "FireRating", { type: "IfcIdentifier", value: "EI30" }),
    { key: m.C, theirs: { type: "IfcText", value: "EI30" }, yours: { type: "IfcIdentifier", value: "EI30" } },
  ],
  [
    "a set's description and its wall's deletion",
    set(m.OWN_SET, "Description", "x"),
    { op: "delete", id: m.C },
    { key: m.OWN_SET, theirs: "x" },
  ],
  [
    "a new connection and its wall's deletion",
    {
      op: "create",
      type: "IfcRelConnectsElements",
      attributes: { RelatingElement: { ref: m.A }, RelatedElement: { ref: m.B } },
    },
    { op: "delete", id: m.A },
    { type: "IfcRelConnectsElements" },
  ],
  ["a position", { op: "move", id: m.A, by: [1, 0, 0] }, { op: "move", id: m.A, by: [0, 1, 0] }, { theirs: [2, 2, 0] }],
  [
    "a part of what was replaced",
    { op: "move", id: m.A, by: [1, 0, 0] },
    set(m.A, "ObjectPlacement", placementAt([9, 9, 0])),
    { path: ["ObjectPlacement"] },
  ],
  [
    "a whole set that gained a member",
    members("add", m.C),
    set(m.guid("rel121"), "RelatedObjects", [{ ref: m.A }]),
    { theirs: [{ ref: m.A }, { ref: m.B }, { ref: m.C }], yours: [{ ref: m.A }] },
  ],
  ["an edit and a later deletion", set(m.A, "Name", "x"), { op: "delete", id: m.A }, { path: ["Name"], theirs: "x" }],
  [
    "a new wall and its storey's deletion",
    { op: "create", type: "IfcWall", container: m.UPPER },
    { op: "delete", id: m.UPPER, cascade: true },
    { path: ["container"] },
  ],
])("%s: the log's value stands until it is overwritten", (_, first, second, expected) => {
  const model = after(first);
  const { code, conflicts } = model.refusal(second, LATE);
  expect(code).toBe("conflict");
  expect(conflicts[0]).toMatchObject({ ...expected, user: "editor-a", revision: 2 });
  expect(model.commit(second, { ...LATE, overwrite: true }).conflicts).toEqual(conflicts);
});

test.each([
  ["two attributes", set(m.A, "Name", "x"), set(m.A, "Tag", "y")],
  ["one value twice", set(m.A, "Name", "x"), set(m.A, "Name", "x")],
  [
    "two properties of a set that was copied",
    property(m.A, "FireRating", "x"),
    property(m.A, "ThermalTransmittance", 2),
  ],
  ["one property of two walls that shared it", property(m.A, "FireRating", "x"), property(m.B, "FireRating", "y")],
  ["two properties of one new set", property(m.C, "a", 1, "New"), property(m.C, "b", 2, "New")],
  [
    "two removals that empty a set that was copied",
    { op: "removeProperty", id: m.A, pset: "Pset_WallCommon", name: "FireRating" },
    { op: "removeProperty", id: m.A, pset: "Pset_WallCommon", name: "ThermalTransmittance" },
  ],
  ["two members", members("add", m.C), members("add", m.LONE)],
  ["two deletions that empty a relationship", { op: "delete", id: m.A }, { op: "delete", id: m.B }],
  [
    "two walls into one storey",
    { op: "contain", id: m.A, container: m.UPPER },
    { op: "contain", id: m.B, container: m.UPPER },
  ],
])("%s merge", (_, first, second) => {
  expect(after(first).commit(second, LATE)).toMatchObject({ revision: 3, conflicts: [] });
});

test.each([
  ["a classification", "#200", "Name"],
  ["a property's description", "#111", "Description"],
  ["a material", "#120", "Name"],
])("two shared writes of %s conflict, once for each entity that shows it", (_, id, attribute) => {
  const model = edit(
    m.smallModel("IFC4", [
      "#200=IFCCLASSIFICATIONREFERENCE($,'21','Walls',$,$,$);",
      `#201=IFCRELASSOCIATESCLASSIFICATION('${m.guid("classified")}',#5,$,$,(#45),#200);`,
    ]),
  );
  const write = (value) => ({ ...set(id, attribute, value), shared: true });
  model.commit(write("x"));
  const { conflicts } = model.refusal(write("y"), LATE);
  expect(conflicts).toMatchObject(Array(id === "#120" ? 2 : 1).fill({ theirs: "x", yours: "y", user: "editor-a" }));
});

test("an edit of a set that was deleted comes back, and makes no set named after its key", () => {
  const model = after({ op: "removeProperty", id: m.C, pset: m.OWN_SET, name: "FireRating" });
  const late = property(m.C, "FireRating", "y", m.OWN_SET);
  expect(model.refusal(late, LATE).conflicts).toMatchObject([{ key: m.OWN_SET, user: "editor-a", yours: "y" }]);
  expect(model.refusal(late).detail).toContain("deleted IfcPropertySet");
});

test("one's own earlier commit is no conflict, but one from another session is", () => {
  const model = after(set(m.A, "Name", "x"));
  model.commit(set(m.A, "Name", "y"), { base: 1 });
  expect(model.refusal(set(m.A, "Name", "z"), { base: 1, session: "tab" }).code).toBe("conflict");
});

test("an edit of a deleted entity comes back with who deleted it", () => {
  const model = after({ op: "delete", id: m.A });
  expect(model.refusal(set(m.A, "Name", "y"), LATE).conflicts).toMatchObject([
    { user: "editor-a", path: [], yours: "y" },
  ]);
  expect(model.refusal(set(m.A, "Name", "y"))).toMatchObject({
    code: "invalid",
    detail: expect.stringContaining("revision 2"),
  });
});

test("a base that does not exist yet is refused", () => {
  expect(after(set(m.A, "Name", "x")).refusal(set(m.A, "Tag", "y"), { base: 3 }).code).toBe("bad-request");
});
