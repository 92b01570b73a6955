import { describe, expect, test } from "vitest";
import { atOnce, readStep } from "#formats";
import { decideAttach, decidePush, ModelState, planPush, updatedTo } from "#model";
import { checkModel } from "#validation";
import { worldFrame } from "../../packages/model/src/ops/frames.ts";
import { branching } from "../support/branching.ts";
import { comparable, differences } from "../support/comparable.ts";
import { crowdedModel } from "../support/models/crowded-model.ts";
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
  smallModel,
  TYPE,
  UPPER,
} from "../support/models/small-model.ts";
import { problemOf } from "../support/reverting.ts";
import { amount } from "../support/runner/seeds.ts";

const SET = "Pset_WallCommon";
const [NEW, STOREY] = [guid("new"), guid("storey")];
const rename = (id, value) => ({ op: "set", id, attribute: "Name", value });
const rate = (id, value, name = "FireRating") => ({ op: "setProperty", id, pset: SET, name, value });
const contain = (id, container) => ({ op: "contain", id, container });
const code = (id, value) => ({ op: "classify", id, system: "Codes", code: value });
const drop = (id) => ({ op: "delete", id, cascade: true });
const make = (globalId, container, Name = "New") => ({
  op: "create",
  type: "IfcWall",
  globalId,
  container,
  attributes: { Name },
});
const storey = { ...make(STOREY, BUILDING), type: "IfcBuildingStorey", attributes: { CompositionType: "ELEMENT" } };
const taking = (side) => ({ settle: () => side });
const count = ({ graph, schema }, type) => [...graph.idsOf(schema.findClass(type))].length;
const errors = ({ graph }) => checkModel(graph).filter(({ severity }) => severity === "error");
const position = (state, key) =>
  worldFrame(state.graph, Number(state.entity(key).attributes.ObjectPlacement.ref.slice(1))).origin;

function push(branch, text: string, options = {}) {
  const file = ModelState.open(readStep(Buffer.from(text, "latin1")));
  const plan = atOnce(planPush(branch.base, file, branch.state.graph, { match: true }));
  branch.apply(decidePush(branch.state, plan, options, branch.context));
}

describe.each(["IFC2X3", "IFC4"] as const)("%s", (schema) => {
  const sides = (onMain, onBranch, extra = []) => {
    const model = branching(smallModel(schema, extra));
    const branch = model.fork();
    for (const op of onMain) model.main.commit(op);
    for (const op of onBranch) branch.commit(op);
    return { ...model, state: model.main.state, branch };
  };
  const alone = (ops) => comparable(sides(ops, []).state);

  test("leaving out the deletion of a storey makes no conflict of what was in it", () => {
    const { state, branch } = sides([], [drop(GROUND)]);
    const leaveOut = [{ key: GROUND }];
    expect(branch.review({ leaveOut }).conflicts).toEqual([]);
    branch.merge({ leaveOut });
    expect(state.entity(GROUND)).toBeDefined();
    expect(state.entity(A)).toBeUndefined();
    expect(errors(state)).toEqual([]);
  });

  const CONTESTS = [
    ["a name", rename(A, "Main"), rename(A, "Branch"), A, ["Name"]],
    ["a shared property", rate(A, "EI60"), rate(A, "EI90"), A, [SET, "FireRating"]],
    [
      "a removed property",
      { op: "removeProperty", id: A, pset: SET, name: "FireRating" },
      rate(A, "EI90"),
      A,
      [SET, "FireRating"],
    ],
    ["a new property", rate(C, "x", "Note"), rate(C, "y", "Note"), C, [SET, "Note"]],
    ["a code", code(A, "21"), code(A, "22"), A, ["classifications", "Codes"]],
    ["a material", { op: "assign", id: A, material: "Oak" }, { op: "assign", id: A, material: "Ash" }, A, ["material"]],
    ["a deleted wall", drop(LONE), rate(LONE, "EI60"), LONE, []],
    ["a wall with shared parts", drop(A), rename(A, "Kept"), A, []],
    ["a deleted storey", [drop(DOOR), drop(UPPER)], make(NEW, UPPER), UPPER, []],
    ["one GlobalId made twice", make(NEW, GROUND, "One"), make(NEW, GROUND, "Two"), NEW, ["Name"]],
  ];
  test.each(CONTESTS)(
    "%s is one conflict, which either side can win in a merge or an update",
    (name, one, two, key, path) => {
      for (const [onMain, onBranch] of [
        [one, two],
        [two, one],
      ]) {
        for (const [take, way] of ["main", "branch"].flatMap((side) => [
          [side, "merge"],
          [side, "update"],
        ])) {
          const { state, branch } = sides([onMain], [onBranch]);
          const { id } = problemOf(() => branch[way]()).conflicts[0];
          expect(branch[way](taking(take)).conflicts).toMatchObject([{ id, key, path, take, user: "on-main" }]);
          if (way === "update") expect(branch.merge().conflicts).toEqual([]);
          const winner = take === "main" ? onMain : onBranch;
          // The storey stays for the new wall, and what else it held is deleted without a conflict.
          const rest = name === "a deleted storey" && winner === two ? [drop(DOOR), drop(LONE)] : [];
          expect(differences(alone([winner, ...rest]), comparable(state)), `${way} for ${take}`).toEqual([]);
          expect(errors(state)).toEqual([]);
        }
      }
    },
  );

  test("a deletion lists what it would lose, and an update shows main's value as theirs too", () => {
    const { branch } = sides([rate(A, "EI60"), code(A, "21"), rename(B, "Main")], [drop(A), rename(B, "Branch")]);
    const lost = [
      { path: [SET, "FireRating"], before: "EI30", after: "EI60" },
      { path: ["classifications", "Codes"], before: null, after: "21" },
    ];
    const wanted = [
      { key: A, theirs: { ref: A }, yours: null, lost },
      { key: B, theirs: "Main", yours: "Branch", revision: 4 },
    ];
    expect(branch.review().conflicts).toMatchObject(wanted);
    expect(problemOf(() => branch.update()).conflicts).toMatchObject(wanted);
  });

  test("a conflict keeps its id until one of its values changes", () => {
    const { main, branch } = sides([rate(A, "EI60")], [rate(A, "EI90")]);
    const [{ id }] = branch.review().conflicts;
    main.commit(make(NEW, GROUND));
    expect(branch.review().conflicts[0].id).toBe(id);
    main.commit(rate(A, "EI120"));
    expect(branch.review().conflicts[0].id).not.toBe(id);
  });

  test("an edit of a set stands for an element that the branch gave that set, and for the one that left it", () => {
    const share = { op: "add", id: guid("rel115"), attribute: "RelatedObjects", values: [{ ref: LONE }] };
    const edits = [rate(C, "x", "Note"), share, rate(C, "y", "Note")];
    const { state, branch } = sides([], edits);
    branch.merge();
    expect([LONE, C].map((key) => state.entity(key).properties[SET].Note)).toEqual(["x", "y"]);
  });

  test("a move and another storey both stand", () => {
    const edits = [{ op: "move", id: C, by: [1, 2, 0] }, contain(C, UPPER)];
    for (const [one, two] of [edits, edits.toReversed()]) {
      const { state, branch } = sides([one], [two]);
      branch.merge();
      expect([state.entity(C).container, position(state, C)]).toEqual([UPPER, [6, 2, 0]]);
    }
  });

  test("a wall that one side moved into a storey which the other deleted stays where it was", () => {
    const edits = [contain(C, UPPER), drop(UPPER)];
    for (const [at, take] of ["branch", "main"].entries()) {
      const { state, branch } = sides([edits[at]], [edits[1 - at]]);
      expect(branch.merge(taking(take)).conflicts).toMatchObject([{ key: UPPER, lost: expect.any(Array) }]);
      expect([state.entity(UPPER), state.entity(C).container, position(state, C)]).toEqual([
        undefined,
        GROUND,
        [5, 0, 0],
      ]);
      expect(errors(state)).toEqual([]);
    }
  });

  test("a material and a code that both sides made are there once, under main's numbers", () => {
    const edits = (id) => [{ op: "assign", id, material: "Oak" }, code(id, "21")];
    for (const updates of [false, true]) {
      const { state, branch } = sides(edits(A), edits(C));
      if (updates) {
        branch.update();
        expect(branch.state.entity(C).material).toBe(state.entity(A).material);
        expect(updatedTo(branch.state)).toBe(3);
      }
      branch.merge();
      const types = ["IfcMaterial", "IfcClassification", "IfcClassificationReference"];
      expect(types.map((type) => count(state, type))).toEqual([2, 1, 1]);
      expect(state.entity(C).material).toBe(state.entity(A).material);
    }
  });

  test("a fault that a copy inherited is not new, and one that the branch accepted must be accepted again", () => {
    const faulty = [
      "#200=IFCPROPERTYSINGLEVALUE('Note',$,IFCLABEL('a'),$);",
      `#201=IFCPROPERTYSET('${guid("faulty")}',#5,'Faulty',5,(#200));`,
      `#202=IFCRELDEFINESBYPROPERTIES('${guid("faultyRel")}',#5,$,$,(#45,#55),#201);`,
    ];
    const { state, fork, branch } = sides([], [{ ...rate(A, "b", "Note"), pset: "Faulty" }], faulty);
    branch.merge();
    expect(state.entity(A).properties.Faulty).toEqual({ Note: "b" });
    const [second, third] = [fork(), fork()];
    const nameless = Buffer.concat(state.export()).toString("latin1").replace("'Project'", "$");
    push(second, nameless, { acceptErrors: true });
    expect(problemOf(() => second.merge()).code).toBe("invalid");
    second.merge({ acceptErrors: true });
    expect(third.update().result.changes).toHaveLength(1);
  });

  const LEFT_OUT = [
    ["an attribute", [rename(A, "x")], [rate(A, "EI60")], { key: A, path: ["Name"] }, []],
    [
      "one property of two",
      [rate(A, "EI60")],
      [rate(A, "x", "Note"), rate(B, "EI90")],
      { key: A, path: [SET, "FireRating"] },
      [],
    ],
    [
      "one property of a new set",
      [rate(LONE, "EI60")],
      [rate(LONE, "x", "Note")],
      { key: LONE, path: [SET, "FireRating"] },
      [],
    ],
    [
      "a move",
      [{ op: "move", id: A, by: [1, 0, 0] }],
      [{ op: "move", id: B, by: [2, 0, 0] }],
      { key: A, path: ["ObjectPlacement"] },
      [],
    ],
    [
      "all of an element",
      [rename(A, "x"), rate(A, "EI60"), code(A, "21"), contain(A, UPPER)],
      [code(B, "21")],
      { key: A },
      [],
    ],
    ["a deletion", [drop(LONE)], [drop(A)], { key: LONE }, [{ key: OPENING, because: LONE }]],
    [
      "a new storey",
      [storey, make(NEW, STOREY), contain(C, STOREY)],
      [rename(C, "x")],
      { key: STOREY },
      [
        { key: C, path: ["container"], because: STOREY },
        { key: NEW, because: STOREY },
      ],
    ],
    [
      "a type's property",
      [{ ...rate(TYPE, 12, "Cost"), pset: "Supply" }],
      [rename(TYPE, "x")],
      { key: A, path: ["Supply", "Cost"] },
      [{ key: TYPE, path: ["Supply", "Cost"], because: A }],
    ],
  ];
  test.each(LEFT_OUT)("%s can be left out, with what depends on it", (_name, unwanted, wanted, change, dependent) => {
    const { state, branch } = sides([rename(DOOR, "Main")], [...unwanted, ...wanted]);
    expect(branch.merge({ leaveOut: [change] }).leftOut).toEqual([change, ...dependent]);
    expect(differences(alone([rename(DOOR, "Main"), ...wanted]), comparable(state))).toEqual([]);
    expect(errors(state)).toEqual([]);
  });

  test("what is left out does not conflict, and an unknown key is refused", () => {
    const { branch } = sides([rename(A, "Main")], [rename(A, "Branch")]);
    expect(branch.review({ leaveOut: [{ key: A }] }).conflicts).toEqual([]);
    expect(problemOf(() => branch.review({ leaveOut: [{ key: NEW }] })).detail).toContain(NEW);
  });

  test("a wall that took a new GlobalId on the branch keeps what main added, and its old id finds it", () => {
    const { state, branch } = sides([rate(LONE, "EI60")], []);
    push(branch, Buffer.from(smallModel(schema)).toString("latin1").replace(LONE, NEW));
    branch.merge();
    expect(state.entity(LONE)).toMatchObject({ key: NEW, properties: { [SET]: { FireRating: "EI60" } } });
  });

  test("attachments are merged by name, and locks stay on their side", () => {
    const { main, state, branch } = sides([], [{ op: "lock", id: C }]);
    const attach = (line, name, hash, entities) =>
      line.apply(decideAttach(line.state, [{ name, hash, size: 1, entities }], line.context));
    attach(main, "plan.pdf", "main", [A]);
    attach(branch, "plan.pdf", "branch", [B]);
    attach(branch, "photo.jpg", "photo", []);
    const { conflicts, result } = branch.merge(taking("main"));
    expect(conflicts).toMatchObject([{ path: ["attachments", "plan.pdf"], theirs: "main", yours: "branch" }]);
    expect(Object.values(result.settings)).toMatchObject([{ hash: "photo", revision: state.revision }]);
    expect(count(state, "IfcDocumentReference")).toBe(1);
  });
});

test.each([amount(2000, 20_000)])("%i changes land in one merge, beside main's", (length) => {
  const { main, fork } = branching(crowdedModel(length));
  const branch = fork();
  const walls = Array.from({ length }, (_, at) => `#${at + 10}`);
  branch.commit(walls.map((id, at) => (at % 10 === 0 ? drop(id) : rename(id, "Branch"))));
  main.commit(walls.slice(0, 100).map((id) => rename(id, "Main")));
  const { conflicts, result } = branch.merge(taking("main"));
  expect(conflicts).toHaveLength(100);
  expect(result.changes.filter(({ type }) => type === "IfcWall")).toHaveLength(length - 100);
  expect(count(main.state, "IfcWall")).toBe(length - length / 10 + 10);
});
