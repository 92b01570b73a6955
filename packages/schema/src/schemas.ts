import { Linker } from "./link.ts";
import type { ReleaseTable, SchemaTable, TemplateRow } from "./table.ts";
import ifc2x3 from "./tables/IFC2X3.json" with { type: "json" };
import ifc2x3Templates from "./tables/IFC2X3-templates.json" with { type: "json" };
import ifc4 from "./tables/IFC4.json" with { type: "json" };
import ifc4FirstRelease from "./tables/IFC4-first-release.json" with { type: "json" };
import ifc4Templates from "./tables/IFC4-templates.json" with { type: "json" };
import ifc4x3 from "./tables/IFC4X3.json" with { type: "json" };
import ifc4x3Templates from "./tables/IFC4X3-templates.json" with { type: "json" };
import { templateFinder } from "./template.ts";
import type { Schema, SchemaName } from "./types.ts";

export const SCHEMA_NAMES: readonly SchemaName[] = ["IFC2X3", "IFC4", "IFC4X3"];

interface Tables extends SchemaTable {
  readonly templates: readonly TemplateRow[];
  readonly firstRelease?: ReleaseTable;
}

// TypeScript reads JSON arrays as arrays, never as the tuples that the generator wrote.
// Functions, since the server's bundle reads a table only when one of its fields is asked for.
const TABLES: Record<SchemaName, () => unknown> = {
  IFC2X3: () => ({ ...ifc2x3, ...ifc2x3Templates }),
  IFC4: () => ({ ...ifc4, ...ifc4Templates, firstRelease: ifc4FirstRelease }),
  IFC4X3: () => ({ ...ifc4x3, ...ifc4x3Templates }),
};
const FILE_SCHEMA_NAME = /^(IFC2X3|IFC4X3|IFC4)(?:[_ -]?(?:ADD\d|TC\d|RC\d|FINAL)){0,2}$/;
/** The releases and drafts that led to IFC4X3. It has their alignments, terrains and tagged point lists; IFC4 has none. */
const BEFORE_IFC4X3 = /^IFC4X[123](?:[_ -][\w -]*|RC\d)?$/;
const FINAL_IFC4X3 = /^IFC4X3(?:[_ -]?(?:ADD\d|TC\d|FINAL)){0,2}$/;
const built = new Map<SchemaName, Schema>();

/** The schema for a name in FILE_SCHEMA, with or without the suffix of a release. */
export function findSchema(fileSchemaName: string): Schema | undefined {
  const base = FILE_SCHEMA_NAME.exec(fileSchemaName.trim().toUpperCase())?.[1];
  const name = SCHEMA_NAMES.find((candidate) => candidate === base);
  if (!name) return undefined;
  const schema = built.get(name) ?? buildSchema(name, TABLES[name]() as Tables);
  built.set(name, schema);
  return schema;
}

/** Whether a name in FILE_SCHEMA is of a release or draft that has no tables here, and is read as IFC4X3. */
export function isDraftSchema(fileSchemaName: string): boolean {
  const name = fileSchemaName.trim().toUpperCase();
  return BEFORE_IFC4X3.test(name) && !FINAL_IFC4X3.test(name);
}

/** The schema that a file is read under. */
export function nearestSchema(fileSchemaName: string): Schema | undefined {
  return findSchema(isDraftSchema(fileSchemaName) ? "IFC4X3" : fileSchemaName);
}

function buildSchema(name: SchemaName, tables: Tables): Schema {
  const { classes, types } = new Linker(tables);
  const spelled = new Map([...classes.values()].map((ifcClass) => [ifcClass.name, ifcClass]));
  let firstRelease: Schema | undefined;
  return {
    name,
    classes: [...classes.values()],
    globalRules: tables.rules,
    findClass: (className) => classes.get(className) ?? spelled.get(className) ?? classes.get(className.toUpperCase()),
    findType: (typeName) => types.get(typeName) ?? types.get(typeName.toUpperCase()),
    templateNames: tables.templates.map((row) => row.name),
    findTemplate: templateFinder(tables.templates),
    firstRelease() {
      firstRelease ??= tables.firstRelease && buildSchema(name, rewind(tables, tables.firstRelease));
      return firstRelease;
    },
  };
}

function rewind(tables: Tables, earlier: ReleaseTable): Tables {
  const dropped = new Set([...earlier.lacks, ...[...earlier.types, ...earlier.classes].map((row) => row.name)]);
  return {
    types: [...tables.types.filter((row) => !dropped.has(row.name)), ...earlier.types],
    classes: [...tables.classes.filter((row) => !dropped.has(row.name)), ...earlier.classes],
    rules: tables.rules,
    templates: [],
  };
}
