import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { readStep } from "#formats";
import { ModelState } from "#model";
import { psetChecks } from "../../packages/validation/src/psets/index.ts";
import { structureChecks } from "../../packages/validation/src/structure/index.ts";
import { SHARED } from "../support/shared.ts";

const scratch = mkdtempSync(join(tmpdir(), "ifcsync-gherkin-"));
afterAll(() => rmSync(scratch, { recursive: true }));
const archive = join(SHARED, "data/conformance/bsi-gherkin-rule-files.tar.gz");
execFileSync("tar", ["xzf", archive, "-C", scratch]);

/** POR000 is left out: it only notes that a model has ports, and no file can fail it. */
const RULES = [
  ...["PSE001", "PSE002", "QTY001", "GRP001", "IFC105", "OJP001", "OJT001", "PJS002", "PJS003", "PJS101"],
  ...[1, 2, 3, 4, 5, 6, 7, 8].map((number) => `SPS00${number}`),
];

describe.each(RULES)("%s", (rule) => {
  const folder = join(scratch, "bsi-gherkin-rule-files", rule.toLowerCase());

  test.each(readdirSync(folder).filter((name) => name.endsWith(".ifc")))("%s", (name) => {
    const { graph } = ModelState.open(readStep(readFileSync(join(folder, name))));
    const faults = [...psetChecks, ...structureChecks].flatMap((check) => check.everywhere(graph));
    const found = faults.filter((fault) => fault.rule === rule);
    const some = found.slice(0, 3).map(({ instance, message }) => `#${instance} ${message}`);
    expect(found.length > 0, some.join("\n")).toBe(name.startsWith("fail-"));
  });
});
