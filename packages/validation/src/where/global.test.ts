import { expect, test } from "vitest";
import { readStep, sameValue } from "#formats";
import { ModelState } from "#model";
import { stepFile } from "../../../../test/support/models/building.ts";
import { checkCommit } from "../check-commit.ts";
import { globalRules } from "./global.ts";
import { typeRules } from "./types.ts";

const numberOf = (line) => Number(/\d+/.exec(line)[0]);
const open = (lines) => ModelState.open(readStep(stepFile("IFC4X3_ADD2", lines))).graph;

/** The rules that a commit adds and fixes, when it writes one line. */
function delta(lines, edit) {
  const id = numberOf(edit);
  const [before, after] = [open(lines), open([...lines.filter((line) => numberOf(line) !== id), edit])];
  const changed = [...after.args(id).keys()].filter(
    (at) => !sameValue(before.attribute(id, at), after.attribute(id, at)),
  );
  const touch = { kind: before.has(id) ? "edited" : "created", attributes: new Set(changed), members: new Map() };
  const transition = { before, after, touched: new Map([[id, touch]]), origins: new Map() };
  const { added, fixed } = checkCommit(transition, [globalRules, typeRules]);
  return [...added.map(({ rule }) => `+${rule}`), ...fixed.map(({ rule }) => `-${rule}`)];
}

const project = (n, name = "$") => `#${n}=IFCPROJECT('${String(n).padStart(22, "0")}',$,${name},$,$,$,$,$,$);`;
const origin = (n, x) => `#${n}=IFCCARTESIANPOINT((${x}.,0.,0.));`;
const context = (n, x) => [
  `#${n}=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#${n + 1},$);`,
  `#${n + 1}=IFCAXIS2PLACEMENT3D(#${n + 2},$,$);`,
  origin(n + 2, x),
];

test("each further project is new, and an edit of one of several is not", () => {
  expect(delta([project(1)], project(2))).toEqual(["+IfcSingleProjectInstance"]);
  expect(delta([project(1), project(2)], project(3))).toContain("+IfcSingleProjectInstance");
  expect(delta([project(1), project(2)], project(2, "'Annex'"))).toEqual([]);
});

test("moving the origin of a context breaks or mends the rule on all contexts", () => {
  expect(delta([...context(1, 0), ...context(4, 0)], origin(6, 5))).toEqual(["+IfcRepresentationContextSameWCS"]);
  expect(delta([...context(1, 0), ...context(4, 5)], origin(3, 5))).toEqual(["-IfcRepresentationContextSameWCS"]);
});

test("a value outside its type blocks no other edit, and another such value is new", () => {
  const colour = (name, red) => `#1=IFCCOLOURRGB(${name},${red},0.,0.);`;
  const rule = "IfcNormalisedRatioMeasure.WR1";
  expect(delta([colour("$", "2.")], colour("'Red'", "2."))).toEqual([]);
  expect(delta([colour("$", "2.")], colour("$", "3."))).toEqual([`+${rule}`, `-${rule}`]);
  expect(delta([colour("$", "2.")], colour("$", "1."))).toEqual([`-${rule}`]);
});
