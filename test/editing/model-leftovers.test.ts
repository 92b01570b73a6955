import { describe, expect, test } from "vitest";
import { edit } from "../support/editor.ts";
import * as m from "../support/models/small-model.ts";

describe.each(m.SCHEMAS)("what an op leaves behind in %s", (schema) => {
  const open = (extra = []) => edit(m.smallModel(schema, extra));
  const rewritten = (from, to) => edit(Buffer.from(Buffer.from(m.smallModel(schema)).toString().replace(from, to)));
  const placement = (model, key) => model.entity(key).attributes.ObjectPlacement.ref;
  const parent = (model, key) => model.entity(placement(model, key)).attributes.PlacementRelTo.ref;

  test("a deleted element takes its shape aspects, and their geometry", () => {
    const model = open([
      "#200=IFCSHAPEREPRESENTATION(#11,'Body','SweptSolid',(#38));",
      "#201=IFCSHAPEASPECT((#200),'Core',$,.T.,#73);",
    ]);
    model.commit({ op: "delete", id: m.LONE });
    expect(["#201", "#200", "#38", "#135"].filter((key) => model.entity(key))).toEqual([]);
  });

  test("a storey that shares its building's placement moves with what it holds, and nothing else", () => {
    const model = rewritten("'Building',$,$,#20", "'Building',$,$,#28");
    model.commit({ op: "move", id: m.UPPER, by: [0, 0, 1] });
    expect(placement(model, m.BUILDING)).toBe("#28");
    expect(placement(model, m.UPPER)).not.toBe("#28");
    expect(parent(model, m.LONE)).toBe(placement(model, m.UPPER));
    expect(parent(model, m.A)).toBe("#24");
  });

  test("a door follows a wall whose placement its opening and another wall share", () => {
    const text = Buffer.from(m.smallModel(schema))
      .toString()
      .replace("'C',$,$,#60", "'C',$,$,#70")
      .replace("'Opening',$,$,#80", "'Opening',$,$,#70")
      .replace("#90=IFCLOCALPLACEMENT(#80", "#90=IFCLOCALPLACEMENT(#70");
    const model = edit(Buffer.from(text));
    model.commit({ op: "move", id: m.LONE, by: [1, 0, 0] });
    expect(placement(model, m.C)).toBe("#70");
    expect(parent(model, m.DOOR)).toBe(placement(model, m.LONE));
  });

  test("an opening follows a path edit of a placement that its wall shares", () => {
    const model = rewritten("'C',$,$,#60", "'C',$,$,#70");
    const attribute = ["ObjectPlacement", "RelativePlacement", "Location", "Coordinates"];
    model.commit({ op: "set", id: m.LONE, attribute, value: [9, 0, 0] });
    expect(placement(model, m.C)).toBe("#70");
    expect(placement(model, m.LONE)).not.toBe("#70");
    expect(parent(model, m.OPENING)).toBe(placement(model, m.LONE));
  });

  test("a clash over a container names the container first", () => {
    const model = open();
    model.commit({ op: "contain", id: m.A, container: m.UPPER });
    const { conflicts } = model.refusal(
      { op: "contain", id: m.A, container: m.BUILDING },
      { user: "editor-b", base: 1 },
    );
    expect(conflicts[0]).toMatchObject({ path: ["container"], theirs: m.UPPER, yours: m.BUILDING });
  });

  test("a new resource cannot be what is removed", () => {
    const values = [{ type: "IfcCartesianPoint", attributes: { Coordinates: [1, 2, 3] } }];
    const op = { op: "remove", id: m.A, attribute: ["Representation", "Representations", 0, "Items"], values };
    expect(open().refusal(op).findings[0].rule).toBe("Op.NotAMember");
  });
});
