import { describe, expect, test } from "vitest";
import { readStep } from "#formats";
import { ModelState } from "#model";
import { findSchema } from "#schema";
import { ruleCheck } from "../packages/validation/src/engine/rule-check.ts";
import { whereRules } from "../packages/validation/src/where/index.ts";
import { CASE_FILES, drawCases, misjudged, SCHEMA_NAMES } from "./support/rule-cases.ts";

const strictly = ruleCheck(whereRules, { strict: true });

describe.each(SCHEMA_NAMES)("%s", (schemaName) => {
  const schema = findSchema(schemaName);
  const labels = schema.classes.flatMap(({ name, rules }) => rules.map((label) => `${name}.${label}`));

  test.each(CASE_FILES.map((file) => [file.subject, file]))("the cases of %s", async (_, file) => {
    const { bytes, cases } = await drawCases(schemaName, [file]);
    const faults = strictly.everywhere(ModelState.open(readStep(bytes)).graph);
    expect(misjudged(cases, faults)).toEqual([]);
  });

  test("every label has one implementation", () => {
    const implemented = whereRules(schema).map(({ id }) => id);
    expect(labels.filter((label) => implemented.filter((id) => id === label).length !== 1)).toEqual([]);
  });

  test("every label has its cases", async () => {
    const covered = new Set((await drawCases(schemaName)).cases.map(({ rule }) => rule));
    expect(labels.filter((label) => !covered.has(label))).toEqual([]);
  });
});
