import { expect, test } from "vitest";
import { readStep, refsIn, sameValue } from "#formats";
import { ModelState } from "#model";
import { stepFile } from "../../../test/support/models/building.ts";
import { CHECKS } from "./checks/index.ts";
import { checkCommit } from "./index.ts";

const guid = (n) => `'${String(n).padStart(22, "0")}'`;
const wall = (n, { name = "$", history = "$", globalId = guid(n), place = "$", shape = "$" } = {}) =>
  `#${n}=IFCWALL(${globalId},${history},${name},$,$,${place},${shape},$,$);`;
const aggregate = (n, whole, parts, history = "$") =>
  `#${n}=IFCRELAGGREGATES(${guid(n)},${history},$,$,${whole},(${parts}));`;
const numberOf = (line) => Number(/\d+/.exec(line)[0]);

function touchOf(before, after, id) {
  const touch = { kind: "edited", attributes: new Set(), members: new Map() };
  if (!before.has(id)) return { ...touch, kind: "created" };
  if (!after.has(id)) return { ...touch, kind: "deleted" };
  if (before.keywordOf(id) !== after.keywordOf(id)) return { ...touch, kind: "replaced" };
  for (const [index, value] of after.args(id).entries()) {
    const old = before.attribute(id, index);
    if (sameValue(old, value)) continue;
    const [was, is] = [new Set(refsIn(old)), new Set(refsIn(value))];
    const without = (ids, others) => new Set([...ids].filter((member) => !others.has(member)));
    if (Array.isArray(old) && was.size > 0)
      touch.members.set(index, { added: without(is, was), removed: without(was, is) });
    else touch.attributes.add(index);
  }
  return touch;
}

/** Each edit is an instance's new line. The model is opened twice, so that any pair of states can be compared. */
function transition(lines, edits, origins = []) {
  const edited = new Set(edits.map(numberOf));
  const open = (data) => ModelState.open(readStep(stepFile("IFC4", data))).graph;
  const before = open(lines);
  const after = open([...lines.filter((line) => !edited.has(numberOf(line))), ...edits]);
  const touched = new Map([...edited].map((id) => [id, touchOf(before, after, id)]));
  return { before, after, touched, origins: new Map(origins) };
}

function delta(...args) {
  const { added, fixed } = checkCommit(transition(...args), CHECKS);
  return [
    ...added.map((found) => `+#${found.instance} ${found.rule}`),
    ...fixed.map((found) => `-#${found.instance} ${found.rule}`),
  ];
}

test("an old error does not block another edit of its instance", () => {
  expect(delta([wall(1, { history: "*" })], [wall(1, { history: "*", name: "'New'" })])).toEqual([]);
});

test("a different wrong value is new, and a right one fixes", () => {
  expect(delta([wall(1, { name: "1" })], [wall(1, { name: "2" })])).toEqual(["+#1 IfcRoot.Name", "-#1 IfcRoot.Name"]);
  expect(delta([wall(1, { name: "1" })], [wall(1)])).toEqual(["-#1 IfcRoot.Name"]);
});

test("a copy may keep the errors of its origin, and have no others", () => {
  const old = [wall(1, { name: "1", history: "#77" })];
  const copy = wall(2, { name: "1", history: "#77" });
  expect(delta(old, [copy], [[2, 1]])).toEqual([]);
  expect(delta(old, [copy])).toEqual(["+#2 IfcRoot.Name", "+#2 IfcRoot.OwnerHistory"]);
  expect(delta(old, [wall(2, { name: "1", history: "#78" })], [[2, 1]])).toEqual(["+#2 IfcRoot.OwnerHistory"]);
});

test("a wrong reference is not new because its target was copied", () => {
  const point = (n) => `#${n}=IFCCARTESIANPOINT((0.,0.));`;
  expect(delta([wall(1, { place: "#2" }), point(2)], [wall(1, { place: "#3" }), point(3)], [[3, 2]])).toEqual([]);
});

test("an over-full inverse may shrink, and not grow", () => {
  const old = [...[1, 2, 3].map((n) => wall(n)), ...[11, 12, 13].map((n) => aggregate(n, "#1", "#2"))];
  expect(delta(old, [aggregate(13, "#1", "#3")])).toEqual([]);
  expect(delta(old, [aggregate(14, "#3", "#2")])).toContain("+#2 IfcObjectDefinition.Decomposes");
});

test("a shared GlobalId may lose a holder, and not gain one", () => {
  const old = [wall(1), ...[2, 3, 4].map((n) => wall(n, { globalId: guid(9) }))];
  expect(delta(old, [wall(2)])).toEqual(["-#2 IfcRoot.UR1"]);
  expect(delta(old, [wall(1, { globalId: guid(9) })])).toEqual(["+#1 IfcRoot.UR1"]);
});

test("a new class breaks the referrers that need the old one", () => {
  const old = [wall(1), wall(2), aggregate(3, "#1", "#2")];
  expect(delta(old, [`#2=IFCPROPERTYSETTEMPLATE(${guid(2)},$,$,$,$,$,$);`])).toContain(
    "+#3 IfcRelAggregates.RelatedObjects",
  );
});

test("a lost reference breaks the inverse of what it led to", () => {
  const layers = [1, 2].map((n) => `#${n}=IFCMATERIALLAYER($,1.,$,$,$,$,$);`);
  expect(delta([...layers, "#3=IFCMATERIALLAYERSET((#1,#2),$,$);"], ["#3=IFCMATERIALLAYERSET((#1),$,$);"])).toEqual([
    "+#2 IfcMaterialLayer.ToMaterialLayerSet",
  ]);
});

test("a cycle is new when it is closed, and not when something is hung from it", () => {
  const open = [wall(1), wall(2), wall(3), aggregate(4, "#1", "#2")];
  const closing = aggregate(5, "#2", "#1");
  expect(delta(open, [closing])).toEqual(["+#1 IfcObjectDefinition.NoCycle", "+#2 IfcObjectDefinition.NoCycle"]);
  expect(delta([...open, closing], [aggregate(5, "#2", "#1,#3")])).toEqual([]);
});

test("what only IFC4's first release allowed may stay, and cannot be written", () => {
  const crs = (name, datum) => `#1=IFCPROJECTEDCRS(${name},$,'${datum}',$,$,$,$);`;
  expect(delta([crs("$", "a")], [crs("$", "b")])).toEqual([]);
  expect(checkCommit(transition([crs("'n'", "a")], [crs("$", "a")])).added).toMatchObject([{ severity: "error" }]);
});

/** Counts the values and edges that a graph hands out. */
function metered(graph, meter) {
  const size = (value) => (Array.isArray(value) ? value.flat(Infinity).length : 1);
  function* counted(items) {
    for (const item of items) {
      meter.reads++;
      yield item;
    }
  }
  return new Proxy(graph, {
    get(target, name) {
      if (typeof target[name] !== "function") return target[name];
      return (...args) => {
        const result = target[name](...args);
        if (["referrers", "ids", "idsOf"].includes(name)) return counted(result);
        meter.reads += size(result);
        return result;
      };
    },
  });
}

function readsOfAddingOnePart(parts) {
  const ids = Array.from({ length: parts }, (_, at) => 100 + at);
  const shared = { history: "#2", place: "#3" };
  const members = ids.map((id) => `#${id}`).join();
  const representation = (n) => `#${n}=IFCSHAPEREPRESENTATION(#6,$,$,(#5));`;
  const old = [
    wall(1),
    "#2=IFCOWNERHISTORY($,$,$,$,$,$,$,0);",
    "#3=IFCLOCALPLACEMENT($,#4);",
    "#4=IFCAXIS2PLACEMENT3D(#5,$,$);",
    "#5=IFCCARTESIANPOINT((0.,0.,0.));",
    "#6=IFCGEOMETRICREPRESENTATIONCONTEXT($,$,3,$,#4,$);",
    aggregate(7, "#1", members),
    `#8=IFCPROJECT(${guid(8)},$,'P',$,$,$,$,(#6),$);`,
    ...ids.flatMap((id) => [wall(id, shared), representation(id + parts)]),
  ];
  const added = [wall(10, { history: "#2", place: "#11" }), "#11=IFCLOCALPLACEMENT(#3,#4);", representation(12)];
  const { before, after, ...rest } = transition(old, [...added, aggregate(7, "#1", `${members},#10,#12`, "#2")]);
  const meter = { reads: 0 };
  const found = checkCommit({ ...rest, before: metered(before, meter), after: metered(after, meter) });
  expect(found.added).toContainEqual(expect.objectContaining({ rule: "IfcRelAggregates.RelatedObjects", instance: 7 }));
  return meter.reads;
}

test("a commit reads no more when its set, history, context and placement serve thousands", () => {
  expect(readsOfAddingOnePart(5000)).toBe(readsOfAddingOnePart(50));
});
