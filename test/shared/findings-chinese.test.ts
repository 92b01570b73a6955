import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { readStep } from "#formats";
import { ModelState } from "#model";
import { checkFile, checkModel } from "#validation";
import { idsCheck, parseIds } from "../../packages/validation/src/ids/index.ts";
import { loadModel, SHARED, STEP_MODELS } from "../support/shared.ts";
import { mistranslated } from "../support/translation.ts";

test.each(STEP_MODELS)("the findings of %s read in Chinese", async (name) => {
  const findings = checkFile(ModelState.open(readStep(await loadModel(name))));
  const wordings = new Map(findings.map(({ message }) => [message.replace(/\d+/g, ""), message]));
  expect(mistranslated(wordings.values())).toEqual([]);
});

test("the findings and refusals of the IDS test cases read in Chinese", () => {
  const folder = mkdtempSync(join(tmpdir(), "ifcsync-ids-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  execFileSync("tar", ["xzf", join(SHARED, "data/conformance/ids-1.0-testcases.tar.gz"), "-C", folder]);
  const cases = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((path) => path.endsWith(".ids"));
  const messages = cases.flatMap((path) => {
    const { graph } = ModelState.open(readStep(readFileSync(join(folder, path.replace(/ids$/, "ifc")))));
    try {
      const check = idsCheck(parseIds(readFileSync(join(folder, path)), "Case"));
      return checkModel(graph, [check]).map(({ message }) => message);
    } catch (error) {
      return [error.message];
    }
  });
  expect(messages.length).toBeGreaterThan(100);
  expect(mistranslated(messages)).toEqual([]);
});
