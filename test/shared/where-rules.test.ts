import { describe, expect, test } from "vitest";
import { globalCases } from "../support/cases/global-cases.ts";
import { CASE_FILES, drawCases, misjudged, SCHEMA_NAMES } from "../support/cases/rule-cases.ts";
import { ifcFindings } from "../support/shared.ts";

describe.each(SCHEMA_NAMES)("%s", (schemaName) => {
  test.each(CASE_FILES.map((file) => [file.subject, file]))(
    "IfcOpenShell confirms the cases of %s",
    async (_, file) => {
      const { bytes, cases } = await drawCases(schemaName, [file], { onlyConfirmed: true });
      const findings = cases.length > 0 ? await ifcFindings(bytes) : [];
      expect(misjudged(cases, findings)).toEqual([]);
    },
  );

  test.each(globalCases(schemaName))("IfcOpenShell confirms the global rules on $name", async ({ bytes, broken }) => {
    const findings = (await ifcFindings(bytes)).filter(({ kind }) => kind === "global_rule");
    expect(findings.map(({ rule }) => rule).sort()).toEqual(broken);
  });
});
