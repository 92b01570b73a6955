import { describe, expect, test } from "vitest";
import { atOnce } from "#formats";
import { diffStates, previewDelete } from "#model";
import { worldFrame } from "../../packages/model/src/ops/frames.ts";
import * as m from "../support/models/small-model.ts";
import { problemOf, revertible } from "../support/reverting.ts";

const move = (id, by) => ({ op: "move", id, by });
const diff = ({ state }) => atOnce(diffStates(state.sibling([]), state));

/** The small model, with some of its text replaced. */
function open(...replacements: string[][]) {
  const text = Buffer.from(m.smallModel("IFC4")).toString();
  for (const [old] of replacements) expect(text).toContain(old);
  return revertible(Buffer.from(replacements.reduce((all, [old, now]) => all.replace(old, now), text)));
}

/** How far a commit takes the wall, the opening and the door. */
function displacements(model, ops) {
  const origins = () =>
    [m.LONE, m.OPENING, m.DOOR].map(
      (key) => worldFrame(model.state.graph, Number(model.entity(key).attributes.ObjectPlacement.ref.slice(1))).origin,
    );
  const before = origins();
  model.commit(ops);
  return origins().map((origin, at) => origin.map((value, axis) => value - before[at][axis]));
}

const BY = [0, 0.5, 0];
const STILL = [0, 0, 0];
const DOOR_ON_STOREY = ["#90=IFCLOCALPLACEMENT(#80", "#90=IFCLOCALPLACEMENT(#28"];

describe.each([
  ["on its opening", []],
  ["on the storey", [DOOR_ON_STOREY]],
  ["on the wall", [["#90=IFCLOCALPLACEMENT(#80", "#90=IFCLOCALPLACEMENT(#70"]]],
  ["by its opening's own placement", [["'Door',$,$,#90", "'Door',$,$,#80"]]],
  ["with its opening placed on it", [DOOR_ON_STOREY, ["#80=IFCLOCALPLACEMENT(#70", "#80=IFCLOCALPLACEMENT(#90"]]],
])("a door that is placed %s", (_, replacements) => {
  test.each([
    ["door", m.DOOR, [STILL, BY, BY]],
    ["opening", m.OPENING, [STILL, BY, BY]],
    ["wall", m.LONE, [BY, BY, BY]],
  ])("stays in its opening when the %s moves, and a revert takes all back", (_, key, expected) => {
    const model = open(...replacements);
    expect(displacements(model, move(key, BY))).toEqual(expected);
    model.revert(2);
    expect(diff(model)).toEqual([]);
  });
});

test("a door's move shows on the door, conflicts there, and is stopped by its wall's lock", () => {
  const model = open();
  expect(model.commit(move(m.DOOR, BY)).changes[0]).toMatchObject({ key: m.DOOR, fields: [{ via: m.OPENING }] });
  expect(diff(model).map(({ key, moved }) => [key, moved])).toEqual([m.OPENING, m.DOOR].map((key) => [key, BY]));
  expect(model.refusal(move(m.DOOR, BY), { user: "bo", base: 1 }).conflicts[0].key).toBe(m.DOOR);
  model.commit({ op: "lock", id: m.LONE });
  expect(model.refusal(move(m.DOOR, BY), { user: "bo" }).code).toBe("locked");
});

test("what has a move of its own in the commit is not taken along as well", () => {
  const moves = (...keys) =>
    displacements(
      open(DOOR_ON_STOREY),
      keys.map((key) => move(key, BY)),
    );
  expect(moves(m.DOOR, m.OPENING)).toEqual([STILL, BY, BY]);
  expect(moves(m.DOOR, m.LONE)).toEqual([BY, BY, BY]);
  expect(moves(m.LONE, m.DOOR)).toEqual([BY, BY, BY]);
});

test("an opening that holds two elements stays when one of them moves", () => {
  const model = open(["#110=", `#104=IFCRELFILLSELEMENT('${m.guid("second")}',#5,$,$,#85,#99);\n#110=`]);
  expect(displacements(model, move(m.DOOR, BY))).toEqual([STILL, STILL, BY]);
});

test.each([[[]], [[DOOR_ON_STOREY]]])("a door changes storey with its wall, and keeps its place %#", (replacements) => {
  const model = open(["#65,#95,#99),#27", "#65,#99),#27"], ["(#75),#31", "(#75,#95),#31"], ...replacements);
  expect(displacements(model, { op: "contain", id: m.LONE, container: m.GROUND })).toEqual([STILL, STILL, STILL]);
  expect(model.entity(m.DOOR).container).toBe(m.GROUND);
  expect(displacements(model, move(m.UPPER, [0, 0, 1]))).toEqual([STILL, STILL, STILL]);
  model.revert(3);
  model.revert(2);
  expect(diff(model)).toEqual([]);
});

test("a door on another storey than its tall wall's stays there", () => {
  const model = open();
  model.commit({ op: "contain", id: m.LONE, container: m.BUILDING });
  expect(model.entity(m.DOOR).container).toBe(m.GROUND);
});

describe("elevations", () => {
  const levels = (model) => [
    model.entity(m.BUILDING).attributes.ElevationOfRefHeight,
    ...[m.GROUND, m.UPPER].map((key) => model.entity(key).attributes.Elevation),
  ];
  const ABOVE_SEA = [".ELEMENT.,$,$,$", ".ELEMENT.,10.,$,$"];

  test("one that the commit sets stands, before or after the move", () => {
    const ops = [{ op: "set", id: m.UPPER, attribute: "Elevation", value: 3.5 }, move(m.UPPER, [0, 0, 0.5])];
    for (const order of [ops, ops.toReversed()]) {
      const model = open();
      model.commit(order);
      expect(levels(model)).toEqual([null, 0, 3.5]);
    }
  });

  test("a storey's follows its move, without noise, and a sideways move leaves it", () => {
    const model = open();
    model.commit(move(m.UPPER, [1, 0, 0.5]));
    expect(levels(model)).toEqual([null, 0, 3.5]);
    for (const up of [0.1, 0.2]) model.commit(move(m.GROUND, [0, 0, up]));
    expect(levels(model)).toEqual([null, 0.3, 3.5]);
    expect(model.commit(move(m.GROUND, [1, 0, 0])).changes[0].fields).toHaveLength(1);
  });

  test("a raised building's zero rises, and its storeys still count from that", () => {
    const model = open(ABOVE_SEA);
    model.commit(move(m.BUILDING, [0, 0, 2]));
    expect(levels(model)).toEqual([12, 0, 3]);
    model.commit(move(m.UPPER, [0, 0, 1]));
    expect(levels(model)).toEqual([12, 0, 4]);
  });

  test("storeys that the file counts from the world's zero rise with their building", () => {
    const raised = ["#21=IFCAXIS2PLACEMENT3D(#6,", "#22=IFCCARTESIANPOINT((0.,0.,10.));\n#21=IFCAXIS2PLACEMENT3D(#22,"];
    const model = open(raised, [".ELEMENT.,0.)", ".ELEMENT.,10.)"], [".ELEMENT.,3.)", ".ELEMENT.,13.)"]);
    model.commit(move(m.BUILDING, [0, 0, 2]));
    expect(levels(model)).toEqual([null, 12, 15]);
  });
});

describe("the preview of a delete", () => {
  test.each([[[m.LONE]], [[m.UPPER, m.LONE]], [[m.DOOR, m.TYPE]], [[m.A, m.B, m.C]], [[m.BUILDING]]])(
    "counts what its ops then delete %#",
    (keys) => {
      const model = open();
      const { ops, goes, propertySets, relationships } = previewDelete(model.state, keys);
      const deleted = model.commit(ops).changes.filter(({ changeAction }) => changeAction === "DELETED");
      const of = (pattern) => deleted.filter(({ type }) => pattern.test(type)).map(({ key }) => key);
      expect(goes.flatMap(({ entities }) => entities.map(({ key }) => key)).sort()).toEqual(
        of(/^Ifc(?!Rel|PropertySet)/).sort(),
      );
      expect([propertySets, relationships]).toEqual([of(/^IfcPropertySet/).length, of(/^IfcRel/).length]);
    },
  );

  test("says what stays and what that loses, and refuses as the commit would", () => {
    const { state } = open();
    const stays = (...keys) => previewDelete(state, keys).stays.map(({ type, count, loses }) => [type, count, loses]);
    expect(stays(m.LONE)).toEqual([["IfcDoor", 1, "host"]]);
    expect(stays(m.LONE, m.DOOR)).toEqual([]);
    expect(stays(m.DOOR, m.TYPE)).toEqual([
      ["IfcOpeningElement", 1, "filling"],
      ["IfcWall", 2, "type"],
    ]);
    expect(problemOf(() => stays(m.PROJECT)).findings[0].rule).toBe("Op.Project");
    expect(problemOf(() => stays("nothing")).code).toBe("not-found");
  });
});
