import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { parseValue, readStep, unpack } from "#formats";
import { ModelState } from "#model";
import { checkFile } from "#validation";
import { ifcFindings, modelFile, SHARED, STEP_MODELS } from "../support/shared.ts";

const scratch = mkdtempSync(join(tmpdir(), "ifcsync-fixtures-"));
afterAll(() => rmSync(scratch, { recursive: true }));
execFileSync("tar", ["xzf", join(SHARED, "data/conformance/ifcopenshell-rule-fixtures.tar.gz"), "-C", scratch]);

const filesIn = (folder, pattern) => readdirSync(folder, { recursive: true }).filter((path) => pattern.test(path));
const fixtures = filesIn(scratch, /validate\/.*\.ifc$/);
const ruleFixtures = filesIn(scratch, /\/rules\/.*\.ifc$/);

async function findingsOf(path) {
  const bytes = await unpack(readFileSync(path), { maxBytes: 2 ** 30 });
  return checkFile(ModelState.open(readStep(bytes)));
}

test("the fixtures and the models are there", () => {
  expect(fixtures).toHaveLength(27);
  expect(ruleFixtures).toHaveLength(134);
  expect(STEP_MODELS.length).toBeGreaterThanOrEqual(33);
});

// A fixture's verdict holds only for the kind of check that its folder is about.
test.each([...fixtures, ...ruleFixtures])("%s", async (path) => {
  const errors = (await findingsOf(join(scratch, path))).filter(
    ({ severity, kind }) => severity === "error" && (kind === "rule") === ruleFixtures.includes(path),
  );
  expect(errors.length > 0, JSON.stringify(errors)).toBe(basename(path).startsWith("fail-"));
});

/** What docs/reference/rules.md lists as checked here and not by IfcOpenShell. */
const STRICTER = /twice, and may have it once|shortened to at most|it shares |has \$\$, /;

/** What docs/reference/rules.md lists as reported by IfcOpenShell against the schema's text, with the number of instances. */
const NOT_BROKEN = {
  "schedule/mad-scientist-blenderbim-ifc4.ifc.gz": { "IfcRelConnectsElements.NoSelfReference": 3 },
  "structure/analysis-etabs17-ifc4.ifc.gz": {
    "IfcStructuralLinearAction.ConstPredefinedType": 480,
    "IfcStructuralPlanarAction.ConstPredefinedType": 463,
  },
  "structure/rebar-allplan2014-ifc2x3.ifc": { "IfcCurveStyle.WR11": 6 },
};

/** For each rule, the number of instances that only the first findings name. */
function onlyIn(findings, others) {
  const pairsOf = (list) => new Set(list.map(({ rule, instance }) => `${rule} ${instance}`));
  const shared = pairsOf(others);
  const rules = [...pairsOf(findings)].filter((pair) => !shared.has(pair)).map((pair) => pair.split(" ")[0]);
  return Object.fromEntries([...new Set(rules)].map((rule) => [rule, rules.filter((each) => each === rule).length]));
}

function missedBy(ours, theirs) {
  const place = ({ instance, rule }) => `${instance} ${rule?.split(".").at(-1)}`;
  const places = new Set(ours.map(place));
  const instances = new Set(ours.map((finding) => finding.instance));
  // For a broken UNIQUE rule, GlobalId or header, IfcOpenShell repeats the attribute of the finding before.
  const lacksAttribute = ({ rule, message }) => rule === null || /^(On|For) instance/.test(message);
  return theirs.filter((found) => {
    if (lacksAttribute(found)) return !instances.has(found.instance);
    // It also reports each attribute that a short instance lacks.
    if (found.message === "Invalid attribute value" && places.has(`${found.instance} AttributeCount`)) return false;
    return !places.has(place(found));
  });
}

test.each(STEP_MODELS)("the findings of %s are those of IfcOpenShell", async (model) => {
  const [allTheirs, allOurs] = [await ifcFindings(modelFile(model)), await findingsOf(modelFile(model))];

  // A finding without a rule says that an instance was too short for the rules to read.
  const theirRules = allTheirs.filter(({ kind, rule }) => /_rule$/.test(kind) && rule !== null);
  const ourRules = allOurs.filter(({ kind }) => kind === "rule");
  expect(onlyIn(ourRules, theirRules)).toEqual({});
  expect(onlyIn(theirRules, ourRules)).toEqual(NOT_BROKEN[model] ?? {});

  const theirs = allTheirs.filter(({ kind }) => !/_rule$/.test(kind));
  const ours = allOurs.filter(({ kind, rule }) => kind === "schema" || /^FILE_|\.NoCycle$/.test(rule));
  expect(missedBy(ours, theirs).slice(0, 5)).toEqual([]);
  const stricter = ours.filter((finding) => STRICTER.test(finding.message));
  const explained = new Set([...theirs, ...stricter].map((finding) => finding.instance));
  const surplus = ours.filter((finding) => !explained.has(finding.instance));
  expect(surplus.slice(0, 5)).toEqual([]);
});

const SUBSTITUTES =
  "$ * 1 1.5 'x' .T. .U. .NOTDEFINED. () (1) (1.,2.) ('x') ((1.)) IFCLABEL('x') IFCREAL(1) #n (#n) (#n,#n)";

test.each([
  "text/chinese-demo-revit2020-ifc2x3.ifc",
  "schedule/simple-house-bonsai-ifc4.ifc",
  "architecture/wall-door-column-revit2026-ifc4x3.ifc",
])("with random values put into %s, no error of IfcOpenShell is missed", async (model) => {
  const file = readStep(readFileSync(join(SHARED, "data/models", model)));
  const draws = fc.tuple(fc.nat(file.count - 1), fc.nat(20), fc.constantFrom(...SUBSTITUTES.split(" ")), fc.nat());
  const edits = new Map();
  for (const [row, index, text, target] of fc.sample(draws, { seed: 1, numRuns: 1500, unbiased: true })) {
    const value = parseValue(text.replaceAll("#n", `#${file.ids[target % file.count]}`));
    const attribute = index % file.args(row).length;
    // IfcOpenShell's validator stops at a GlobalId that is no text.
    if (attribute === 0 && file.firstString(row)?.length === 22) continue;
    edits.set(file.ids[row], file.splice(row, new Map([[attribute, value]])));
  }
  const path = join(scratch, basename(model));
  writeFileSync(path, Buffer.concat(file.write(edits)));

  const theirs = await ifcFindings(path, "--no-rules");
  expect(theirs.length).toBeGreaterThan(500);
  const ours = (await findingsOf(path)).filter(({ kind }) => kind === "schema" || kind === "syntax");
  expect(missedBy(ours, theirs).slice(0, 5)).toEqual([]);
});
