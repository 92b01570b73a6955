import { expect, test } from "vitest";
import { readStep } from "#formats";
import { ModelState } from "../state.ts";

function graphOf(firstArguments) {
  const data = firstArguments.map((text, at) => `#${at + 1}=IFCWALL(${text},$);`).join("\n");
  const file = `ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;${data}ENDSEC;END-ISO-10303-21;`;
  return ModelState.open(readStep(Buffer.from(file))).graph;
}

test("a GlobalId is found however it is spelled, and its holders come in file order", () => {
  const graph = graphOf(["'ab'", " 'ab'", "$", "'\\X\\61b'", "'a''b'", "'ab' ", "''", "'墙'", "'a\nb'"]);
  const found = ["ab", "ab", "a'b", "", "墙", "a"].map((globalId) => graph.withGlobalId(globalId));
  expect(found).toEqual([[1, 2, 4, 6, 9], [1, 2, 4, 6, 9], [5], [7], [8], []]);
});

test.each([0, 1, 40_000])("each of %i GlobalIds has its own holder", (count) => {
  const globalIds = Array.from({ length: count }, (_, at) => String(at).padStart(22, "0"));
  const graph = graphOf(globalIds.map((globalId) => `'${globalId}'`));
  expect(globalIds.filter((globalId, at) => `${graph.withGlobalId(globalId)}` !== `${at + 1}`)).toEqual([]);
  expect(graph.withGlobalId("1".repeat(22))).toEqual([]);
});
