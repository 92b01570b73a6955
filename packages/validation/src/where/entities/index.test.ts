import { expect, test } from "vitest";
import { readStep } from "#formats";
import { decide, ModelState } from "#model";
import { a, draw } from "../../../../../test/support/models/sketch.ts";
import { checkCommit } from "../../check-commit.ts";
import { ruleCheck } from "../../engine/rule-check.ts";
import { rulesIn } from "../where-rule.ts";
import { entities } from "./index.ts";

const check = ruleCheck((schema) => entities.flatMap((subject) => rulesIn(schema, subject)), { strict: true });

/** What an op adds (+) and fixes (-), with the sketches by their names. */
function delta(sketches, opOf) {
  const { bytes, ids } = draw("IFC4", Object.values(sketches));
  const names = Object.keys(sketches);
  const keys = Object.fromEntries(names.map((name, at) => [name, `#${ids[at]}`]));
  const lines = [];
  const line =
    (sign) =>
    ({ instance, rule }) =>
      `${sign}${names[ids.indexOf(instance)]} ${rule}`;
  decide(
    ModelState.open(readStep(bytes)),
    { ops: [opOf(keys)] },
    {
      author: { user: "editor-a", application: "tests" },
      time: new Date(0),
      random: (count) => crypto.getRandomValues(new Uint8Array(count)),
      check(transition) {
        const { added, fixed } = checkCommit(transition, [check]);
        lines.push(...added.map(line("+")), ...fixed.map(line("-")));
        return { added: [], fixed: [] };
      },
    },
  );
  return lines;
}

test("a type that gets another class breaks the rule on each occurrence", () => {
  const [first, second, type] = [a("IfcWall"), a("IfcWall"), a("IfcWallType", { Name: "T" })];
  const typing = a("IfcRelDefinesByType", { RelatedObjects: [first, second], RelatingType: type });
  expect(
    delta({ first, second, type, typing }, (keys) => ({ op: "reclassify", id: keys.type, type: "IfcSlabType" })),
  ).toEqual(["+first IfcWall.CorrectTypeAssigned", "+second IfcWall.CorrectTypeAssigned"]);
});

test("a zone with a wrong member may get a space, and no other wrong member", () => {
  const [zone, wall] = [a("IfcZone"), a("IfcWall")];
  const grouping = a("IfcRelAssignsToGroup", { RelatedObjects: [wall], RelatingGroup: zone });
  const model = { zone, wall, grouping, space: a("IfcSpace"), slab: a("IfcSlab") };
  const add = (name) => (keys) => ({
    op: "add",
    id: keys.grouping,
    attribute: "RelatedObjects",
    values: [{ ref: keys[name] }],
  });
  expect(delta(model, add("space"))).toEqual([]);
  expect(delta(model, add("slab"))).toEqual(["+zone IfcZone.WR1"]);
  expect(delta(model, (keys) => ({ op: "reclassify", id: keys.zone, type: "IfcGroup" }))).toEqual([
    "-zone IfcZone.WR1",
  ]);
});

test("an old duplicate name blocks nothing, and a further one is new", () => {
  const [first, second, third, fourth] = ["A", "A", "B", "C"].map((Name) => a("IfcPropertySingleValue", { Name }));
  const model = {
    set: a("IfcPropertySet", { Name: "Set", HasProperties: [first, second, third, fourth] }),
    first,
    fourth,
  };
  const rename = (name, value) =>
    delta(model, (keys) => ({ op: "set", id: keys[name], attribute: "Name", value, shared: true }));
  expect(rename("fourth", "D")).toEqual([]);
  expect(rename("fourth", "B")).toEqual(["+set IfcPropertySet.UniquePropertyNames"]);
  expect(rename("fourth", "A")).toEqual(["+set IfcPropertySet.UniquePropertyNames"]);
  expect(rename("first", "D")).toEqual(["-set IfcPropertySet.UniquePropertyNames"]);
});

test("a renamed set can collide with another on the objects that it defines", () => {
  const [one, other] = ["A", "B"].map((Name) =>
    a("IfcPropertySet", { Name, HasProperties: [a("IfcPropertySingleValue", { Name })] }),
  );
  const IsDefinedBy = [one, other].map((set) => a("IfcRelDefinesByProperties", { RelatingPropertyDefinition: set }));
  expect(
    delta({ wall: a("IfcWall", { IsDefinedBy }), other }, (keys) => ({
      op: "set",
      id: keys.other,
      attribute: "Name",
      value: "A",
    })),
  ).toEqual(["+wall IfcObject.UniquePropertySetNames"]);
});
