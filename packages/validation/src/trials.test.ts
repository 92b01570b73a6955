import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { readStep } from "#formats";
import { decide, ModelState } from "#model";
import { stepFile } from "../../../test/support/models/building.ts";
import { CurrentFindings, checkCommit } from "./index.ts";
import { defaultChecks } from "./settings/rulebook.ts";
import { trialsOf } from "./trials.ts";

const guid = (n) => String(n).padStart(22, "0");
const FACES = Array.from({ length: 400 }, (_, at) => 100 + at * 10);
/** By the face that has it, a point that breaks a rule of values, of references, or of its loop. */
const ODD_POINTS = {
  100: "IFCCARTESIANPOINT(('x',0.,0.))",
  110: "IFCDIRECTION((1.,0.,0.))",
  120: "IFCCARTESIANPOINT((0.,1.))",
};

/** A wall of 2,400 resources. One face shares a point with the context, which outlives the wall. */
const MODEL = stepFile("IFC4", [
  `#1=IFCPROJECT('${guid(1)}',$,'P',$,$,$,$,(#2),$);`,
  "#2=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#3,$);",
  "#3=IFCAXIS2PLACEMENT3D(#4,$,$);",
  "#4=IFCCARTESIANPOINT((0.,0.,0.));",
  `#5=IFCWALL('${guid(5)}',$,'W',$,$,#6,#7,$,$);`,
  "#6=IFCLOCALPLACEMENT($,#3);",
  "#7=IFCPRODUCTDEFINITIONSHAPE($,$,(#8));",
  "#8=IFCSHAPEREPRESENTATION(#2,'Body','Brep',(#9));",
  "#9=IFCFACETEDBREP(#10);",
  `#10=IFCCLOSEDSHELL((${FACES.map((n) => `#${n}`).join()}));`,
  "#11=IFCSTYLEDITEM(#9,(),$);",
  "#12=IFCSTYLEDITEM(#9,(),$);",
  ...FACES.flatMap((n) => [
    `#${n}=IFCFACE((#${n + 1}));`,
    `#${n + 1}=IFCFACEOUTERBOUND(#${n + 2},.T.);`,
    `#${n + 2}=IFCPOLYLOOP((#${n + 3},#${n + 4},#${n + 5}${n === 130 ? ",#4" : ""}));`,
    `#${n + 3}=${ODD_POINTS[n] ?? "IFCCARTESIANPOINT((0.,1.,0.))"};`,
    `#${n + 4}=IFCCARTESIANPOINT((1.,0.,0.));`,
    `#${n + 5}=IFCCARTESIANPOINT((1.,1.,0.));`,
  ]),
]);

function deletion(state) {
  const context = { author: { user: "a", application: "test" }, time: new Date(0), random: randomBytes };
  return decide(state, { ops: [{ op: "delete", id: guid(5) }] }, { ...context, check: checkCommit }).result;
}

test("leaving out what came or went faultless changes no finding of a commit, nor their order", () => {
  const state = ModelState.open(readStep(MODEL));
  const going = state.transitionOf(deletion(state));
  const created = [...going.touched].map(([id, touch]) => [id, { ...touch, kind: "created" }]);
  const coming = { ...going, before: going.after, after: going.before, touched: new Map(created) };
  const checks = defaultChecks(state.schema);
  const shownEverything = checks.map((check) => ({ ...check, clears: undefined }));
  for (const [transition, side] of [
    [going, "fixed"],
    [coming, "added"],
  ]) {
    expect(trialsOf(transition, checks)(checks[0]).touched.size).toBeLessThan(20);
    const delta = checkCommit(transition);
    expect(delta).toEqual(checkCommit(transition, shownEverything));
    expect(delta[side].map(({ instance }) => instance)).toEqual(expect.arrayContaining([9, 11, 103, 112, 122]));
  }
});

test("the current findings follow a large deletion", () => {
  const state = ModelState.open(readStep(MODEL));
  const current = new CurrentFindings(state);
  const before = current.list();
  const result = deletion(state);
  current.advance(result);
  state.apply(result);
  expect(current.list()).toEqual(new CurrentFindings(state).list());
  expect(current.list().length).toBeLessThan(before.length);
});
