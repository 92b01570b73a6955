import { describe, expect, test } from "vitest";
import { readStep } from "#formats";
import { ModelState } from "#model";
import { findSchema } from "#schema";
import { ruleCheck } from "../../packages/validation/src/engine/rule-check.ts";
import { globalRules } from "../../packages/validation/src/where/global.ts";
import { whereRules } from "../../packages/validation/src/where/index.ts";
import { DOMAINS } from "../../packages/validation/src/where/type-domains.ts";
import { typeRules } from "../../packages/validation/src/where/types.ts";
import { globalCases } from "../support/cases/global-cases.ts";
import { CASE_FILES, drawCases, misjudged, SCHEMA_NAMES } from "../support/cases/rule-cases.ts";

const strictly = ruleCheck(whereRules, { strict: true });
const graphOf = (bytes) => ModelState.open(readStep(bytes)).graph;

/** The defined types that a value of this type can have. */
function definedIn(type) {
  if (type.kind === "defined") return [type, ...definedIn(type.underlying)];
  return (type.options ?? (type.of ? [type.of] : [])).flatMap(definedIn);
}

describe.each(SCHEMA_NAMES)("%s", (schemaName) => {
  const schema = findSchema(schemaName);
  const types = new Set(schema.classes.flatMap(({ attributes }) => attributes.flatMap(({ type }) => definedIn(type))));
  const labels = [...schema.classes, ...types].flatMap(({ name, rules }) => rules.map((label) => `${name}.${label}`));

  test.each(CASE_FILES.map((file) => [file.subject, file]))("the cases of %s", async (_, file) => {
    const { bytes, cases } = await drawCases(schemaName, [file]);
    const graph = graphOf(bytes);
    const faults = [strictly, typeRules].flatMap((check) => check.everywhere(graph));
    expect(misjudged(cases, faults)).toEqual([]);
  });

  test("every label has one implementation", () => {
    const implemented = [...whereRules(schema).map(({ id }) => id), ...DOMAINS.flatMap((domain) => domain.labels)];
    expect(labels.filter((label) => implemented.filter((id) => id === label).length !== 1)).toEqual([]);
  });

  test("every label has its cases", async () => {
    const covered = new Set((await drawCases(schemaName)).cases.map(({ rule }) => rule));
    expect(labels.filter((label) => !covered.has(label))).toEqual([]);
  });

  test.each(globalCases(schemaName))("the global rules on $name", ({ bytes, broken }) => {
    expect(
      globalRules
        .everywhere(graphOf(bytes))
        .map(({ rule }) => rule)
        .sort(),
    ).toEqual(broken);
  });

  test("every global rule has a case that breaks it", () => {
    const broken = new Set(globalCases(schemaName).flatMap((each) => each.broken));
    expect(broken).toEqual(new Set(schema.globalRules.map(({ name }) => name)));
  });
});
