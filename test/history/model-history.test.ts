import { describe, expect, test } from "vitest";
import { checkFile, checkModel } from "#validation";
import { edit, NOW } from "../support/editor.ts";
import * as m from "../support/models/small-model.ts";

const rename = (id, value = "Renamed") => ({ op: "set", id, attribute: "Name", value });

describe.each(m.SCHEMAS)("owner history in %s", (schema) => {
  test("of three walls that share one, only the moved one is MODIFIED", () => {
    const model = edit(m.smallModel(schema));
    const { changes } = model.commit({ op: "move", id: m.C, by: [1, 0, 0] });
    const expected = {
      changeAction: "MODIFIED",
      state: "READWRITE",
      owningUser: "author",
      owningApplication: "Modeller",
      creationDate: "2023-11-14T22:13:20.000Z",
      lastModifyingUser: "editor-a",
      lastModifyingApplication: "tests",
      lastModifiedDate: NOW.toISOString(),
    };
    expect(changes[0].ownerHistory).toEqual(expected);
    const reread = edit(model.exported());
    expect(reread.entity(m.C).ownerHistory).toEqual(expected);
    expect([m.A, m.B].map((key) => reread.entity(key).ownerHistory.changeAction)).toEqual(["NOCHANGE", "NOCHANGE"]);
  });

  test("a wall that takes its type's value as its own, or gives that up, is MODIFIED", () => {
    const model = edit(m.smallModel(schema));
    const address = { id: m.A, pset: "Supply", name: "Cost" };
    for (const op of [
      { op: "setProperty", ...address, value: 10 },
      { op: "removeProperty", ...address },
    ]) {
      expect(model.commit(op, { user: op.op }).changes[0]).toMatchObject({
        key: m.A,
        fields: [{ path: ["Supply", "Cost"], before: 10, after: 10 }],
      });
      expect(model.entity(m.A).ownerHistory).toMatchObject({ changeAction: "MODIFIED", lastModifyingUser: op.op });
    }
  });

  test("a new entity is ADDED, with a date of modification", () => {
    const { changes } = edit(m.smallModel(schema)).commit({ op: "create", type: "IfcWall" });
    const date = NOW.toISOString();
    expect(changes[0].ownerHistory).toMatchObject({
      changeAction: "ADDED",
      owningUser: "editor-a",
      creationDate: date,
      lastModifiedDate: date,
    });
  });

  test("taking turns on one wall adds no finding", () => {
    const model = edit(m.smallModel(schema));
    const before = checkFile(model.state);
    for (const user of ["editor-a", "editor-b"]) model.commit(rename(m.A, user), { user, application: user });
    expect(checkFile(model.state).map(({ rule }) => rule)).toEqual(before.map(({ rule }) => rule));
  });

  test("edits do not pile up histories, people or applications", () => {
    const model = edit(m.smallModel(schema));
    for (let turn = 0; turn < 6; turn++) {
      const ops = [m.A, m.B].slice(turn % 2).map((id) => rename(id, `${turn}`));
      model.commit(ops, { user: `editor-${turn % 2}`, application: turn % 2 ? "modeller" : "x".repeat(300) });
    }
    expect(["IfcOwnerHistory", "IfcPerson", "IfcApplication"].map((type) => model.all(type).length)).toEqual([3, 3, 3]);
    expect(checkModel(model.state.graph)).toEqual([]);
  });
});

describe("files that arrive with errors", () => {
  const wall = (id, key, history, rest = "$,$,$,$,$,$") => `#${id}=IFCWALL('${key}',${history},'Odd',${rest});`;

  test.each([
    ["*", wall(200, m.guid("odd"), "*")],
    ["a list", wall(200, m.guid("odd"), "(#5)")],
    ["a reference to nothing", wall(200, m.guid("odd"), "#777", "$,$,#778,$,$,$")],
    ["a malformed value", wall(200, m.guid("odd"), "$", "$$,$,$,$,$,$")],
    ["an unknown class", wall(200, m.guid("odd"), "#5").replace("IFCWALL", "IFCFUTUREWALL")],
    ["too few attributes", wall(200, m.guid("odd"), "#5", "$")],
  ])("an entity with %s can be renamed", (_, line) => {
    const model = edit(m.smallModel("IFC4", [line, "#201=IFCNOSUCHCLASS(#200,'kept');"]));
    expect(checkModel(model.state.graph).some((finding) => finding.instance === 200)).toBe(true);
    model.commit(rename(m.guid("odd")));
    expect(model.entity(m.guid("odd"))).toMatchObject({
      attributes: { Name: "Renamed" },
      ownerHistory: { changeAction: "MODIFIED" },
    });
    expect(model.text()).toContain(line.slice(line.indexOf("'Odd'") + 5));
    expect(model.text()).toContain("#201=IFCNOSUCHCLASS(#200,'kept');");
  });

  test("a new instance never takes a number that a dangling reference names", () => {
    const model = edit(m.smallModel("IFC4", [wall(200, m.guid("odd"), "#5", "$,$,#201,$,$,$")]));
    const { changes } = model.commit({ op: "create", type: "IfcWall" });
    expect(model.entity(changes[0].key).instance).toBeGreaterThan(201);
  });

  test("two walls with one GlobalId each have a key, and keep it", () => {
    const model = edit(m.smallModel("IFC4", [wall(200, m.C, "#5"), wall(201, "short", "#5")]));
    model.commit([rename(m.C, "first"), rename("~200", "second"), rename("short", "third")]);
    expect(model.all("IfcWall").slice(-2)).toMatchObject([
      { key: "~200", globalId: m.C, attributes: { Name: "second" } },
      { key: "~201", globalId: "short", attributes: { Name: "third" } },
    ]);
    const { findings } = model.commit([
      { op: "delete", id: m.C },
      { op: "set", id: "~201", attribute: "GlobalId", value: m.guid("mended") },
    ]);
    expect(findings.fixed.length).toBeGreaterThanOrEqual(2);
    expect(model.entity(m.C)).toBeUndefined();
    expect(model.entity(m.guid("mended")).key).toBe("~201");
  });

  test("raw bytes survive an edit of another attribute", () => {
    const clean = m.smallModel("IFC4", [wall(200, m.guid("odd"), "#5", "'caf?',$,$,$,$,$")]);
    const model = edit(Buffer.from(clean.toString().replace("caf?", "caf\xe9"), "latin1"));
    model.commit(rename(m.guid("odd")));
    expect(model.text()).toContain("'Renamed','caf\xe9'");
  });
});

test("an edit of one property changes a few lines", () => {
  const model = edit(m.smallModel("IFC4"));
  model.commit({ op: "setProperty", id: m.C, pset: "Notes", name: "n", value: 1 });
  const before = new Set(model.text().split("\n"));
  model.commit({ op: "setProperty", id: m.C, pset: "Notes", name: "n", value: 2 }, { user: "editor-a" });
  const changed = model
    .text()
    .split("\n")
    .filter((line) => !before.has(line));
  expect(changed.map((line) => line.match(/=(\w+)/)[1]).sort()).toEqual([
    "IFCOWNERHISTORY",
    "IFCPROPERTYSET",
    "IFCPROPERTYSINGLEVALUE",
  ]);
});
