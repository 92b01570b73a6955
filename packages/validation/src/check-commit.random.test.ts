import fc from "fast-check";
import { expect, test } from "vitest";
import { readStep } from "#formats";
import { decide, ModelState } from "#model";
import { ProblemError } from "#protocol";
import { findSchema } from "#schema";
import { stepFile } from "../../../test/support/models/building.ts";
import { onBothSides } from "./check.ts";
import { checkCommit, checkModel } from "./index.ts";
import { defaultChecks } from "./settings/rulebook.ts";

const guid = (n) => String(n).padStart(22, "0");
const rooted = (n, keyword, rest) => `#${n}=${keyword}('${guid(n)}',$,${rest});`;
const refs = (ids) => `(${ids.map((id) => `#${id}`).join()})`;
const WALLS = Array.from({ length: 44 }, (_, at) => 100 + at);

/** It starts with errors of several kinds, and with a set large enough to be checked by its delta. */
const MODEL = stepFile("IFC4", [
  rooted(1, "IFCPROJECT", "'P',$,$,$,$,$,$"),
  ...[2, 3].map((n) => rooted(n, "IFCBUILDINGSTOREY", "'S',$,$,#22,$,$,$,$")),
  rooted(4, "IFCRELAGGREGATES", "$,$,#1,(#2,#3)"),
  rooted(5, "IFCRELCONTAINEDINSPATIALSTRUCTURE", `$,$,${refs([...WALLS, 999, 20])},#2`),
  rooted(6, "IFCRELCONTAINEDINSPATIALSTRUCTURE", "$,$,(#100,#101),#3"),
  rooted(7, "IFCRELAGGREGATES", "$,$,#102,(#103)"),
  rooted(8, "IFCRELNESTS", "$,$,#103,(#102,#104)"),
  rooted(9, "IFCOPENINGELEMENT", "$,$,$,$,$,$,$"),
  rooted(10, "IFCRELVOIDSELEMENT", "$,$,#100,#9"),
  rooted(11, "IFCPROPERTYSET", "'Set',$,(#13,#14,#998)"),
  rooted(12, "IFCRELDEFINESBYPROPERTIES", "$,$,(#100,#101,#102),#11"),
  "#13=IFCPROPERTYSINGLEVALUE('A',5,IFCLABEL('a'),$);",
  "#14=IFCPROPERTYSINGLEVALUE('B',$,IFCINTEGER(1.5),$);",
  "#15=IFCTEAPOT(#104);",
  `#16=IFCSLAB('${guid(143)}',*,$,$,$,$,$);`,
  "#20=IFCCARTESIANPOINT((0.,0.,0.));",
  "#21=IFCAXIS2PLACEMENT3D(#20,$,#20);",
  "#22=IFCLOCALPLACEMENT($,#21);",
  "#23=IFCLOCALPLACEMENT(#22,#21);",
  "#24=IFCLOCALPLACEMENT(#23,#21);",
  ...WALLS.map((n) => rooted(n, "IFCWALL", `${n % 3 ? "'W'" : "7"},$,$,#${23 + (n % 2)},$,$,$`)),
]);

const oneOf = (...ids) => fc.constantFrom(...ids.map((id) => `#${id}`));
const element = oneOf(9, 16, 100, 101, 102, 103, 104, 105);
const anything = fc.oneof(element, oneOf(1, 2, 3, 7, 10, 11, 20, 22, 23, 24));
const reference = anything.map((ref) => ({ ref }));
const op = (name, fields) => fc.record({ op: fc.constant(name), ...fields }, { noNullPrototype: true });
const pick = fc.constantFrom;
const members = { values: fc.array(reference, { minLength: 1, maxLength: 2 }) };
const anyOp = fc.oneof(
  op("set", { id: element, attribute: pick("Name", "Tag"), value: pick(null, "x", "y".repeat(300)) }),
  op("set", { id: element, attribute: pick("ObjectPlacement"), value: reference }),
  op("set", { id: oneOf(4, 7, 8), attribute: pick("RelatingObject"), value: fc.option(reference) }),
  op("set", { id: oneOf(22, 23), attribute: pick("PlacementRelTo"), value: fc.option(reference), shared: pick(true) }),
  ...["add", "remove"].flatMap((name) => [
    op(name, { id: oneOf(5, 6), attribute: pick("RelatedElements"), ...members }),
    op(name, { id: oneOf(4, 7, 8, 12), attribute: pick("RelatedObjects"), ...members }),
  ]),
  op("setProperty", { id: element, pset: pick("Set"), name: pick("A", "C"), value: pick("p", "q") }),
  op("delete", { id: fc.oneof(element, oneOf(3, 7, 10)), cascade: pick(true) }),
  op("contain", { id: element, container: oneOf(2, 3) }),
  op("move", { id: element, by: pick([1, 0, 0]) }),
  op("reclassify", { id: element, type: pick("IfcSlab", "IfcOpeningElement", "IfcGroup", "IfcSpace") }),
  op("create", { type: pick("IfcWall", "IfcOpeningElement", "IfcRelNests"), globalId: pick(undefined, guid(100)) }),
);

const FULL_CHECKS = defaultChecks(findSchema("IFC4")).map((check) => ({
  ...check,
  around: (trial) => onBothSides(trial, check.everywhere),
}));
const sorted = (findings) => findings.map((finding) => JSON.stringify(finding)).sort();

function expectDifferenceOfFullChecks(transition, delta) {
  const full = checkCommit(transition, FULL_CHECKS);
  expect(sorted(delta.added)).toEqual(sorted(full.added));
  expect(sorted(delta.fixed)).toEqual(sorted(full.fixed));

  // The same again from the findings alone, since both of those share the code that pairs faults.
  const place = ({ instance, rule }) => `${transition.origins.get(instance) ?? instance} ${rule}`;
  const [before, after] = [transition.before, transition.after].map((graph) => checkModel(graph).map(place));
  expect(delta.added.map(place)).toEqual(expect.arrayContaining(after.filter((found) => !before.includes(found))));
  expect(delta.fixed.map(place)).toEqual(expect.arrayContaining(before.filter((found) => !after.includes(found))));
}

test("checking a commit gives the difference of two full checks", () => {
  const seen = { commits: 0, copies: 0, added: new Set(), fixed: new Set() };
  const check = (transition) => {
    const delta = checkCommit(transition);
    expectDifferenceOfFullChecks(transition, delta);
    seen.commits++;
    seen.copies += transition.origins.size;
    for (const side of ["added", "fixed"]) for (const { rule } of delta[side]) seen[side].add(rule);
    // Every commit lands, so that later ones meet a model in worse repair.
    return { added: [], fixed: [] };
  };
  let drawn = 0;
  const random = (length) => Buffer.from(String(++drawn).padStart(length, "7"));
  const context = { author: { user: "editor-a", application: "test" }, time: new Date(0), random, check };

  const commits = fc.array(fc.array(anyOp, { minLength: 1, maxLength: 2 }), { minLength: 12, maxLength: 12 });
  const property = fc.property(commits, (run) => {
    const state = ModelState.open(readStep(MODEL));
    for (const ops of run) {
      try {
        state.apply(decide(state, { ops }, context).result);
      } catch (error) {
        if (!(error instanceof ProblemError)) throw error;
      }
    }
  });
  fc.assert(property, { seed: 2, numRuns: 40 });

  expect(seen.commits).toBeGreaterThan(200);
  expect(seen.copies).toBeGreaterThan(25);
  const rules = [
    "IfcObjectDefinition.NoCycle",
    "IfcObjectPlacement.NoCycle",
    "IfcElement.ContainedInStructure",
    "IfcFeatureElementSubtraction.VoidsElements",
    "IfcRelContainedInSpatialStructure.RelatedElements",
    "IfcRoot.Name",
  ];
  expect([...seen.added]).toEqual(expect.arrayContaining(rules));
  expect([...seen.fixed]).toEqual(expect.arrayContaining([...rules, "IfcRoot.UR1"]));
});
