import { describe, expect, test } from "vitest";
import { edit } from "../../../../test/support/editor.ts";
import { opened, pushInto, resaved } from "../../../../test/support/merging.ts";
import * as small from "../../../../test/support/models/small-model.ts";
import { targetOf } from "../graphs/keyed-graph.ts";
import { worldFrame } from "../ops/frames.ts";

const { A, B, C, DOOR, GROUND, LONE, OPENING, PROXY, SCHEMAS, UPPER, guid, smallModel } = small;
const textOf = (bytes) => Buffer.from(bytes).toString("latin1");
const rename = (id, value) => ({ op: "set", id, attribute: "Name", value });
const property = (id, name, value, more = {}) => ({
  op: "setProperty",
  id,
  pset: "Pset_WallCommon",
  name,
  value,
  ...more,
});

function team(schema = "IFC4", extra = []) {
  const base = textOf(smallModel(schema, extra));
  const model = edit(Buffer.from(base, "latin1"));
  const edited = (ops) => {
    const elsewhere = edit(Buffer.from(base, "latin1"), 2);
    elsewhere.commit(ops);
    return resaved(elsewhere.text(), { regenerate: true });
  };
  const push = (file, options = {}) => pushInto(model.state, base, file, options);
  const refused = (file, options = {}) => {
    try {
      push(file, options);
    } catch (error) {
      if (error.problem) return error.problem;
      throw error;
    }
    throw new Error("The push was accepted");
  };
  const read = (key, name) =>
    model
      .entity(key)
      .propertySets.flatMap((set) => set.properties)
      .filter((each) => each.name === name)
      .map((each) => each.value);
  const differences = (file) => pushInto(opened(model.text()), model.text(), file, { acceptErrors: true }).writes;
  const changesTo = (file) => pushInto(opened(model.text()), model.text(), file).changes;
  return { base, model, edited, push, refused, read, differences, changesTo };
}

describe.each(SCHEMAS)("in %s", (schema) => {
  test("a renumbered, shuffled, restamped and respelled file changes nothing", () => {
    const { base, push } = team(schema);
    const respelled = base
      .replace("(0.30)", "(3.0000000000000004E-1)")
      .replace("'Brick'", "'\\X\\42rick'")
      .replace("(#45,#55,#65,#95,#99)", "(#99,#65,#55,#45,#95)")
      .replace("#51=IFCAXIS2PLACEMENT3D(#42", "#52=IFCCARTESIANPOINT((1.0,2.,-0.));\n#51=IFCAXIS2PLACEMENT3D(#52");
    expect(push(resaved(respelled, { regenerate: true })).writes).toEqual([]);
  });

  test("with new GlobalIds on every set and relationship, one other value is one change", () => {
    const { base, push } = team(schema);
    const { changes } = push(resaved(base.replace("MEASURE(10.)", "MEASURE(12.)"), { regenerate: true }));
    expect(changes.map(({ changeAction }) => changeAction)).toEqual(Array(4).fill("MODIFIED"));
    for (const { fields } of changes)
      expect(fields).toMatchObject([{ path: ["Supply", "Cost"], before: 10, after: 12 }]);
  });

  test("a wall moved with its opening and door is one change", () => {
    const { base, push } = team(schema);
    const { changes } = push(resaved(base.replace("((1.,0.,0.))", "((1.5,0.,0.))")));
    expect(changes).toMatchObject([{ key: LONE, fields: [{ before: [1, 0, 0], after: [1.5, 0, 0] }] }]);
  });

  test("a change to one user of a shared point, solid or set leaves the others alone", () => {
    const { edited, push, differences } = team(schema);
    const depth = ["Representation", "Representations", 0, "Items", 0, "Depth"];
    const file = edited([
      { op: "move", id: A, by: [1, 0, 0] },
      { op: "set", id: A, attribute: depth, value: 4 },
      property(A, "FireRating", "EI90"),
    ]);
    expect(push(file).changes.map(({ key }) => key)).not.toContain(B);
    expect(differences(file)).toEqual([]);
  });

  test.each([
    ["a colour", "IFCCOLOURRGB($,1.,0.,0.)", "IFCCOLOURRGB($,0.,1.,0.)"],
    ["a layer's name", "'Walls'", "'A-WALL'"],
    ["a layer's members", "(#44,#54,#74)", "(#44,#74)"],
    ["a material's name", "'Brick'", "'Block'"],
    ["a context's precision", "1.E-05", "1.E-06"],
    ["a style that is taken off", /#135=.*\n/, ""],
  ])("%s lands, and is reported", (_, from, to) => {
    const { base, model, push, differences } = team(schema);
    const file = base.replace(from, to);
    model.commit(rename(C, "Ours"));
    expect(push(resaved(file)).changes).not.toEqual([]);
    expect(differences(file.replace("'C'", "'Ours'"))).toEqual([]);
  });
});

describe("with colleagues' edits", () => {
  test("attributes, properties and members merge, across a set that each side split", () => {
    const { model, edited, push, read } = team();
    const create = (name) => ({ op: "create", type: "IfcWall", globalId: guid(name), container: GROUND });
    model.commit([rename(A, "Ours"), property(A, "FireRating", "EI60"), property(B, "Status", "NEW"), create("ours")]);
    const file = edited([
      { op: "set", id: A, attribute: "Tag", value: "W1" },
      property(A, "ThermalTransmittance", 0.2, { shared: true }),
      property(B, "FireRating", "EI120"),
      create("theirs"),
    ]);
    expect(push(file).conflicts).toEqual([]);
    expect(model.entity(A).attributes).toMatchObject({ Name: "Ours", Tag: "W1" });
    expect([A, B, C].map((key) => read(key, "FireRating"))).toEqual([["EI60"], ["EI120"], ["EI30"]]);
    expect([A, B].map((key) => read(key, "ThermalTransmittance"))).toEqual([[0.2], [0.2]]);
    expect(read(B, "Status")).toHaveLength(1);
    expect(model.entity(guid("rel100")).attributes.RelatedElements).toHaveLength(7);
  });

  test("a second export of one source merges against the first", () => {
    const { base, model, push, read } = team();
    const first = resaved(base.replace("'A'", "'A1'"), { seed: 2, regenerate: true });
    push(first);
    model.commit([property(C, "FireRating", "EI60"), { op: "delete", id: PROXY }]);
    const second = base.replace("'A'", "'A2'").replace("(0.30)", "(0.25)");
    pushInto(model.state, first, resaved(second, { seed: 3, regenerate: true }));
    expect([model.entity(A).attributes.Name, read(C, "FireRating"), read(B, "ThermalTransmittance")]).toEqual([
      "A2",
      ["EI60"],
      [0.25],
    ]);
    expect(model.entity(PROXY)).toBeUndefined();
  });

  test.each(["file", "server"])("of 50 edits each and one conflict, all land when the %s is preferred", (prefer) => {
    const keys = Array.from({ length: 50 }, (_, n) => guid(`many${n}`));
    const walls = keys.map((key, n) => `#${500 + n}=IFCWALL('${key}',#5,$,$,$,$,$,$,$);`);
    const { model, edited, push, refused, read } = team("IFC4", walls);
    push(edited([...keys.map((id) => rename(id, "One")), property(A, "FireRating", "EI60")]));
    const tags = keys.map((id) => ({ op: "set", id, attribute: "Tag", value: "Two" }));
    const file = edited([...tags, property(A, "FireRating", "EI90")]);
    const conflict = {
      key: A,
      path: ["Pset_WallCommon", "FireRating"],
      base: "EI30",
      theirs: "EI60",
      yours: "EI90",
      user: "pusher",
      revision: 2,
    };
    expect(refused(file)).toMatchObject({ code: "conflict", conflicts: [conflict] });
    expect(push(file, { prefer }).conflicts).toMatchObject([conflict]);
    for (const key of keys) expect(model.entity(key).attributes).toMatchObject({ Name: "One", Tag: "Two" });
    expect([read(A, "FireRating"), read(B, "FireRating")]).toEqual([[prefer === "file" ? "EI90" : "EI60"], ["EI30"]]);
  });

  test("the same edit on both sides is no conflict and no change", () => {
    const { model, edited, push } = team();
    const ops = [
      rename(A, "Same"),
      property(A, "FireRating", "EI60"),
      { op: "contain", id: C, container: UPPER },
      { op: "delete", id: PROXY },
    ];
    model.commit(ops);
    expect(push(edited(ops)).writes).toEqual([]);
  });

  test.each(["file", "server"])("two new containers conflict, and the %s's alone stands", (prefer) => {
    const { model, edited, push } = team();
    model.commit({ op: "contain", id: C, container: UPPER });
    const { conflicts } = push(edited({ op: "contain", id: C, container: small.BUILDING }), { prefer });
    const [theirs, yours] = [UPPER, small.BUILDING].map((ref) => ({ ref }));
    expect(conflicts).toContainEqual(
      expect.objectContaining({ path: ["container"], base: { ref: GROUND }, theirs, yours }),
    );
    const holders = model
      .all("IfcRelContainedInSpatialStructure")
      .filter(({ attributes }) => attributes.RelatedElements.some(({ ref }) => ref === C));
    expect(holders.map(({ attributes }) => attributes.RelatingStructure)).toEqual([prefer === "file" ? yours : theirs]);
  });

  test.each([
    ["file", "file"],
    ["file", "server"],
    ["server", "file"],
    ["server", "server"],
  ])("a wall deleted by the %s and edited by the other follows the %s, whole", (deleter, prefer) => {
    const { model, edited, push, refused, changesTo } = team();
    const deletion = [{ op: "delete", id: LONE }];
    const work = [property(LONE, "FireRating", "EI60")];
    model.commit(deleter === "server" ? deletion : work);
    const file = edited(deleter === "file" ? deletion : work);
    expect(refused(file).conflicts).toMatchObject([{ key: LONE, path: [] }]);
    push(file, { prefer });
    expect([LONE, OPENING, DOOR].map((key) => model.entity(key) !== undefined)).toEqual([
      prefer !== deleter,
      prefer !== deleter,
      true,
    ]);
    expect(changesTo(edited(prefer === deleter ? deletion : work))).toEqual([]);
  });

  describe.each(["server", "file"])("where the %s", (first) => {
    const second = first === "server" ? "file" : "server";
    const both = (firstOps, secondOps) => {
      const { model, edited, ...rest } = team();
      model.commit(first === "server" ? firstOps : secondOps);
      const { graph } = model.state;
      const at = (key) => worldFrame(graph, targetOf(graph, model.entity(key).instance, "ObjectPlacement")).origin;
      return { ...rest, model, at, file: edited(first === "file" ? firstOps : secondOps) };
    };
    const move = (id, by) => ({ op: "move", id, by });
    const upstairs = { op: "contain", id: C, container: UPPER };

    test("put a wall in another storey and the other side moved it, both hold", () => {
      const { model, push, file, at } = both(upstairs, move(C, [1, 2, 0]));
      expect(push(file).conflicts).toEqual([]);
      expect([model.entity(C).container, at(C)]).toEqual([UPPER, [6, 2, 0]]);
    });

    test.each([first, second])("also moved it, it is where the %s put it", (prefer) => {
      const { model, push, file, at } = both([upstairs, move(C, [0, 0, 1])], move(C, [1, 2, 0]));
      expect(push(file, { prefer }).conflicts).toMatchObject([{ key: C, path: ["ObjectPlacement"] }]);
      expect([model.entity(C).container, at(C)]).toEqual([UPPER, prefer === first ? [5, 0, 1] : [6, 2, 0]]);
    });

    test("took a wall up to another storey as it stood, it gets the other side's move there", () => {
      const hang = { op: "set", id: C, attribute: ["ObjectPlacement", "PlacementRelTo"], value: { ref: "#28" } };
      const { push, file, at } = both([move(C, [1e-12, 0, 0]), hang], move(C, [1, 0, 0]));
      expect(push(file).conflicts).toEqual([]);
      expect(at(C)).toEqual([0, 6, 3]);
    });

    test("only left the noise of arithmetic in a placement, the other side's move is no conflict", () => {
      const { push, file, at } = both(move(C, [1e-12, 0, 0]), move(C, [1, 2, 0]));
      expect(push(file).conflicts).toEqual([]);
      expect(at(C)).toEqual([6, 2, 0]);
    });

    test("deleted a wall that the other side moved, and the wall stays, its door moves with it", () => {
      const { push, file, at } = both({ op: "delete", id: LONE }, move(LONE, [4, 0, 0]));
      push(file, { prefer: second });
      expect([at(LONE), at(DOOR)]).toEqual([
        [4, 1, 3],
        [4, 3.5, 3],
      ]);
    });
  });

  test.each(["model", "file"])("an element that the %s hung on a wall that the other deleted stays put", (hanger) => {
    const { model, edited, push } = team("IFC2X3");
    const hang = { op: "set", id: C, attribute: ["ObjectPlacement", "PlacementRelTo"], value: { ref: "#70" } };
    const deletion = { op: "delete", id: LONE };
    model.commit(hanger === "model" ? hang : deletion);
    push(edited(hanger === "model" ? deletion : hang));
    expect(model.text()).toContain("#60=IFCLOCALPLACEMENT(#28,");
    expect(model.text()).toContain("#62=IFCCARTESIANPOINT((6.,0.,0.))");
  });

  test("a list keeps the file's order and the model's new member", () => {
    const nest = `#200=IFCRELNESTS('${guid("nest")}',#5,$,$,#201,(#202,#203,#204));`;
    const tasks = [201, 202, 203, 204, 205].map(
      (n) => `#${n}=IFCTASK('${guid(`t${n}`)}',#5,'${n}',$,$,$,$,$,$,.F.,$,$,$);`,
    );
    const { base, model, push, refused } = team("IFC4", [nest, ...tasks]);
    const listing = (members) => resaved(base.replace("#202,#203,#204", members));
    push(listing("#202,#205,#203,#204"));
    push(listing("#204,#202,#203"));
    expect(model.entity(guid("nest")).attributes.RelatedObjects).toEqual(
      [204, 202, 205, 203].map((n) => ({ ref: guid(`t${n}`) })),
    );
    expect(refused(listing("#203,#202,#204")).conflicts).toMatchObject([{ path: ["RelatedObjects"] }]);
  });

  test("a map conversion is added, merged by attribute and removed", () => {
    const map = (east, north) => [
      "#300=IFCPROJECTEDCRS('EPSG:27700',$,$,$,$,$,$);",
      `#301=IFCMAPCONVERSION(#11,#300,${east},${north},0.,$,$,$);`,
    ];
    const file = (...at) => resaved(textOf(smallModel("IFC4", at.length > 0 ? map(...at) : [])));
    const { model, push } = team();
    expect(push(file("1.", "2.")).changes).toMatchObject([{ type: "IfcMapConversion", changeAction: "ADDED" }]);
    pushInto(model.state, file("1.", "2."), file("5.", "2."));
    pushInto(model.state, file("1.", "2."), file("1.", "7."));
    expect(model.text().match(/IFCMAPCONVERSION.*/g)).toEqual([expect.stringContaining("5.,7.,0.")]);
    expect(() => pushInto(model.state, file("1.", "2."), file("9.", "2."))).toThrow(/Eastings .* was 1, is 5 .* is 9/);
    pushInto(model.state, file("5.", "7."), file());
    expect(model.text()).not.toMatch(/IFCMAPCONVERSION|IFCPROJECTEDCRS/);
  });

  test("a new class keeps the model's edits", () => {
    const { model, edited, push } = team();
    model.commit(rename(PROXY, "Ours"));
    push(edited({ op: "reclassify", id: PROXY, type: "IfcMember" }));
    expect(model.entity(PROXY)).toMatchObject({ type: "IfcMember", attributes: { Name: "Ours" } });
  });
});

describe("guards", () => {
  test("new GlobalIds on every element need leave to delete", () => {
    const { base, model, push, refused } = team();
    const file = base.replace(/'0(wall|lone|door|opening|proxy)/g, "'1$1");
    expect(refused(file)).toMatchObject({ code: "mass-delete", detail: expect.stringContaining("7 of the model's 7") });
    push(file, { allowMassDelete: true });
    expect([model.entity(A), model.all("IfcElement").length]).toEqual([undefined, 7]);
  });

  test("another schema or length unit is refused with the cause", () => {
    const { base, refused } = team();
    expect(refused(smallModel("IFC2X3")).detail).toMatch(/is IFC2X3, but the model is IFC4/);
    expect(refused(base.replace("$,.METRE.", ".MILLI.,.METRE.")).detail).toMatch(
      /millimetre, but the model's is metre/,
    );
  });

  test("a new error needs accepting, and an old one is not new for being copied", () => {
    const { base, push, refused } = team();
    const flat = base.replace("#8,3.)", "#8,-3.)");
    expect(refused(flat).code).toBe("invalid");
    expect(push(flat, { acceptErrors: true }).acceptedErrors).not.toEqual([]);
    const wider = resaved(flat.replace("#35,4.,", "#35,5.,"));
    expect(
      pushInto(opened(flat), flat, wider)
        .changes.map(({ key }) => key)
        .sort(),
    ).toEqual([LONE, A, B]);
  });

  test("cycles and references to nothing are merged as they are", () => {
    const { base, push, differences } = team();
    const file = base
      .replace("#20=IFCLOCALPLACEMENT($", "#20=IFCLOCALPLACEMENT(#24")
      .replace("(#36,#7,#8,2.5)", "(#36,#9999,#38,2.5)");
    push(file, { acceptErrors: true });
    expect(differences(file)).toEqual([]);
  });
});
