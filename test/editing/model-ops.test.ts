import { describe, expect, test } from "vitest";
import { checkModel } from "#validation";
import { edit } from "../support/editor.ts";
import * as m from "../support/models/small-model.ts";

const LOCATION = ["ObjectPlacement", "RelativePlacement", "Location", "Coordinates"];
const DEPTH = ["Representation", "Representations", 0, "Items", 0, "Depth"];

function read(model, key, path) {
  let value = model.entity(key).attributes[path[0]];
  for (const step of path.slice(1))
    value = typeof step === "number" ? value[step] : model.entity(value.ref).attributes[step];
  return value;
}
const rating = (model, key) => model.entity(key).properties.Pset_WallCommon?.FireRating;
const setRating = (id, value, more = {}) => ({
  op: "setProperty",
  id,
  pset: "Pset_WallCommon",
  name: "FireRating",
  value,
  ...more,
});

describe.each(m.SCHEMAS)("ops on %s", (schema) => {
  const open = (extra = []) => edit(m.smallModel(schema, extra));

  test("the model starts without findings", () => {
    expect(checkModel(open().state.graph)).toEqual([]);
  });

  test("a property shared by two sets is copied before it is written", () => {
    const model = open();
    const { changes } = model.commit(setRating(m.C, "EI60"));
    expect([m.A, m.B, m.C].map((key) => rating(model, key))).toEqual(["EI30", "EI30", "EI60"]);
    expect(changes[0]).toMatchObject({
      globalId: m.C,
      changeAction: "MODIFIED",
      fields: [{ path: ["Pset_WallCommon", "FireRating"], before: "EI30", after: "EI60", via: m.OWN_SET }],
    });
  });

  test("a set shared by two walls is copied, unless the op says shared", () => {
    const model = open();
    const { changes } = model.commit(setRating(m.A, "EI60"));
    expect([m.A, m.B, m.C].map((key) => rating(model, key))).toEqual(["EI60", "EI30", "EI30"]);
    expect(changes[0].fields).toHaveLength(1);
    expect(changes.map((change) => change.key)).not.toContain(m.B);

    const shared = open();
    const both = shared.commit(setRating(m.A, "EI90", { shared: true })).changes;
    expect([m.A, m.B, m.C].map((key) => rating(shared, key))).toEqual(["EI90", "EI90", "EI30"]);
    expect(both.find((change) => change.key === m.B).fields[0]).toMatchObject({ after: "EI90", via: m.SHARED_SET });
  });

  test("a value keeps its type, or takes the type's or the template's", () => {
    const model = open();
    const set = (pset, name, value) => model.commit({ op: "setProperty", id: m.A, pset, name, value });
    set("Pset_WallCommon", "ThermalTransmittance", 1);
    set("Pset_WallCommon", "Reference", "W-1");
    set("Supply", "Cost", 12);
    set("My.set", "a.b", 7);
    set("__proto__", "constructor", true);
    set("Survey", "Depths", [1, 2.5]);
    set("Survey", "Notes", ["short", "long".repeat(64)]);
    set("Survey", "Taken", 1767605400000);
    for (const written of [
      "(IFCREAL(1.),IFCREAL(2.5))",
      "(IFCTEXT('short'),IFCTEXT('long",
      "IFCREAL(1767605400000.)",
      "IFCTHERMALTRANSMITTANCEMEASURE(1.)",
      "IFCIDENTIFIER('W-1')",
      "IFCMONETARYMEASURE(12.)",
      "IFCINTEGER(7)",
    ]) {
      expect(model.text()).toContain(written);
    }
    expect(Object.entries(model.entity(m.A).properties)).toContainEqual(["__proto__", { constructor: true }]);
    expect(model.entity(m.A).properties["My.set"]).toEqual({ "a.b": 7 });
    expect(model.entity(m.B).properties.Supply).toEqual({ Cost: 10 });
    expect(model.refusal({ op: "setProperty", id: m.A, pset: "Supply", name: "Cost", value: "dear" }).code).toBe(
      "invalid",
    );
  });

  test("a new quantity takes its class from its value", () => {
    const model = open();
    const op = { op: "setProperty", id: m.A, pset: "Qto_Own", name: "Face", value: 12 };
    expect(model.refusal(op).findings[0].rule).toBe("Op.UnknownQuantity");
    model.commit({ ...op, value: { type: "IfcAreaMeasure", value: 12 } });
    model.commit({ ...op, value: 13 });
    expect(model.text()).toContain("IFCQUANTITYAREA('Face',$,$,13.");
  });

  test("a name may look like a GlobalId, and a key may be of a set that the commit deleted", () => {
    const model = open();
    model.commit([
      setRating(m.C, "EI60", { pset: "00_Identification_Data" }),
      { op: "delete", id: m.OWN_SET },
      setRating(m.C, "EI90", { pset: m.OWN_SET }),
    ]);
    expect(model.entity(m.C).properties).toEqual({
      "00_Identification_Data": { FireRating: "EI60" },
      Pset_WallCommon: { FireRating: "EI90" },
    });
  });

  test("a bounded property is set as it reads, for this entity alone", () => {
    const model = open();
    const kelvin = (value) => ({ type: "IfcThermodynamicTemperatureMeasure", value });
    const range = (attributes) => ({ type: "IfcPropertyBoundedValue", attributes });
    const op = (value, name = "Range") => ({ op: "setProperty", id: m.A, pset: "Pset_WallCommon", name, value });
    const shown = (key, name = "Range") => model.entity(key).properties.Pset_WallCommon[name];
    model.commit({ ...op(range({ LowerBoundValue: kelvin(280), UpperBoundValue: kelvin(300) })), shared: true });
    expect(model.commit(op(shown(m.A))).changes).toEqual([]);
    expect(model.refusal(op(290)).findings[0].rule).toBe("Op.NotASimpleProperty");
    expect(model.refusal(op(range({ Name: "Other" }))).findings[0].rule).toBe("Op.PropertyName");

    const { changes } = model.commit(op(range({ UpperBoundValue: 310 })));
    expect(changes[0].fields).toMatchObject([{ path: ["Pset_WallCommon", "Range"] }]);
    expect(shown(m.A).attributes).toMatchObject({ LowerBoundValue: kelvin(280), UpperBoundValue: kelvin(310) });
    expect(shown(m.B).attributes.UpperBoundValue).toEqual(kelvin(300));

    model.commit(op(range({ UpperBoundValue: 0.4 }), "ThermalTransmittance"));
    expect(shown(m.A, "ThermalTransmittance").attributes.UpperBoundValue).toEqual({
      type: "IfcThermalTransmittanceMeasure",
      value: 0.4,
    });
    expect(shown(m.B, "ThermalTransmittance")).toBe(0.3);
    expect(checkModel(model.state.graph).filter(({ severity }) => severity === "error")).toEqual([]);
  });

  test("a context is written in place or not at all, since shapes in a copy would not be the project's", () => {
    const model = open();
    const op = { op: "set", id: m.PROJECT, attribute: ["RepresentationContexts", 0, "Precision"], value: 0.001 };
    expect(model.refusal(op).findings[0].rule).toBe("Op.SharedResource");
    model.commit({ ...op, shared: true });
    expect(model.all("IfcRepresentationContext")).toMatchObject([{ attributes: { Precision: 0.001 } }]);
  });

  test("a proxy changes class together with its type", () => {
    const model = open([
      `#200=IFCBUILDINGELEMENTPROXYTYPE('${m.guid("proxyType")}',#5,'Type',$,$,$,$,$,$,.NOTDEFINED.);`,
      `#201=IFCRELDEFINESBYTYPE('${m.guid("typed")}',#5,$,$,(#99),#200);`,
    ]);
    const op = { op: "reclassify", id: m.PROXY, type: "IfcWall" };
    if (schema !== "IFC2X3") expect(model.refusal(op).findings[0].rule).toBe("IfcWall.CorrectTypeAssigned");
    model.commit([op, { op: "reclassify", id: m.guid("proxyType"), type: "IfcWallType" }]);
    expect(model.entity(m.PROXY)).toMatchObject({ type: "IfcWall", definedBy: m.guid("proxyType") });
  });

  test("two sets of one name are told apart by their keys", () => {
    const model = open([
      `#200=IFCRELDEFINESBYPROPERTIES('${m.guid("second")}',#5,$,$,(#65),#201);`,
      `#201=IFCPROPERTYSET('${m.guid("twin")}',#5,'Pset_WallCommon',$,(#110));`,
    ]);
    expect(model.refusal(setRating(m.C, "EI60")).findings[0].choices).toEqual([m.OWN_SET, m.guid("twin")]);
    const { changes } = model.commit(setRating(m.C, "EI60", { pset: m.OWN_SET }));
    expect(model.entity(m.C).propertySets.map((set) => set.properties[0].value)).toEqual(["EI60", "EI30"]);
    expect(changes[0].fields).toMatchObject([{ after: "EI60", via: m.OWN_SET }]);
  });

  test("removing the last property takes the set from this entity alone", () => {
    const model = open();
    const remove = (id, name) => ({ op: "removeProperty", id, pset: "Pset_WallCommon", name });
    model.commit([remove(m.A, "FireRating"), remove(m.A, "ThermalTransmittance"), remove(m.C, "FireRating")]);
    expect([m.A, m.B, m.C].map((key) => rating(model, key))).toEqual([undefined, "EI30", undefined]);
    expect(model.all("IfcPropertySet")).toHaveLength(2);
    expect(model.refusal({ op: "removeProperty", id: m.A, pset: "Supply", name: "Cost" }).detail).toContain(
      "from its type",
    );
  });

  test("a type's property shows on its occurrences, stored once, and their records stay", () => {
    const model = open();
    const { changes, echoes } = model.commit({
      op: "setProperty",
      id: m.TYPE,
      pset: "Supply",
      name: "Cost",
      value: 11,
    });
    expect(echoes).toHaveLength(1);
    expect(changes.filter((change) => change.type === "IfcWall").map((change) => change.fields[0].after)).toEqual([
      11, 11,
    ]);
    expect(model.text()).toContain(`IFCWALL('${m.A}',#5,`);
  });

  test("a shared point is copied when one wall moves", () => {
    const model = open();
    const { changes } = model.commit({ op: "move", id: m.A, by: [0.5, 0, 1] });
    expect(read(model, m.A, LOCATION)).toEqual([1.5, 2, 1]);
    expect(read(model, m.B, LOCATION)).toEqual([1, 2, 0]);
    expect(changes).toMatchObject([{ key: m.A, fields: [{ path: LOCATION, before: [1, 2, 0], after: [1.5, 2, 1] }] }]);
  });

  test("a move is in world axes, and is one change however much follows", () => {
    const model = open();
    expect(model.commit({ op: "move", id: m.LONE, by: [0, 2, 0] }).changes).toHaveLength(1);
    expect(read(model, m.LONE, LOCATION)).toEqual([3, 0, 0]);
    expect(model.commit({ op: "move", id: m.UPPER, by: [0, 0, 1] }).changes.map((change) => change.key)).toEqual([
      m.UPPER,
    ]);
  });

  test("contain keeps the place in the world", () => {
    const model = open();
    const { changes } = model.commit({ op: "contain", id: m.A, container: m.UPPER });
    expect(model.entity(m.A).container).toBe(m.UPPER);
    expect(read(model, m.A, LOCATION)).toEqual([2, -1, -3]);
    expect(read(model, m.A, ["ObjectPlacement", "RelativePlacement", "RefDirection", "DirectionRatios"])).toEqual([
      0, -1, 0,
    ]);
    expect(read(model, m.B, LOCATION)).toEqual([1, 2, 0]);
    expect(changes[0].fields).toContainEqual({
      path: ["container"],
      before: m.GROUND,
      after: m.UPPER,
      via: m.guid("rel101"),
    });
    expect(model.refusal({ op: "contain", id: m.A, container: m.B }).findings[0].rule).toBe("Op.NotAContainer");
  });

  test("a copied solid keeps its colour", () => {
    const model = open();
    const { changes } = model.commit({ op: "set", id: m.A, attribute: DEPTH, value: 4 });
    expect([m.A, m.B].map((key) => read(model, key, DEPTH))).toEqual([4, 3]);
    expect(model.text()).toContain(`IFCSTYLEDITEM(${read(model, m.A, DEPTH.slice(0, -1)).ref},`);
    expect(changes).toMatchObject([{ fields: [{ path: DEPTH, before: 3, after: 4 }] }]);
  });

  test("a shared write changes all who use the resource, and must say so", () => {
    const model = open();
    const rename = { op: "set", id: "#120", attribute: "Name", value: "Clinker" };
    expect(model.refusal(rename).findings[0].rule).toBe("Op.SharedResource");
    const { changes } = model.commit({ ...rename, shared: true });
    expect(changes.map((change) => change.key)).toEqual([m.guid("rel121"), m.A, m.B]);
    expect(changes[1].fields).toEqual([
      { path: ["material", "Name"], before: "Brick", after: "Clinker", via: m.guid("rel121") },
    ]);
    expect(model.commit({ ...rename, id: "#136", shared: true }).changes).toMatchObject([
      { key: "#136", globalId: null },
    ]);
  });

  test("deleting a storey's only wall leaves nothing behind but its door, in place", () => {
    const model = open();
    const { changes } = model.commit({ op: "delete", id: m.LONE });
    const gone = [38, 70, 71, 72, 73, 74, 75, 80, 81, 82, 85, 101, 102, 103, 135];
    expect(gone.filter((id) => model.state.graph.has(id))).toEqual([]);
    expect(model.entity("#136").attributes.AssignedItems).toEqual([{ ref: "#44" }, { ref: "#54" }]);
    expect(read(model, m.DOOR, ["ObjectPlacement", "PlacementRelTo"])).toEqual({ ref: "#28" });
    expect(read(model, m.DOOR, LOCATION)).toEqual([3.5, 0, 0]);
    expect(checkModel(model.state.graph)).toEqual([]);
    expect(changes[0]).toMatchObject({
      key: m.LONE,
      changeAction: "DELETED",
      ownerHistory: { changeAction: "DELETED" },
    });
  });

  test("deleting takes a wall's own sets, and leaves what others use", () => {
    const model = open();
    model.commit([
      { op: "delete", id: m.A },
      { op: "delete", id: m.C },
    ]);
    expect(model.entity(m.OWN_SET)).toBeUndefined();
    expect(rating(model, m.B)).toBe("EI30");
    expect(read(model, m.B, DEPTH)).toBe(3);
  });

  test("a container that holds elements needs cascade", () => {
    const model = open();
    expect(model.refusal({ op: "delete", id: m.GROUND }).findings[0].rule).toBe("Op.NotEmpty");
    model.commit({ op: "delete", id: m.GROUND, cascade: true });
    expect(model.all("IfcElement").map((entity) => entity.key)).toEqual([m.LONE, m.OPENING]);
    expect(model.entity(m.TYPE)).toBeDefined();
    expect(checkModel(model.state.graph)).toEqual([]);
  });

  test("create, assign and reclassify", () => {
    const model = open();
    const [wall, group] = [m.guid("new"), m.guid("group")];
    model.commit([
      { op: "create", type: "IfcWall", globalId: wall, attributes: { Name: "New" }, container: m.UPPER },
      { op: "create", type: "IfcGroup", globalId: group },
      { op: "assign", id: wall, definedBy: m.TYPE, material: "Brick", group },
      { op: "reclassify", id: m.PROXY, type: "IfcWall" },
    ]);
    expect(model.entity(wall)).toMatchObject({
      container: m.UPPER,
      definedBy: m.TYPE,
      material: "#120",
      groups: [group],
      properties: { Supply: { Cost: 10 } },
    });
    expect(model.entity(m.PROXY)).toMatchObject({ type: "IfcWall", instance: 99, container: m.GROUND });
    model.commit([m.A, m.B, wall].map((id) => ({ op: "assign", id, material: "Concrete", definedBy: null })));
    expect(model.all("IfcMaterial").map((material) => material.attributes.Name)).toEqual(["Brick", "Concrete"]);
    model.commit({ op: "delete", id: wall });
    expect(checkModel(model.state.graph)).toMatchObject([{ severity: "warning", rule: "IFC105", instance: 120 }]);
  });

  test("members are added and removed, and the log holds only those", () => {
    const model = open();
    const op = { id: m.guid("rel121"), attribute: "RelatedObjects" };
    const { writes, changes } = model.commit([
      { op: "add", ...op, values: [{ ref: m.C }, { ref: m.A }] },
      { op: "remove", ...op, values: [{ ref: m.B }] },
    ]);
    expect(writes.find((write) => write.id === 121)).toMatchObject({ add: { 4: [65] }, remove: { 4: [55] } });
    expect(changes[0].fields).toEqual([{ path: ["RelatedObjects"], added: [{ ref: m.C }], removed: [{ ref: m.B }] }]);
  });

  test("reals are exact, and integers stay integers", () => {
    const model = open();
    model.commit({ op: "set", id: m.C, attribute: LOCATION, value: [1e-7, 1e21, 0.1 + 0.2] });
    model.commit({ op: "set", id: "#11", attribute: "CoordinateSpaceDimension", value: 2, shared: true });
    const reread = edit(model.exported());
    expect(read(reread, m.C, LOCATION)).toEqual([1e-7, 1e21, 0.1 + 0.2]);
    expect(model.text()).toMatch(/\(1\.E-0?7,1\.E\+?21,0\.30000000000000004\)/);
    expect(model.text()).toContain("'Model',2,1.E-05");
  });

  test.each([
    [{ op: "set", id: m.A, attribute: "Name", value: 5 }, "IfcRoot.Name"],
    [{ op: "set", id: m.A, attribute: "Nmae", value: "x" }, "Op.UnknownAttribute"],
    [{ op: "set", id: m.A, attribute: "Name", value: "\ud800" }, "Op.BrokenText"],
    [{ op: "set", id: m.A, attribute: "Name", value: "a\0b" }, "Op.BrokenText"],
    [{ op: "set", id: m.A, attribute: "GlobalId", value: m.guid("other") }, "Op.GlobalId"],
    [{ op: "set", id: m.A, attribute: "OwnerHistory", value: null }, "Op.OwnerHistory"],
    [{ op: "set", id: "#5", attribute: "CreationDate", value: 0, shared: true }, "Op.OwnerHistory"],
    [{ op: "set", id: m.A, attribute: ["Representation", "Representations", 3], value: null }, "Op.BadPath"],
    [{ op: "set", id: m.A, attribute: "ObjectPlacement", value: { ref: "#9999" } }, "Op.UnknownEntity"],
    [{ op: "create", type: "IfcWall", globalId: m.A }, "IfcRoot.UR1"],
    [{ op: "create", type: "IfcWalll" }, "Op.UnknownClass"],
    [{ op: "delete", id: m.PROJECT, cascade: true }, "Op.Project"],
    [{ op: "reclassify", id: m.PROJECT, type: "IfcBuildingElementProxy" }, "Op.Project"],
    [setRating(m.A, "EI90", { pset: m.TYPE }), "Op.WrongSet"],
    [{ op: "move", id: m.TYPE, by: [1, 0, 0] }, "Op.CannotMove"],
  ])("%j is refused, and changes nothing", (op, rule) => {
    const model = open();
    const problem = model.refusal([setRating(m.A, "EI60"), op]);
    expect(problem.findings.map((finding) => finding.rule)).toContain(rule);
    expect(model.exported()).toEqual(m.smallModel(schema));
  });
});
