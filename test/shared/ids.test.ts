import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { readStep } from "#formats";
import { ModelState } from "#model";
import { ProblemError } from "#protocol";
import { idsCheck, parseIds } from "../../packages/validation/src/ids/index.ts";
import { SHARED } from "../support/shared.ts";

const scratch = mkdtempSync(join(tmpdir(), "ifcsync-ids-"));
afterAll(() => rmSync(scratch, { recursive: true }));
execFileSync("tar", ["xzf", join(SHARED, "data/conformance/ids-1.0-testcases.tar.gz"), "-C", scratch]);
const cases = readdirSync(scratch, { recursive: true, encoding: "utf8" }).filter((path) => path.endsWith(".ids"));

function verdictOn(path) {
  const { graph } = ModelState.open(readStep(readFileSync(join(scratch, path.replace(/ids$/, "ifc")))));
  try {
    const faults = idsCheck(parseIds(readFileSync(join(scratch, path)), "case")).everywhere(graph);
    return faults.length ? `fail: ${faults[0].message}` : "pass";
  } catch (error) {
    if (error instanceof ProblemError) return `invalid: ${error.message}`;
    throw error;
  }
}

test("the cases are there", () => expect(cases).toHaveLength(314));

test.each(cases)("%s", (path) => {
  const [expected] = basename(path).split("-");
  expect(verdictOn(path)).toMatch(new RegExp(expected === "invalid" ? "^(invalid|fail)" : `^${expected}`));
});
