import { expect, test } from "vitest";
import { readStep } from "#formats";
import { decide, ModelState } from "#model";
import { ProblemError } from "#protocol";
import { seeded } from "../../../../test/support/editor.ts";
import { stepFile } from "../../../../test/support/models/building.ts";
import { changedEdges } from "../changed-edges.ts";
import { onBothSides } from "../check.ts";
import { psetChecks } from "../psets/index.ts";
import { structureChecks } from "./index.ts";

const rooted = (n, keyword, rest) => `#${n}=${keyword}('${String(n).padStart(22, "0")}',$,${rest});`;
const MODEL = [
  rooted(1, "IFCPROJECT", "'P',$,$,$,$,$,$"),
  rooted(2, "IFCSITE", "$,$,$,$,$,$,$,$,$,$,$,$"),
  rooted(3, "IFCBUILDING", "$,$,$,$,$,$,$,$,$,$"),
  rooted(4, "IFCRELAGGREGATES", "$,$,#1,(#2)"),
  rooted(5, "IFCRELAGGREGATES", "$,$,#2,(#3)"),
  ...[6, 7].map((n) => rooted(n, "IFCWALL", `$,$,$,#${n + 16},#30,$`)),
  rooted(8, "IFCRELCONTAINEDINSPATIALSTRUCTURE", "$,$,(#6,#7),#3"),
  ...[10, 11].map((n) => rooted(n, "IFCGROUP", "$,$,$")),
  rooted(12, "IFCRELASSIGNSTOGROUP", "$,$,(#6,#11),$,#10"),
  rooted(13, "IFCRELASSIGNSTOGROUP", "$,$,(#7),$,#11"),
  rooted(14, "IFCPROPERTYSET", "'Pset_WallCommon',$,(#16)"),
  rooted(15, "IFCRELDEFINESBYPROPERTIES", "$,$,(#6,#7),#14"),
  "#16=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('a'),$);",
  "#20=IFCCARTESIANPOINT((0.,0.,0.));",
  "#21=IFCAXIS2PLACEMENT3D(#20,$,$);",
  "#22=IFCLOCALPLACEMENT($,#21);",
  "#23=IFCLOCALPLACEMENT(#22,#21);",
  "#24=IFCLOCALPLACEMENT(#25,#21);",
  "#25=IFCLOCALPLACEMENT(#24,#21);",
  "#30=IFCPRODUCTDEFINITIONSHAPE($,$,(#31));",
  "#31=IFCSHAPEREPRESENTATION($,$,$,(#32));",
  "#32=IFCPOLYLINE((#20,#20));",
  "#33=IFCPOLYLINE((#20,#20));",
  "#34=IFCSTYLEDITEM(#32,(#35),$);",
  "#35=IFCCURVESTYLE($,$,$,$);",
  "#36=IFCPRESENTATIONLAYERASSIGNMENT('L',$,(#31,#33),$);",
];

function randomOp(next) {
  const pick = (...items) => items[Math.floor(next() * items.length)];
  const id = (...ids) => `#${pick(...ids)}`;
  const ref = (...ids) => ({ ref: id(...ids) });
  const set = (of, attribute, value) => ({ op: "set", id: of, attribute, value, shared: true });
  const member = (of, attribute, value) => ({ op: pick("add", "remove"), id: of, attribute, values: [value] });
  return pick(
    set(id(6, 7), "ObjectPlacement", ref(22, 23, 24, 25)),
    set(id(22, 23, 24, 25), "PlacementRelTo", pick(null, ref(22, 23, 24, 25))),
    set(id(6, 7), "Representation", pick(null, ref(30))),
    set(id(34), "Item", ref(32, 33)),
    set(id(4, 5), "RelatingObject", ref(1, 2, 6)),
    set(id(12, 13), "RelatingGroup", ref(10, 11)),
    set(id(14), "Name", pick("Pset_WallCommon", "Pset_SlabCommon", "pset")),
    member(id(12, 13), "RelatedObjects", ref(10, 11)),
    member(id(4, 5), "RelatedObjects", ref(3, 7)),
    member(id(36), "AssignedItems", ref(31, 33)),
    { op: "move", id: id(6, 7), by: [1, 0, 0] },
    { op: "setProperty", id: id(6, 7), pset: "Pset_WallCommon", name: pick("FireRating", "Mine"), value: "b" },
    { op: "reclassify", id: id(2, 3, 6, 11), type: pick("IfcSlab", "IfcSite", "IfcBuilding", "IfcProject") },
    { op: "delete", id: id(1, 2, 3, 7, 11, 13), cascade: true },
  );
}

const keys = (faults) => faults.map(({ rule, instance, flaw, target }) => `${rule} ${instance} ${flaw} ${target}`);
const without = (these, those) =>
  keys(these)
    .filter((key) => !keys(those).includes(key))
    .sort();
const difference = ({ before, after }) => ({ added: without(after, before), fixed: without(before, after) });

test.each([
  ["IFC2X3", ["GRP001", "IFC105", "PJS101", "PSE001", "SPS001"]],
  ["IFC4", ["GRP001", "IFC105", "PJS101", "PSE001", "SPS002"]],
])("in %s, a commit adds and fixes what two full checks differ in", (schema, rules) => {
  const seen = { added: new Set(), fixed: new Set() };
  const check = (transition) => {
    const trial = { ...transition, edges: changedEdges(transition) };
    for (const each of [...psetChecks, ...structureChecks]) {
      const delta = difference(each.around(trial));
      expect(delta).toEqual(difference(onBothSides(trial, each.everywhere)));
      for (const side of ["added", "fixed"]) for (const key of delta[side]) seen[side].add(key.split(" ")[0]);
    }
    return { added: [], fixed: [] };
  };
  const next = seeded(4);
  const random = (length) => Uint8Array.from({ length }, () => next() * 256);
  const context = { author: { user: "editor-a", application: "test" }, time: new Date(0), random, check };
  for (let run = 0; run < 30; run++) {
    const state = ModelState.open(readStep(stepFile(schema, MODEL)));
    for (let commit = 0; commit < 25; commit++) {
      try {
        state.apply(decide(state, { ops: [randomOp(next)] }, context).result);
      } catch (error) {
        if (!(error instanceof ProblemError)) throw error;
      }
    }
  }
  expect([...seen.added]).toEqual(expect.arrayContaining(rules));
  expect([...seen.fixed]).toEqual(expect.arrayContaining(rules));
});
