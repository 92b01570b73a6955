import { Linker } from "./link.ts";
import type { ReleaseTable, SchemaTable } from "./table.ts";
import ifc2x3 from "./tables/IFC2X3.json" with { type: "json" };
import ifc4 from "./tables/IFC4.json" with { type: "json" };
import ifc4FirstRelease from "./tables/IFC4-first-release.json" with { type: "json" };
import ifc4x3 from "./tables/IFC4X3.json" with { type: "json" };
import type { Schema, SchemaName } from "./types.ts";

export const SCHEMA_NAMES: readonly SchemaName[] = ["IFC2X3", "IFC4", "IFC4X3"];

// TypeScript reads JSON arrays as arrays, never as the tuples that the generator wrote.
const TABLES: Record<SchemaName, unknown> = { IFC2X3: ifc2x3, IFC4: ifc4, IFC4X3: ifc4x3 };
const FIRST_RELEASES: Partial<Record<SchemaName, unknown>> = { IFC4: ifc4FirstRelease };
const built = new Map<SchemaName, Schema>();

/** The schema for a name in FILE_SCHEMA, with or without the suffix of a release. */
export function findSchema(fileSchemaName: string): Schema | undefined {
  const base = /^(IFC2X3|IFC4X3|IFC4)(?:[_ -]?(?:ADD\d|TC\d|RC\d|FINAL))*$/.exec(fileSchemaName.trim().toUpperCase());
  const name = SCHEMA_NAMES.find((candidate) => candidate === base?.[1]);
  if (!name) return undefined;
  const schema =
    built.get(name) ?? buildSchema(name, TABLES[name] as SchemaTable, FIRST_RELEASES[name] as ReleaseTable | undefined);
  built.set(name, schema);
  return schema;
}

function buildSchema(name: SchemaName, table: SchemaTable, earlier?: ReleaseTable): Schema {
  const { classes, types } = new Linker(table);
  let firstRelease: Schema | undefined;
  return {
    name,
    classes: [...classes.values()],
    globalRules: table.rules,
    findClass: (className) => classes.get(className) ?? classes.get(className.toUpperCase()),
    findType: (typeName) => types.get(typeName) ?? types.get(typeName.toUpperCase()),
    findTemplate: () => undefined,
    firstRelease: () => (firstRelease ??= earlier && buildSchema(name, rewind(table, earlier))),
  };
}

function rewind(table: SchemaTable, earlier: ReleaseTable): SchemaTable {
  const dropped = new Set([...earlier.lacks, ...[...earlier.types, ...earlier.classes].map((row) => row.name)]);
  return {
    types: [...table.types.filter((row) => !dropped.has(row.name)), ...earlier.types],
    classes: [...table.classes.filter((row) => !dropped.has(row.name)), ...earlier.classes],
    rules: table.rules,
  };
}
