import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { expect, test } from "vitest";
import { atOnce, readStep, writeBcf } from "#formats";
import { ModelState } from "#model";
import { checkFile, toTopics } from "#validation";
import { readBcf } from "../support/bcf.ts";
import { loadModel, SHARED } from "../support/shared.ts";
import { xsdErrors } from "../support/xsd.ts";

test.each(["architecture/institute-archicad11-ifc2x3.ifczip", "structure/schependomlaan-tekla20-ifc2x3.ifczip"])(
  "the BCF of %s is valid, and selects products of the model",
  async (name) => {
    const state = ModelState.open(readStep(await loadModel(name)));
    const { graph } = state;
    const [point] = graph.idsOf(graph.schema.findClass("IfcExtrudedAreaSolid"));
    const odd = {
      severity: "note",
      kind: "ids",
      rule: '<"&\0',
      instance: point,
      globalId: null,
      message: "]]>\ud800",
    } as const;
    const report = atOnce(toTopics(graph, [...checkFile(state), odd]));
    const { files, topics } = await readBcf(
      await buffer(writeBcf({ ...report, fileName: name, author: "a", time: new Date() })),
    );

    for (const [ending, xsd] of [
      ["bcf.version", "version"],
      ["markup.bcf", "markup"],
      [".bcfv", "visinfo"],
    ]) {
      const documents = [...files].filter(([file]) => file.endsWith(ending)).map(([, xml]) => xml);
      expect(documents).not.toEqual([]);
      expect(await xsdErrors(documents, join(SHARED, `data/schemas/bcf/2.1/${xsd}.xsd`))).toEqual([]);
    }
    const selected = topics.flatMap((topic) => topic.selected);
    expect(selected).not.toEqual([]);
    expect(selected.filter((globalId) => !graph.classOf(graph.withGlobalId(globalId)[0])?.isA("IfcProduct"))).toEqual(
      [],
    );
  },
);
