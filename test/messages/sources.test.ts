import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, test } from "vitest";

const root = fileURLToPath(new URL("../../", import.meta.url));
const HAS_TEXTS = /^packages\/messages\/|\/texts\/|texts\.ts$/;
const sources = ["packages", "services"]
  .flatMap((folder) => readdirSync(root + folder, { recursive: true }).map((file) => `${folder}/${file}`))
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => /\/src\/.*(?<!\.test)\.tsx?$/.test(file) && !HAS_TEXTS.test(file));

/** Three words in a row, of which the last two are in small letters. */
const PROSE = /(^|[\s(])[A-Za-z][a-z]*,? [a-z]{2,},? [a-z]{2,}\b/;
/** Calls whose texts no user reads in English, by kind. */
const CALLS_NOT_FOR_USERS = [
  // Catalogues that stand beside their screen.
  /^defineTexts$/,
  // Failures that the caller handles, or that are told as `internal`.
  /^(Error|TypeError|RangeError|LostRaceError|super)$/,
  // Logs and the OpenAPI document.
  /\.(info|warn|error|debug|fatal|describe|meta)$/,
  // RFC 6749, section 5.2, allows only ASCII in these.
  /^OAuthRefusal$/,
  // Comments in an ifcXML file, which hold only ASCII.
  /^(NoXmlForm|noXmlFormNote|carriedValue|carriedInstance)$/,
  // Lists of words that are looked for in an input.
  /^(words|named)$|\.split$/,
];
/** Properties, parameters and constants whose texts no user reads in English, by kind. */
const NAMES_NOT_FOR_USERS = [
  // The OpenAPI document and metrics.
  /^(summary|description|help)$/,
  // Code: CSS classes, shaders, the shape of a JSON value, OAuth scopes, and names that are stored and looked up.
  /^(class|className|\w+Shader|shape|\w+_SCOPE|\w+_NAME)$/,
  // What Excel shows for a cell. A workbook for editing is the same file for every reader.
  /^errorMessage$/,
];
const isNameNotForUsers = (name: string): boolean => NAMES_NOT_FOR_USERS.some((kind) => kind.test(name));

function descendants(node: ts.Node): ts.Node[] {
  const found = [];
  const visit = (each) => {
    found.push(each);
    ts.forEachChild(each, visit);
  };
  visit(node);
  return found;
}

/** The name that a function of the same file gives to this argument. */
function parameterOf(call: ts.CallExpression, argument: ts.Node): string {
  const callee = descendants(call.getSourceFile()).find(
    (each) => ts.isVariableDeclaration(each) && each.name.getText() === call.expression.getText(),
  );
  return callee?.initializer?.parameters?.[call.arguments.indexOf(argument)]?.name.getText() ?? "";
}

function isForUsers(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isStatement(parent)) return true;
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) {
    const callee = parent.expression.getText();
    if (CALLS_NOT_FOR_USERS.some((kind) => kind.test(callee))) return false;
    if (/\.replace$/.test(callee) && parent.arguments[0] === node) return false;
    if (isNameNotForUsers(parameterOf(parent, node))) return false;
  }
  const isNamed = ts.isPropertyAssignment(parent) || ts.isJsxAttribute(parent) || ts.isVariableDeclaration(parent);
  if (isNamed && (parent.name === node || isNameNotForUsers(parent.name.getText()))) return false;
  if (ts.isVariableDeclaration(parent) && isUsedOnlyOutOfSight(parent)) return false;
  return !ts.isTypeNode(parent) && isForUsers(parent);
}

/** A constant is read by whoever reads what it goes into. */
function isUsedOnlyOutOfSight(constant: ts.VariableDeclaration): boolean {
  if (ts.getCombinedModifierFlags(constant) & ts.ModifierFlags.Export) return false;
  const uses = descendants(constant.getSourceFile()).filter(
    (each) => ts.isIdentifier(each) && each.text === constant.name.getText() && each.pos >= constant.end,
  );
  return uses.length > 0 && !uses.some(isForUsers);
}

function proseIn(file: string, source: string): string[] {
  return descendants(ts.createSourceFile(file, source, ts.ScriptTarget.Latest, true))
    .filter((node) => ts.isStringLiteralLike(node) || ts.isTemplateLiteralToken(node) || ts.isJsxText(node))
    .filter((node) => PROSE.test(node.text) && isForUsers(node))
    .map((node) => `${file}: ${node.text.trim()}`);
}

test("a sentence outside the catalogues is noticed, unless no user reads it", () => {
  expect(proseIn("a.ts", 'throw problemError("exists", "It is there already.");')).toHaveLength(1);
  expect(proseIn("a.tsx", "const note = <p>Nothing is here</p>;")).toHaveLength(1);
  expect(proseIn("a.ts", 'log.warn({}, "the disk is slow"); say("noModel");')).toEqual([]);
  const constant = 'const why = "the disk is slow"; log.warn({}, why);';
  expect(proseIn("a.ts", constant)).toEqual([]);
  expect(proseIn("a.ts", `${constant} throw problemError("unavailable", why);`)).toHaveLength(1);
});

test("every sentence that a user can read is in a catalogue", () => {
  expect(sources.length).toBeGreaterThan(500);
  expect(sources.flatMap((file) => proseIn(file, readFileSync(root + file, "utf8")))).toEqual([]);
});
