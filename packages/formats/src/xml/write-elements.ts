import { type AggregateType, type IfcClass, type Type, underlying } from "#schema";
import { Ref, Typed, type Value } from "../step/value.ts";
import { membersOf, mismatch, NoXmlForm, xmlText } from "./write-text.ts";

const SIMPLE_WRAPPERS: Record<string, string> = {
  integer: "long",
  real: "double",
  number: "double",
  binary: "hexBinary",
};

/** Values as elements. An instance is always a reference, so a file is as flat as its STEP form. */
export class ElementWriter {
  constructor(
    /** The IFC2X3 dialect, and not that of IFC4. */
    private readonly old: boolean,
    private readonly classOf: (id: number) => IfcClass | undefined,
  ) {}

  attribute(name: string, value: Value, declared: Type): string {
    const type = underlying(declared);
    if (type.kind === "class" && !this.old) return typedReference(name, ...this.target(value, type));
    if (type.kind === "class" || type.kind === "select") return `<${name}>${this.member(value, type)}</${name}>`;
    if (!("of" in type)) return `<${name}>${xmlText(value, declared)}</${name}>`;
    const row = underlying(type.of);
    if ("of" in row) return this.table(name, membersOf(value, declared), row);
    const kind = this.old && !type.unique ? ` ex:cType="${type.kind}"` : "";
    return `<${name}${kind}>${this.members(value, type)}</${name}>`;
  }

  target(value: Value, type: Type): [ifcClass: IfcClass, id: number] {
    if (!(value instanceof Ref)) throw mismatch(type);
    const found = this.classOf(value.id);
    if (!found) throw new NoXmlForm(`#${value.id} is missing, or of a class that the schema lacks`);
    return [found, value.id];
  }

  private table(name: string, values: Value[], row: AggregateType): string {
    const rows = values.map((value) => membersOf(value, row));
    if (underlying(row.of).kind === "integer") {
      const tag = `Seq-${this.wrapper(row.of)}`;
      return `<${name}>${rows.map((each) => `<${tag}>${xmlText(each, row)}</${tag}>`).join("")}</${name}>`;
    }
    const width = rows[0]?.length ?? 0;
    if (width === 0 || rows.some(({ length }) => length !== width)) {
      throw new NoXmlForm("its rows are empty or differ in length");
    }
    const cells = rows.flatMap((each, y) => each.map((cell, x) => this.member(cell, row.of, ` pos="${y} ${x}"`)));
    return `<${name} ifc:arraySize="${rows.length} ${width}">${cells.join("")}</${name}>`;
  }

  private members(value: Value, type: AggregateType): string {
    const numbered = this.old && (type.kind === "list" || type.kind === "array");
    return membersOf(value, type)
      .map((member, at) => this.member(member, type.of, numbered ? ` pos="${at}"` : ""))
      .join("");
  }

  private member(value: Value, declared: Type, position = ""): string {
    const type = underlying(declared);
    if (type.kind === "select" && value instanceof Typed) {
      const option = type.options.find(({ name }) => name.toUpperCase() === value.keyword);
      if (!option || option.kind === "class") throw mismatch(type);
      return this.member(value.value, option, position);
    }
    if (type.kind === "class" || type.kind === "select") return reference(...this.target(value, type), position);
    const tag = this.wrapper(declared);
    const hasElements = "of" in type && (this.old || type.of.kind === "class");
    return `<${tag}${position}>${hasElements ? this.members(value, type) : xmlText(value, declared)}</${tag}>`;
  }

  private wrapper(type: Type): string {
    if ("name" in type) return this.old ? type.name : `${type.name}-wrapper`;
    return `${this.old ? "ex:" : ""}${SIMPLE_WRAPPERS[type.kind] ?? type.kind}-wrapper`;
  }
}

export function reference({ name }: IfcClass, id: number, position = ""): string {
  return `<${name} ref="i${id}"${position} xsi:nil="true"/>`;
}

/** In IFC4, an attribute that holds one instance is that instance's element. */
export function typedReference(attribute: string, { name }: IfcClass, id: number): string {
  return `<${attribute} xsi:type="${name}" ref="i${id}" xsi:nil="true"/>`;
}
