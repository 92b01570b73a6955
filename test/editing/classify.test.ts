import { describe, expect, test } from "vitest";
import { atOnce } from "#formats";
import { diffStates, traceFields } from "#model";
import * as m from "../support/models/small-model.ts";
import { problemOf, revertible } from "../support/reverting.ts";

const SYSTEM = "NL-SfB";
const PATH = ["classifications", SYSTEM];
const OUTER = { system: SYSTEM, code: "21.11", name: "Outer walls" };

const classify = (id: string, code: string | null, more = {}) => ({
  op: "classify",
  id,
  system: SYSTEM,
  code,
  ...more,
});

describe.each(m.SCHEMAS)("classify in %s", (schema) => {
  const old = schema === "IFC2X3";
  /** Walls A and B are 21.11, and nothing is 22.11 yet. */
  const open = () =>
    revertible(
      m.smallModel(schema, [
        `#200=IFCCLASSIFICATION('BNA','2005',$,'${SYSTEM}'${old ? "" : ",$,$,$"});`,
        `#201=IFCCLASSIFICATIONREFERENCE($,'21.11','Outer walls',#200${old ? "" : ",$,$"});`,
        `#202=IFCCLASSIFICATIONREFERENCE($,'22.11','Inner walls',#200${old ? "" : ",$,$"});`,
        `#204=IFCRELASSOCIATESCLASSIFICATION('${m.guid("outer")}',#5,$,$,(#45,#55),#201);`,
      ]),
    );
  const codes = ({ state }, key) => state.entity(key).classifications;
  const count = ({ state: { graph } }, type) => [...graph.idsOf(graph.schema.findClass(type))].length;
  const diff = ({ state }) => atOnce(diffStates(state.sibling([]), state));

  test("reuses the file's reference, changes one wall, and shows in the commit, the diff and blame until reverted", () => {
    const model = open();
    const { changes } = model.commit([classify(m.A, "22.11")]);
    expect(codes(model, m.A)).toEqual([{ system: SYSTEM, code: "22.11", name: "Inner walls" }]);
    expect(codes(model, m.B)).toEqual([OUTER]);
    expect(count(model, "IfcClassificationReference")).toBe(2);
    const elements = changes.filter(({ type }) => !type.startsWith("IfcRel"));
    expect(elements.map(({ key, fields }) => [key, fields[0]])).toMatchObject([
      [m.A, { path: PATH, before: "21.11", after: "22.11" }],
    ]);
    expect(diff(model).map(({ key }) => key)).toEqual([m.A]);
    expect(traceFields(model.state, 45, 1)).toContainEqual({ path: PATH, value: "22.11", revision: 2 });
    model.revert(2);
    expect(diff(model)).toEqual([]);
  });

  test("makes a system and a reference once for many elements, and null takes the code away", () => {
    const model = open();
    const given = { system: "Uniclass", code: "EF_25_10", name: "Walls" };
    const { findings } = model.commit([m.A, m.C].map((id) => ({ op: "classify", id, ...given })));
    expect(findings.added).toEqual([]);
    expect(codes(model, m.A)).toEqual([OUTER, given]);
    const made = ["IfcClassification", "IfcClassificationReference", "IfcRelAssociatesClassification"];
    expect(made.map((type) => count(model, type))).toEqual([2, 3, 2]);
    model.commit([m.A, m.C].map((id) => classify(id, null, { system: "Uniclass" })));
    expect([codes(model, m.A), codes(model, m.C)]).toEqual([[OUTER], []]);
    expect(made.map((type) => count(model, type))).toEqual([2, 2, 1]);
    model.revert(3);
    expect(codes(model, m.C)).toEqual([given]);
  });

  test("another name for a shared code is this element's alone", () => {
    const model = open();
    model.commit([classify(m.A, "21.11", { name: "Gables" })]);
    expect([codes(model, m.A), codes(model, m.B)]).toEqual([[{ ...OUTER, name: "Gables" }], [OUTER]]);
    model.revert(2);
    expect(codes(model, m.A)).toEqual([OUTER]);
  });

  test("the type's code shows where an element has none of its own", () => {
    const model = open();
    model.commit([classify(m.TYPE, "22.11"), classify(m.A, null)]);
    expect([m.A, m.B].map((key) => codes(model, key)[0].code)).toEqual(["22.11", "21.11"]);
    expect(problemOf(() => model.commit([classify(m.A, null)])).detail).toContain("has it from its type");
  });

  test("conflicts by system, and respects a lock", () => {
    const model = open();
    model.commit([classify(m.A, "22.11")], { user: "ana" });
    const stale = { user: "bo", base: 1 };
    expect(problemOf(() => model.commit([classify(m.A, "23.11")], stale))).toMatchObject({
      code: "conflict",
      conflicts: expect.arrayContaining([expect.objectContaining({ path: PATH, theirs: "22.11", yours: "23.11" })]),
    });
    model.commit([classify(m.A, "X", { system: "Other" }), classify(m.B, "22.11")], stale);
    model.commit([{ op: "lock", id: m.A }], { user: "ana" });
    expect(problemOf(() => model.commit([classify(m.A, null)], { user: "bo" })).code).toBe("locked");
    model.commit([classify(m.C, "22.11"), classify(m.B, null)], { user: "bo" });
    expect([m.A, m.B, m.C].map((key) => codes(model, key).length)).toEqual([2, 0, 1]);
  });

  test("refuses what cannot be classified, and a broken text", () => {
    const model = open();
    expect(problemOf(() => model.commit([classify("#6", "21.11")])).detail).toContain("cannot be classified");
    expect(problemOf(() => model.commit([classify(m.A, "a\0")])).detail).toContain("U+0000");
  });
});
