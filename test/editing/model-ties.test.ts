import { describe, expect, test } from "vitest";
import { atOnce } from "#formats";
import { changesOf, diffStates, traceFields } from "#model";
import * as m from "../support/models/small-model.ts";
import { problemOf, revertible } from "../support/reverting.ts";

const [OUTER, INNER, ROOF, DRAWN, TASK] = ["outer", "inner", "roof", "drawn", "task"].map(m.guid);
const CODE = ["classifications", "NL-SfB"];

/** Walls A and B are 21.11 and have a drawing, C is 22.11, and the proxy is 27.10. */
function classified(schema) {
  const old = schema === "IFC2X3";
  const reference = (id, code, name) =>
    `#${id}=IFCCLASSIFICATIONREFERENCE($,'${code}','${name}',#200${old ? "" : ",$,$"});`;
  const classify = (id, key, members, to) =>
    `#${id}=IFCRELASSOCIATESCLASSIFICATION('${key}',#5,$,$,(${members}),#${to});`;
  return m.smallModel(schema, [
    `#200=IFCCLASSIFICATION('BNA','2005',$,'NL-SfB'${old ? "" : ",$,$,$"});`,
    reference(201, "21.11", "Outer walls"),
    reference(202, "22.11", "Inner walls"),
    reference(203, "27.10", "Roofs"),
    classify(204, OUTER, "#45,#55", 201),
    classify(205, INNER, "#65", 202),
    classify(206, ROOF, "#99", 203),
    `#210=IFCDOCUMENTREFERENCE('a.pdf',$,'Detail'${old ? "" : ",$,$"});`,
    `#211=IFCRELASSOCIATESDOCUMENT('${DRAWN}',#5,$,$,(#45,#55),#210);`,
  ]);
}

const members = (op, id, key) => ({ op, id, attribute: "RelatedObjects", values: [{ ref: key }] });
const recode = (key, from, to) => [members("add", to, key), members("remove", from, key)];
const setShared = (id, attribute, value) => ({ op: "set", id, attribute, value, shared: true });
const fieldsOf = ({ changes }, key) => changes.find((change) => change.key === key)?.fields;
const relate = (type, attributes) => ({ op: "create", type, attributes });

describe.each(m.SCHEMAS)("ties in %s", (schema) => {
  const open = () => revertible(classified(schema));
  const diff = ({ state }) => atOnce(diffStates(state.sibling([]), state));
  const blame = ({ state }, key, path) =>
    traceFields(state, state.entity(key).instance, 1).find((field) => String(field.path) === String(path));
  const codeAttribute = schema === "IFC2X3" ? "ItemReference" : "Identification";

  test("another code shows on that wall alone, in the commit, the diff and blame, and is reverted", () => {
    const model = open();
    const commit = model.commit(recode(m.A, OUTER, INNER));
    expect(fieldsOf(commit, m.A)).toEqual([
      { path: CODE, before: "21.11", after: "22.11", via: INNER },
      { path: [...CODE, "Name"], before: "Outer walls", after: "Inner walls", via: INNER },
    ]);
    expect([m.B, m.C].map((key) => fieldsOf(commit, key))).toEqual([undefined, undefined]);
    expect(diff(model).map(({ key, summary }) => [key, summary[0]])).toEqual([
      [m.A, 'classification NL-SfB changed from "21.11" to "22.11"'],
    ]);
    expect(blame(model, m.A, CODE)).toMatchObject({ value: "22.11", revision: 2 });
    expect(blame(model, m.B, CODE)).toMatchObject({ value: "21.11", revision: 1 });

    const undone = { changes: changesOf(model.revert(2)) };
    expect(fieldsOf(undone, m.A)[0]).toMatchObject({ path: CODE, before: "22.11", after: "21.11" });
    expect(diff(model)).toEqual([]);
  });

  test("an edit of the reference shows on all that have it, and is reverted", () => {
    const model = open();
    const commit = model.commit(setShared("#201", codeAttribute, "21.12"));
    for (const key of [m.A, m.B])
      expect(fieldsOf(commit, key)).toEqual([{ path: CODE, before: "21.11", after: "21.12", via: OUTER }]);
    expect(diff(model).map(({ key }) => key)).toEqual([m.A, m.B]);
    expect(fieldsOf(model.commit(setShared("#200", "Edition", "2019")), m.C)).toEqual([
      { path: [...CODE, "ReferencedSource", "Edition"], before: "2005", after: "2019", via: INNER },
    ]);
    model.revert(2);
    model.revert(3);
    expect(diff(model)).toEqual([]);
  });

  test("a type's code shows on the occurrences that have none of their own in that system", () => {
    const model = open();
    model.commit(members("remove", OUTER, m.B));
    expect(blame(model, m.B, CODE)).toMatchObject({ value: null, revision: 2 });
    const commit = model.commit(members("add", INNER, m.TYPE));
    expect(fieldsOf(commit, m.B)).toEqual([{ path: CODE, before: null, after: "22.11", via: INNER }]);
    expect(fieldsOf(commit, m.A)).toBeUndefined();
    const untyped = model.commit({ op: "assign", id: m.B, definedBy: null });
    expect(fieldsOf(untyped, m.B)).toContainEqual({ path: CODE, before: "22.11", after: null, via: INNER });
  });

  test("two codes for one wall conflict on the wall, in a commit and in a revert", () => {
    const model = open();
    model.commit(recode(m.A, OUTER, INNER));
    const { conflicts } = model.refusal(recode(m.A, OUTER, ROOF), { user: "bo", base: 1 });
    expect(conflicts[0]).toMatchObject({ key: m.A, path: CODE, theirs: "22.11", user: "editor-a" });
    model.commit(members("add", ROOF, m.LONE), { user: "bo", base: 1 });

    model.commit(recode(m.A, INNER, ROOF), { user: "bo" });
    expect(problemOf(() => model.revert(2)).conflicts).toMatchObject([
      { key: m.A, path: CODE, theirs: "27.10", yours: "21.11", user: "bo" },
    ]);
  });

  test("a lock guards a wall's code, and leaves that of others free", () => {
    const model = open();
    model.commit({ op: "lock", id: m.A });
    for (const ops of [recode(m.A, OUTER, INNER), setShared("#201", codeAttribute, "9")])
      expect(model.refusal(ops, { user: "bo" }).code).toBe("locked");
    expect(fieldsOf(model.commit(recode(m.B, OUTER, INNER), { user: "bo" }), m.B)[0].after).toBe("22.11");
  });

  test("documents come, go and change on the element, and those edits merge", () => {
    const model = open();
    const RelatingDocument = { type: "IfcDocumentReference", attributes: { Name: "b.pdf" } };
    const added = model.commit(
      relate("IfcRelAssociatesDocument", { RelatedObjects: [{ ref: m.A }], RelatingDocument }),
    );
    expect(fieldsOf(added, m.A)).toMatchObject([{ path: ["documents"], added: ["b.pdf"], removed: [] }]);
    const edited = model.commit(setShared("#210", "Location", "a2.pdf"), { user: "bo", base: 1 });
    expect(fieldsOf(edited, m.A)).toEqual([
      { path: ["documents", "Detail", "Location"], before: "a.pdf", after: "a2.pdf", via: DRAWN },
    ]);
    expect(model.refusal(setShared("#210", "Location", "a3.pdf"), { base: 2 }).conflicts[0].key).toBe(m.A);
    model.commit(members("remove", DRAWN, m.B));
    expect(diff(model).map(({ key, summary }) => [key, summary])).toEqual([
      [m.A, ['documents gained "b.pdf"', 'documents.Detail.Location changed from "a.pdf" to "a2.pdf"']],
      [m.B, ['documents lost "Detail"']],
    ]);
    expect(blame(model, m.A, ["documents"])).toMatchObject({ value: ["Detail", "b.pdf"], revision: 3 });
  });

  test("another host shows on the opening and on its door, and so does the loss of it", () => {
    const model = open();
    const via = m.guid("rel102");
    const commit = model.commit({ op: "set", id: via, attribute: "RelatingBuildingElement", value: { ref: m.C } });
    for (const key of [m.OPENING, m.DOOR])
      expect(fieldsOf(commit, key)).toEqual([{ path: ["host"], before: m.LONE, after: m.C, via }]);
    expect(diff(model).find(({ key }) => key === m.DOOR).summary).toEqual(['host changed from "Lone" to "C"']);
    expect(fieldsOf(model.commit({ op: "delete", id: m.C }), m.DOOR)).toEqual(
      expect.arrayContaining([
        { path: ["host"], before: m.C, after: null, via },
        { path: ["opening"], before: m.OPENING, after: null, via: m.guid("rel103") },
      ]),
    );
    model.revert(3);
    expect(blame(model, m.DOOR, ["host"])).toMatchObject({ value: m.C, revision: 4 });
  });

  test("a whole, a task and a second storey show on the element", () => {
    const model = open();
    const task = schema === "IFC2X3" ? { TaskId: "1" } : {};
    const commit = model.commit([
      { op: "create", type: "IfcTask", globalId: TASK, attributes: { Name: "Build", IsMilestone: false, ...task } },
      relate("IfcRelAssignsToProcess", { RelatedObjects: [{ ref: m.C }], RelatingProcess: { ref: TASK } }),
      relate("IfcRelReferencedInSpatialStructure", {
        RelatedElements: [{ ref: m.C }],
        RelatingStructure: { ref: m.UPPER },
      }),
      relate("IfcRelAggregates", { RelatedObjects: [{ ref: m.C }], RelatingObject: { ref: m.PROXY } }),
    ]);
    expect(fieldsOf(commit, m.C)).toMatchObject([
      { path: ["partOf"], before: null, after: m.PROXY },
      { path: ["assignedTo"], added: [TASK] },
      { path: ["referencedIn"], added: [m.UPPER] },
    ]);
  });
});
