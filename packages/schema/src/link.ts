import { LinkedClass } from "./ifc-class.ts";
import type { ClassRow, SchemaTable, TypeCell, TypeRow } from "./table.ts";
import type { IfcClass, NamedType, SelectType, SimpleType, Type } from "./types.ts";

const SIMPLE_KINDS = ["integer", "real", "number", "string", "boolean", "logical", "binary"] as const;

/** Turns the rows of a table, which name each other, into objects that refer to each other. */
export class Linker {
  /** Both by keyword. A class comes after its parent. */
  readonly classes = new Map<string, LinkedClass>();
  readonly types = new Map<string, NamedType>();
  readonly #classRows: Map<string, ClassRow>;
  readonly #typeRows: Map<string, TypeRow>;

  constructor(table: SchemaTable) {
    this.#classRows = new Map(table.classes.map((row) => [row.name, row]));
    this.#typeRows = new Map(table.types.map((row) => [row.name, row]));
    for (const row of table.classes) this.#class(row.name);
    for (const row of table.types) this.type(row.name);
    for (const ifcClass of this.classes.values()) this.#linkAttributes(ifcClass);
    for (const ifcClass of this.classes.values()) this.#linkInverses(ifcClass);
  }

  type(cell: TypeCell): Type {
    if (typeof cell !== "string") {
      const [kind, min, max, of, unique] = cell;
      return { kind, of: this.type(of), min, max: max ?? Infinity, unique: kind === "set" || unique !== undefined };
    }
    const row = this.#typeRows.get(cell);
    if (!row) return simpleType(cell) ?? this.#class(cell);
    const type = this.types.get(cell.toUpperCase()) ?? this.#namedType(row);
    this.types.set(cell.toUpperCase(), type);
    return type;
  }

  #namedType(row: TypeRow): NamedType {
    const { name } = row;
    if ("items" in row) return { kind: "enumeration", name, items: row.items };
    if ("is" in row) return { kind: "defined", name, underlying: this.type(row.is), rules: row.rules ?? [] };
    return { kind: "select", name, options: [...new Set(row.select.flatMap((option) => this.#options(option)))] };
  }

  #options(name: string): SelectType["options"] {
    const type = this.type(name);
    if (type.kind === "select") return type.options;
    return "name" in type ? [type] : [];
  }

  #row(name: string): ClassRow {
    const row = this.#classRows.get(name);
    if (!row) throw new Error(`The schema table names ${name} but does not define it.`);
    return row;
  }

  #class(name: string): LinkedClass {
    const known = this.classes.get(name.toUpperCase());
    if (known) return known;
    const row = this.#row(name);
    const parent = row.parent === undefined ? undefined : this.#class(row.parent);
    const ifcClass = new LinkedClass(interned(name), this.classes.size, row.abstract ?? false, parent, row.rules ?? []);
    this.classes.set(ifcClass.keyword, ifcClass);
    return ifcClass;
  }

  #linkAttributes(declaredBy: LinkedClass): void {
    const { attributes = [], derived = [], uniques = [] } = this.#row(declaredBy.name);
    const inherited = declaredBy.parent?.attributes ?? [];
    declaredBy.derivedNames = derived;
    declaredBy.attributes = [
      ...inherited.map((attribute) => (derived.includes(attribute.name) ? { ...attribute, derived: true } : attribute)),
      ...attributes.map(([name, cell, optional], position) => ({
        name: interned(name),
        index: inherited.length + position,
        declaredBy,
        type: this.type(cell),
        optional: optional !== undefined,
        derived: false,
      })),
    ];
    declaredBy.uniques = [
      ...(declaredBy.parent?.uniques ?? []),
      ...uniques.map(([label, ...names]) => ({
        label,
        declaredBy,
        attributes: names.map((name) => attributeIndex(declaredBy, name)),
      })),
    ];
  }

  #linkInverses(declaredBy: LinkedClass): void {
    const own = (this.#row(declaredBy.name).inverses ?? []).map(([name, sourceName, attribute, min, max]) => {
      const source = this.#class(sourceName);
      return {
        name: interned(name),
        declaredBy,
        source,
        attribute: attributeIndex(source, attribute),
        min,
        max: max ?? Infinity,
      };
    });
    declaredBy.inverses = [...(declaredBy.parent?.inverses ?? []), ...own];
  }
}

/** The engine keeps one copy of each key and literal, and compares those by address. Every check compares these names. */
function interned(name: string): string {
  return Object.keys({ __proto__: null, [name]: true })[0];
}

function simpleType(cell: string): SimpleType | undefined {
  const kind = SIMPLE_KINDS.find((candidate) => cell.startsWith(candidate));
  if (!kind) return undefined;
  const width = /\d+/.exec(cell);
  return width ? { kind, width: Number(width[0]), fixed: cell.endsWith("fixed") } : { kind };
}

function attributeIndex(ifcClass: IfcClass, name: string): number {
  const attribute = ifcClass.attribute(name);
  if (!attribute) throw new Error(`The schema table names ${ifcClass.name}.${name} but does not define it.`);
  return attribute.index;
}
