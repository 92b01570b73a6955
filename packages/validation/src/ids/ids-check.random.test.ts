import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readStep } from "#formats";
import { decide, ModelState } from "#model";
import { ProblemError } from "#protocol";
import { NOW, seeded } from "../../../../test/support/editor.ts";
import { entity, facet, idsText, specification } from "../../../../test/support/models/ids-text.ts";
import { opMakers } from "../../../../test/support/random-ops.ts";
import { seeds } from "../../../../test/support/runner/seeds.ts";
import { changedEdges } from "../changed-edges.ts";
import { idsCheck, parseIds } from "./index.ts";

const guid = (n) => String(n).padStart(22, "0");
const ADDITIONS = `#9001=IFCCLASSIFICATION($,$,$,'A',$,$,$);
#9002=IFCCLASSIFICATIONREFERENCE($,'A',$,#9001,$,$);
#9003=IFCCLASSIFICATIONREFERENCE($,'B',$,#9002,$,$);
#9004=IFCRELASSOCIATESCLASSIFICATION('${guid(4)}',$,$,$,(#47,#135),#9003);
#9005=IFCEXTERNALREFERENCERELATIONSHIP($,$,#9002,(#48));
#9006=IFCPROPERTYSINGLEVALUE('Depth',$,IFCLENGTHMEASURE(2.),#9007);
#9007=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#9008=IFCPROPERTYSET('${guid(8)}',$,'A',$,(#9006));
#9009=IFCMATERIALPROPERTIES('A',$,(#9006),#126);
#9010=IFCDOORPANELPROPERTIES('${guid(10)}',$,'A',$,0.04,.SWINGING.,$,.LEFT.,$);
#9011=IFCRELDEFINESBYPROPERTIES('${guid(11)}',$,$,$,(#135),#9010);
`;
const MODEL = readFileSync("examples/building.ifc", "utf8")
  .replace(/(#47=IFCWALLTYPE\([^,]*,#5,[^,]*,\$,\$,)\$/, "$1(#9008)")
  .replace(/ENDSEC;\s*END-ISO/, (end) => ADDITIONS + end);

const BUILT = entity({ enumeration: ["IFCWALL", "IFCDOOR", "IFCMEMBER", "IFCBUILDINGELEMENTPROXY", "IFCMATERIAL"] });
const partOf = (whole, attributes = "") => `<partOf ${attributes}>${whole}</partOf>`;
const FACETS = [
  entity("IFCWALL", { predefinedType: "SOLIDWALL" }),
  facet("attribute", { name: "Name", value: "plain" }),
  facet("attribute", { name: "OverallWidth", value: { minInclusive: 1 } }),
  facet("property", { propertySet: { pattern: "Pset_.*" }, baseName: "FireRating", value: "REI 90" }),
  facet("property", { propertySet: "A", baseName: { pattern: ".*Depth" }, value: "2" }),
  facet("property", { propertySet: "Qto_WallBaseQuantities", baseName: "Length", value: { minInclusive: 9 } }),
  facet("material", { value: "Brick" }),
  facet("classification", { value: "A", system: "A" }),
  partOf(entity("IFCBUILDING", { predefinedType: "A" })),
  partOf(entity("IFCWALL", { predefinedType: "SOLIDWALL" }), 'relation="IFCRELVOIDSELEMENT IFCRELFILLSELEMENT"'),
  partOf(entity("IFCGROUP"), 'relation="IFCRELASSIGNSTOGROUP"'),
];
const SPECIFICATIONS = FACETS.flatMap((each) => [
  specification(BUILT, each),
  specification(each, "", "required"),
  specification(each, "", "prohibited"),
]);
const check = idsCheck(parseIds(Buffer.from(idsText(...SPECIFICATIONS)), "f"));

function open(seed, inspect) {
  const state = ModelState.open(readStep(Buffer.from(MODEL)));
  const next = seeded(seed);
  const context = {
    author: { user: "editor-a", application: "tests" },
    time: NOW,
    random: (count) => Uint8Array.from({ length: count }, () => next() * 256),
    check(transition) {
      const { before, after, touched, origins } = transition;
      inspect({ before, after, touched, origins, edges: changedEdges(transition) });
      return { added: [], fixed: [] };
    },
  };
  return { state, next, commit: (ops) => state.apply(decide(state, { ops: [ops].flat() }, context).result) };
}

/** Edits far from the elements that they affect. */
function distantMakers({ graph, schema }, pick) {
  const some = (type) => `#${pick([...graph.idsOf(schema.findClass(type))])}`;
  const set = (type, attribute, value) => () => ({
    op: "set",
    id: some(type),
    attribute,
    value: value(),
    shared: true,
  });
  const text = () => pick(["A", "B", "Depth", "Brick"]);
  const ref = (type) => () => ({ ref: some(type) });
  return [
    ...["IfcClassification", "IfcMaterial", "IfcPropertySet", "IfcDoorPanelProperties", "IfcMaterialProperties"].map(
      (type) => set(type, "Name", text),
    ),
    set("IfcClassificationReference", "Identification", text),
    set("IfcClassificationReference", "ReferencedSource", ref("IfcClassificationReference")),
    set("IfcBuilding", "ObjectType", text),
    set("IfcWallType", "PredefinedType", () => pick(["SOLIDWALL", "NOTDEFINED"])),
    set("IfcDoorPanelProperties", "PanelDepth", () => pick([2, 3])),
    set("IfcMaterialLayer", "Material", ref("IfcMaterial")),
    set("IfcRelDefinesByType", "RelatingType", ref("IfcTypeObject")),
    set("IfcRelAggregates", "RelatingObject", ref("IfcSpatialElement")),
    set("IfcUnitAssignment", "Units", () => [{ ref: pick(["#13", "#14", "#9007"]) }]),
    () => ({
      op: "set",
      id: pick(["#13", "#9007"]),
      attribute: "Prefix",
      value: pick([null, "MILLI", "KILO"]),
      shared: true,
    }),
    () => ({ op: "set", id: "#9006", attribute: "Name", value: text(), shared: true }),
    () => ({
      op: pick(["add", "remove"]),
      id: "#9004",
      attribute: "RelatedObjects",
      values: [{ ref: some("IfcWallType") }],
    }),
    () => ({ op: "delete", id: some(pick(["IfcRelationship", "IfcTypeObject", "IfcPropertySet"])), cascade: true }),
  ];
}

const spell = (faults) => faults.map((fault) => JSON.stringify(fault));

test.each(seeds(1, 3))(
  "after random commits the incremental faults are those from scratch, seed %i",
  { timeout: 60_000 },
  (seed) => {
    let delta = { before: [], after: [] };
    const { state, next, commit } = open(seed, (trial) => {
      delta = check.around(trial);
    });
    const pick = (items) => items[Math.floor(next() * items.length)];
    const makers = [...Object.values(opMakers(state, seed)), ...distantMakers(state, pick)];
    const standing = new Set(spell(check.everywhere(state.graph)));
    let changes = 0;
    for (const make of [...makers, ...makers]
      .map((each) => ({ each, order: next() }))
      .sort((a, b) => a.order - b.order)) {
      delta = { before: [], after: [] };
      try {
        commit(make.each());
      } catch (error) {
        if (error instanceof ProblemError) continue;
        throw error;
      }
      for (const fault of spell(delta.before)) expect(standing.delete(fault), fault).toBe(true);
      for (const fault of spell(delta.after)) standing.add(fault);
      if (spell(delta.before).join() !== spell(delta.after).join()) changes++;
      expect([...standing].sort()).toEqual(spell(check.everywhere(state.graph)).sort());
    }
    expect(changes).toBeGreaterThan(25);
  },
);

test.each([
  [{ op: "set", id: "#26", attribute: "Description", value: "A storey" }, []],
  [{ op: "set", id: "#54", attribute: "Name", value: "Unasked", shared: true }, []],
  [{ op: "set", id: "#135", attribute: "Name", value: "A door" }, [135]],
])("a commit looks only at what it can affect, and scans no class: %j", (op, instances) => {
  let faults = [];
  const withoutScans = (graph) =>
    new Proxy(graph, {
      get(target, key) {
        if (key === "ids") throw new Error("scanned everything");
        if (key !== "idsOf") return target[key].bind?.(target) ?? target[key];
        return (ifcClass) =>
          ifcClass.name === "IfcProject" ? target.idsOf(ifcClass) : expect.unreachable(ifcClass.name);
      },
    });
  open(1, (trial) => {
    faults = check.around({ ...trial, before: withoutScans(trial.before), after: withoutScans(trial.after) }).after;
  }).commit(op);
  const looked = [...new Set(faults.map(({ instance }) => instance))];
  expect(looked).toEqual(instances);
});
