// What the schema, the standard's templates and the model say of a column, apart from its cells.
import { textOf } from "#model";
import { type ColumnTerms, nearMatches } from "#protocol";
import { type IfcClass, type Schema, type Type, underlying } from "#schema";
import type { Lookups } from "../paths/lookups.ts";
import { type ColumnPath, isKeyword } from "../syntax/parse-path.ts";
import { quoteWord } from "../syntax/scanner.ts";
import { attributeNamesOf, namesOf } from "../syntax/schema-names.ts";

const QUANTITY_VALUE = 3;
const CELL_TYPES: Readonly<Record<string, ColumnTerms["type"]>> = {
  real: "number",
  number: "number",
  integer: "integer",
  boolean: "boolean",
  logical: "boolean",
};

export const cellTypeOf = (type: Type): ColumnTerms["type"] => CELL_TYPES[underlying(type).kind] ?? "text";

/** The types that its values should have in rows of these classes, and the members of its enumerations. */
export function declarationOf(
  schema: Schema,
  { target }: ColumnPath,
  classes: readonly IfcClass[],
): { types: Type[]; options: string[] } {
  if (target.kind === "attribute") {
    const types = [...new Set(classes.flatMap((ifcClass) => ifcClass.attribute(target.name)?.type ?? []))];
    return { types, options: types.flatMap((type) => (type.kind === "enumeration" ? [...type.items] : [])) };
  }
  const template = target.kind === "property" && schema.findTemplate(target.set)?.properties.get(target.name);
  if (!template) return { types: [], options: [] };
  const holder = schema.findClass(template.className);
  const type = holder?.isA("IfcPhysicalSimpleQuantity")
    ? holder.attributes[QUANTITY_VALUE].type
    : schema.findType(template.valueType ?? "IfcLabel");
  return { types: type ? [type] : [], options: [...(template.enumeration ?? [])] };
}

/** For a column without values: undefined if its path is right, and otherwise what may have been meant. */
export function doubtAbout(lookups: Lookups, path: ColumnPath, classes: readonly IfcClass[]): string[] | undefined {
  const { target, keys } = path;
  if (target.kind === "classification") return unknownSystem(lookups, target.system);
  if (target.kind === "attribute") {
    const known = attributeNamesOf(classes);
    if (known.has(target.name) || isKeyword(keys[0])) return undefined;
    return nearMatches(target.name, known);
  }
  const { attributes } = namesOf(lookups.graph.schema);
  // Before it, the path steps from one instance to the next.
  const at = keys.findIndex((key) => !isKeyword(key) && !attributes.has(key.text) && !/^\d+$/.test(key.text));
  if ((at < 0 && target.kind !== "property") || keys[0].text === "classification") return undefined;
  const [set, name] = target.kind === "property" ? keys : keys.slice(at);
  const start = target.kind === "property" ? [] : keys.slice(0, at).map(({ text }) => `${text}.`);
  if (!name) return set.pattern ? [] : undefined;
  const sets = propertyNames(lookups);
  const namesIn = (set: string): string[] => [
    ...(sets.get(set) ?? []),
    ...(lookups.graph.schema.findTemplate(set)?.properties.keys() ?? []),
  ];
  const setNames = [...new Set([...sets.keys(), ...lookups.graph.schema.templateNames])];
  const named = setNames.filter((each) => (set.pattern ? set.pattern.matches(each) : each === set.text));
  const isName = (each: string): boolean => (name.pattern ? name.pattern.matches(each) : each === name.text);
  if (named.some((each) => namesIn(each).some(isName))) return undefined;
  const spell = (set: string, name: string): string => `${start.join("")}${quoteWord(set)}.${quoteWord(name)}`;
  const near = (named.length > 0 ? named : nearMatches(set.text, setNames)).flatMap((each) =>
    nearMatches(name.text, namesIn(each)).map((found) => spell(each, found)),
  );
  const elsewhere = [...sets].filter(([, names]) => names.has(name.text)).map(([each]) => spell(each, name.text));
  return [...near, ...elsewhere];
}

function propertyNames(lookups: Lookups): Map<string, Set<string>> {
  const sets = new Map<string, Set<string>>();
  for (const id of lookups.idsOf("IfcPropertySetDefinition")) {
    const set = lookups.set(id);
    const names = sets.get(set.name) ?? new Set();
    for (const { name } of lookups.propertiesOf(set)) names.add(name);
    sets.set(set.name, names);
  }
  return sets;
}

function unknownSystem(lookups: Lookups, name: string): string[] | undefined {
  const known = lookups.idsOf("IfcClassification").flatMap((id) => textOf(lookups.graph, id, "Name") ?? []);
  return known.includes(name) ? undefined : nearMatches(name, known).map((each) => `classification.${quoteWord(each)}`);
}
