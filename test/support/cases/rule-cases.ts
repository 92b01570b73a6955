import { findSchema } from "#schema";
import { draw } from "../models/sketch.ts";

export const SCHEMA_NAMES = ["IFC2X3", "IFC4", "IFC4X3_ADD2"];

/**
 * The files of test/rule-cases by name. Each exports `cases`, or a function from a schema to them:
 * `{labels, schemas?, breaks, holds, unconfirmed?}`. `breaks` and `holds` take the schema and the class that declares
 * the label, and sketch the instance to check. `unconfirmed` says why IfcOpenShell gives another verdict. A rule
 * that can never be FALSE has no `breaks`.
 */
export const CASE_FILES = Object.entries(import.meta.glob("../../rule-cases/*.ts")).map(([path, load]) => ({
  subject: path.match(/([\w-]+)\.ts$/)[1],
  load,
}));

/** All the cases of some subjects that apply to a schema, in one file. */
export async function drawCases(schemaName: string, files = CASE_FILES, { onlyConfirmed = false } = {}) {
  const schema = findSchema(schemaName);
  const modules = await Promise.all(files.map(({ load }) => load()));
  const drawn = modules
    .flatMap(({ cases }) => (typeof cases === "function" ? cases(schema) : cases))
    .filter(({ schemas }) => schemas?.includes(schema.name) ?? true)
    .filter(({ unconfirmed }) => !(onlyConfirmed && unconfirmed))
    .flatMap(({ labels, breaks, holds, unconfirmed }) =>
      labels.flatMap((rule) => {
        const [owner, label] = rule.split(".");
        if (!(schema.findClass(owner) ?? schema.findType(owner))?.rules.includes(label)) return [];
        const sides = { true: breaks, false: holds };
        return (breaks ? [true, false] : [false]).map((broken) => ({
          rule,
          broken,
          unconfirmed,
          sketch: sides[broken](schema, owner),
        }));
      }),
    );
  const { bytes, ids } = draw(
    schemaName,
    drawn.map(({ sketch }) => sketch),
  );
  return { bytes, cases: drawn.map(({ sketch: _, ...rest }, at) => ({ ...rest, instance: ids[at] })) };
}

/** The cases on which some findings give the wrong verdict. */
export function misjudged(cases, findings) {
  const found = new Set(findings.map(({ rule, instance }) => `${rule} ${instance}`));
  return cases
    .filter(({ rule, instance, broken }) => found.has(`${rule} ${instance}`) !== broken)
    .map(({ rule, broken }) => `${rule} should ${broken ? "break" : "hold"}`);
}
