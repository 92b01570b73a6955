import { findSchema, type IfcClass, SCHEMA_NAMES, type Schema } from "#schema";

export const allSchemas = (): Schema[] => SCHEMA_NAMES.flatMap((name) => findSchema(name) ?? []);

export const withSubtypes = (ifcClass: IfcClass): IfcClass[] => [ifcClass, ...ifcClass.children.flatMap(withSubtypes)];

/** What a query without a class selects from. */
export const DEFAULT_CLASSES = ["IfcProduct", "IfcTypeProduct"];

export function attributeNamesOf(classes: Iterable<IfcClass>): Set<string> {
  const names = new Set<string>();
  for (const { attributes, inverses } of classes) for (const { name } of [...attributes, ...inverses]) names.add(name);
  return names;
}

export interface SchemaNames {
  /** With the inverse ones. */
  readonly attributes: ReadonlySet<string>;
  readonly inverses: ReadonlySet<string>;
}

const known = new Map<Schema, SchemaNames>();

export function namesOf(schema: Schema): SchemaNames {
  const names = known.get(schema) ?? {
    attributes: attributeNamesOf(schema.classes),
    inverses: new Set(schema.classes.flatMap(({ inverses }) => inverses.map(({ name }) => name))),
  };
  known.set(schema, names);
  return names;
}

export const isStandardProperty = (schema: Schema, name: string): boolean =>
  schema.templateNames.some((set) => schema.findTemplate(set)?.properties.has(name));
