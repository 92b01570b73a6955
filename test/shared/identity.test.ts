import { describe, expect, test } from "vitest";
import { atOnce } from "#formats";
import { isA, planPush, resolveKey } from "#model";
import { opened } from "../support/merging.ts";
import { globalIdFor, rewritten } from "../support/reidentified.ts";
import { loadModel, STEP_MODELS } from "../support/shared.ts";

describe.each(STEP_MODELS)("%s with every GlobalId replaced", (name) => {
  test.each(["with", "without"])("%s Tags, 99 in 100 elements are matched and no object wrongly", async (tags) => {
    const { bytes } = await loadModel(name);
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
    const objects = all("IfcObjectDefinition") - all("IfcProject");
    console.log(
      `${name} ${tags} Tags: ${matched} of ${elements} elements, ${sure.length} of ${objects} objects, ` +
        `${matches.length - sure.length} doubtful, ${wrong.length} wrong`,
    );
    expect(wrong).toEqual([]);
    expect(matched).toBeGreaterThanOrEqual(0.99 * elements);
    expect(count(matches, "IfcElement")).toBe(elements);
  });
});
