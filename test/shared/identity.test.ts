import { describe, expect, test } from "vitest";
import { atOnce } from "#formats";
import { isA, planPush, resolveKey } from "#model";
import { opened, pushInto } from "../support/merging.ts";
import { globalIdFor, rewritten } from "../support/models/reidentified.ts";
import { houseHistory, loadModel, STEP_MODELS } from "../support/shared.ts";

/** Elements that lie in one another, and differ in nothing but their Tags. */
const ALIKE_WITHOUT_TAGS = {
  "structure/schependomlaan-tekla20-ifc2x3.ifczip": 16,
  "text/japanese-sjis-vectorworks2013-ifc2x3.ifc": 2,
};

describe.each(STEP_MODELS)("%s with every GlobalId replaced", (name) => {
  test.each(["with", "without"])(
    "%s Tags, each element that can be told apart is matched, and no object wrongly",
    async (tags) => {
      const bytes = await loadModel(name);
      const withoutTags = tags === "without";
      const base = opened(withoutTags ? rewritten(bytes, { withoutTags }) : bytes);
      const file = opened(rewritten(bytes, { globalIds: true, withoutTags }));
      const { graph } = base;
      const { matches } = atOnce(planPush(base, file, graph, { match: true }));

      const sure = matches.filter(({ doubt }) => doubt === undefined);
      const count = (list, type) => list.filter(({ from }) => isA(graph, resolveKey(graph, from), type)).length;
      const all = (type) => [...graph.idsOf(base.schema.findClass(type))].length;
      const wrong = sure.filter(({ from, to }) => globalIdFor(resolveKey(graph, from)) !== to);
      const [elements, matched] = [all("IfcElement"), count(sure, "IfcElement")];
      const objects = all("IfcObjectDefinition") - Math.min(1, all("IfcProject"));
      console.log(
        `${name} ${tags} Tags: ${matched} of ${elements} elements, ${sure.length} of ${objects} objects, ` +
          `${matches.length - sure.length} doubtful, ${wrong.length} wrong`,
      );
      expect(wrong).toEqual([]);
      expect(elements - matched).toBe(withoutTags ? (ALIKE_WITHOUT_TAGS[name] ?? 0) : 0);
      expect(count(matches, "IfcElement")).toBe(elements);
    },
  );
});

test.each([false, true])(
  "between real revisions, no object is matched wrongly (without Tags: %s)",
  async (withoutTags) => {
    const house = [...houseHistory().values()];
    const series = [house, [house[0], house.at(-1)]];
    for (const name of ["boiler-revit", "walls-archicad"])
      series.push(await Promise.all([1, 2].map((number) => loadModel(`revisions/${name}-rev${number}.ifc`))));
    let [kept, matched] = [0, 0];
    for (const [earlier, later] of series.flatMap((files) => files.slice(1).map((file, at) => [files[at], file]))) {
      const base = opened(rewritten(earlier, { withoutTags }));
      const file = opened(rewritten(later, { globalIds: true, withoutTags }));
      const { graph, schema } = opened(later);
      const { matches } = atOnce(planPush(base, file, base.graph, { match: true }));
      const sure = matches.filter(({ doubt }) => doubt === undefined);
      expect(sure.filter(({ from, to }) => graph.keyOf(resolveKey(file.graph, to)) !== from)).toEqual([]);
      const objects = [...graph.idsOf(schema.findClass("IfcObjectDefinition"))];
      kept += objects.filter((id) => !isA(graph, id, "IfcProject") && base.entity(graph.keyOf(id))).length;
      matched += sure.length;
    }
    console.log(`Real revisions: ${matched} of ${kept} objects`);
    expect(matched).toBeGreaterThanOrEqual(0.99 * kept);
  },
);

test.each(["architecture/duplex-revit2011-ifc2x3.ifc.gz", "mep/floor-heating-revit-ifc4.ifc.gz"])(
  "%s takes all its new GlobalIds, and nothing else changes",
  async (name) => {
    const bytes = await loadModel(name);
    const state = opened(bytes);
    const objects = [...state.graph.idsOf(state.schema.findClass("IfcObjectDefinition"))];
    const { changes } = pushInto(state, bytes, rewritten(bytes, { globalIds: true }), { match: true });
    expect(changes).toHaveLength(objects.length - 1);
    for (const { key, formerKey, fields } of changes) {
      expect(fields).toEqual([{ path: ["GlobalId"], before: formerKey, after: key }]);
      expect(globalIdFor(state.entity(formerKey).instance)).toBe(key);
    }
  },
);
