import { describe, expect, test, vi } from "vitest";
import { atOnce, exportedFrom, readStep, withOrigin } from "#formats";
import { diffStates, ModelState, markSince, Timeline } from "#model";
import { ProblemError } from "#protocol";
import { checkModel } from "#validation";
import { edit } from "../support/editor.ts";
import { opened, pushInto } from "../support/merging.ts";
import { exampleBuilding } from "../support/models/building.ts";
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
import { opMakers } from "../support/random-ops.ts";
import { seeds } from "../support/runner/seeds.ts";

const time = new Date("2026-01-05T09:30:00Z");
const open = (pieces) => ModelState.open(readStep(Buffer.concat(pieces)));
const errors = ({ graph }) =>
  checkModel(graph).filter(({ severity, kind }) => severity === "error" && ["schema", "rule"].includes(kind));
const marksOf = (state) =>
  Object.fromEntries(state.entities({ limit: 1e6 }).entities.map((e) => [e.key, e.ownerHistory?.changeAction]));

function timelineOf(model) {
  const timeline = new Timeline(model.state);
  for (const result of model.results) timeline.add(result);
  return timeline;
}

test.each(seeds(1, 2))("every revision of a random history comes back, and can be marked (seed %i)", (seed) => {
  const model = edit(exampleBuilding(), seed);
  const makers = Object.values(opMakers(model.state, seed));
  const files = [model.exported()];
  for (const make of [...makers, ...makers, ...makers, ...makers]) {
    try {
      model.commit(make());
      files.push(model.exported());
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
    }
  }
  expect(files.length).toBeGreaterThan(30);
  const timeline = timelineOf(model);
  for (const [place, file] of files.entries()) {
    expect(Buffer.concat(timeline.exportAt(place + 1)).equals(file)).toBe(true);
    expect(Buffer.concat(timeline.stateAt(place + 1).export()).equals(file)).toBe(true);
  }
  for (const since of [1, 15, 30]) {
    const baseline = timeline.stateAt(since);
    const marked = open(atOnce(markSince(baseline, model.state, { time, deleted: true })).pieces);
    expect(errors(marked)).toEqual([]);
    const marks = marksOf(marked);
    for (const { globalId, changeAction } of atOnce(diffStates(baseline, model.state))) {
      if (globalId && marks[globalId]) expect(marks[globalId]).toBe(changeAction);
    }
  }
});

test("a set that grows and shrinks over many commits comes back at each", () => {
  const model = edit(smallModel("IFC4"));
  const files = [model.exported()];
  for (let n = 0; n < 60; n++) {
    const create = { op: "create", type: "IfcWall", globalId: guid(`n${n}`), attributes: {}, container: GROUND };
    model.commit(n % 3 === 2 ? { op: "delete", id: guid(`n${n - 2}`) } : create);
    files.push(model.exported());
  }
  const timeline = timelineOf(model);
  expect(files.filter((file, at) => !Buffer.concat(timeline.exportAt(at + 1)).equals(file))).toEqual([]);
});

describe.each(SCHEMAS)("%s", (schema) => {
  const after = (...ops) => {
    const model = edit(smallModel(schema));
    for (const op of ops) model.commit(op);
    return [timelineOf(model).stateAt(1), model.state] as const;
  };
  const words = (...ops) => Object.fromEntries(atOnce(diffStates(...after(...ops))).map((c) => [c.name, c.summary]));
  const fire = (id, value) => ({ op: "setProperty", id, pset: "Pset_WallCommon", name: "FireRating", value });
  const move = (id, by) => ({ op: "move", id, by });
  const depth = ["Representation", "Representations", 0, "Items", 0, "Depth"];

  test("a wall that moved is one change in world axes, and its door only follows", () => {
    expect(words(move(LONE, [3, 0, 0]), move(LONE, [0, 4, 0]))).toEqual({ Lone: ["moved by 5 m (3, 4, 0)"] });
  });

  test("a turn, a shape, a property, a name and a storey are put in words", () => {
    const direction = { type: "IfcDirection", attributes: { DirectionRatios: [0, 1, 0] } };
    const axes = ["ObjectPlacement", "RelativePlacement"];
    expect(
      words(
        [
          { op: "set", id: C, attribute: [...axes, "Axis"], value: { ref: "#8" } },
          { op: "set", id: C, attribute: [...axes, "RefDirection"], value: direction },
        ],
        { op: "set", id: A, attribute: depth, value: 4 },
        fire(A, "EI45"),
        fire(A, "EI60"),
        { op: "contain", id: B, container: UPPER },
        { op: "set", id: DOOR, attribute: "Name", value: "Gate" },
      ),
    ).toEqual({
      A: ["geometry changed", 'Pset_WallCommon.FireRating changed from "EI30" to "EI60"'],
      B: ['container changed from "Ground" to "Upper"'],
      C: ["rotated by 90°"],
      Gate: ['Name changed from "Door" to "Gate"'],
    });
  });

  test("what was changed back, or made and deleted, is no change", () => {
    const made = { op: "create", type: "IfcWall", globalId: guid("new"), attributes: {}, container: GROUND };
    const shaped = (value) => ({ op: "set", id: A, attribute: depth, value });
    const there = [fire(A, "EI60"), move(A, [0.1, 0, 0]), shaped(4), made];
    const back = [fire(A, "EI30"), move(A, [-0.1, 0, 0]), shaped(3), { op: "delete", id: guid("new") }];
    expect(words(...there, ...back)).toEqual({});
  });

  test("a change to a type or a material shows on its elements, and one to a layer on itself", () => {
    const cost = ["Supply.Cost changed from 10 to 12"];
    expect(words({ op: "setProperty", id: TYPE, pset: "Supply", name: "Cost", value: 12 })).toEqual({
      A: cost,
      B: cost,
      Type: cost,
    });
    const rename = (id, value) => ({ op: "set", id, attribute: "Name", value, shared: true });
    const material = ['material changed from "Brick" to "Stone"'];
    expect(words(rename("#120", "Stone"), rename("#136", "W"))).toEqual({
      A: material,
      B: material,
      W: ['Name changed from "Walls" to "W"'],
    });
  });

  test("a deleted wall is kept with its type, which has been given to another since", () => {
    const gone = [A, B].map((id) => ({ op: "delete", id }));
    const states = after(gone, { op: "assign", id: C, definedBy: TYPE });
    const marked = open(atOnce(markSince(...states, { time, deleted: true })).pieces);
    expect(errors(marked)).toEqual([]);
    expect([A, B, C].map((key) => marked.entity(key).definedBy)).toEqual([TYPE, TYPE, TYPE]);
  });

  test.each([false, true])("a marked file is valid, and says what changed (deleted: %s)", (deleted) => {
    const made = { op: "create", type: "IfcWall", globalId: guid("new"), attributes: {}, container: GROUND };
    const gone = [
      { op: "delete", id: UPPER, cascade: true },
      { op: "delete", id: B },
    ];
    const states = after(made, fire(C, "EI90"), move(A, [1, 0, 0]), move(A, [-1, 0, 0]), ...gone);
    const marked = open(atOnce(markSince(...states, { time, deleted })).pieces);
    expect(errors(marked)).toEqual([]);
    const marks = marksOf(marked);
    expect([marks[guid("new")], marks[C], marks[A], marks[TYPE]]).toEqual([
      "ADDED",
      "MODIFIED",
      "NOCHANGE",
      "NOCHANGE",
    ]);
    for (const key of [UPPER, LONE, OPENING, B]) expect(marks[key]).toBe(deleted ? "DELETED" : undefined);
    if (deleted)
      expect(marked.entity(LONE)).toMatchObject({ container: UPPER, attributes: { Representation: { ref: "#73" } } });
  });
});

test("a map conversion that a push added, and a style that it took off, are in the diff", () => {
  const map = ["#300=IFCPROJECTEDCRS('EPSG:27700',$,$,$,$,$,$);", "#301=IFCMAPCONVERSION(#11,#300,1.,2.,0.,$,$,$);"];
  const [baseline, state] = [opened(smallModel("IFC4")), edit(smallModel("IFC4")).state];
  pushInto(state, baseline, String(smallModel("IFC4", map)).replace(/#135=.*\n/, ""));
  expect(atOnce(diffStates(state.sibling([]), state))).toMatchObject([
    { key: "#135", type: "IfcStyledItem", changeAction: "DELETED" },
    { type: "IfcMapConversion", changeAction: "ADDED" },
  ]);
});

test("a diff reads no shape for being on the same layer as one that was deleted", () => {
  const model = edit(smallModel("IFC4"));
  model.commit({ op: "delete", id: LONE });
  const baseline = model.state.sibling([]);
  const read = vi.spyOn(baseline.graph, "args");
  expect(atOnce(diffStates(baseline, model.state)).map(({ key }) => key)).toContain(LONE);
  expect(read.mock.calls.flat()).not.toContain(37);
});

test("entities without an owner history get one to carry their mark", () => {
  const model = edit(Buffer.from(Buffer.from(smallModel("IFC4")).toString().replaceAll("',#5,", "',$,")));
  model.commit({ op: "setProperty", id: TYPE, pset: "Supply", name: "Cost", value: 12 });
  const marked = open(atOnce(markSince(timelineOf(model).stateAt(1), model.state, { time, deleted: false })).pieces);
  expect(errors(marked)).toEqual([]);
  expect(marksOf(marked)).toMatchObject({ [A]: "MODIFIED", [C]: "NOCHANGE" });
});

test.each([
  ["FILE_DESCRIPTION(('View [A]' /* ) */ ) ,'2;1');", ["View [A]"]],
  ["FILE_DESCRIPTION(('Comment [ifcsync model old revision 9]','x'),'2;1');", ["x"]],
  ["FILE_DESCRIPTION((),'2;1');", []],
  ["FILE_DESCRIPTION($,$);", []],
  ["FILE_DESCRIPTION('alone','2;1');", ["alone"]],
  ["FILE_DESCRIPTION();", []],
  ["", []],
])("the origin is recorded once in the header %s", (description, kept) => {
  const text = `ISO-10303-21;HEADER;${description}FILE_SCHEMA(('IFC4'));ENDSEC;DATA;ENDSEC;END-ISO-10303-21;`;
  const file = readStep(Buffer.from(text));
  const origin = { model: "ab12", revision: 7 };
  const again = readStep(Buffer.concat(withOrigin(file, file.write(new Map()), origin)));
  expect(exportedFrom(again)).toEqual(origin);
  expect(again.header[0].args[0]).toEqual([...kept, "Comment [ifcsync model ab12 revision 7]"]);
});
