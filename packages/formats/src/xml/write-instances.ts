import type { Attribute, IfcClass, Schema } from "#schema";
import type { StepFile } from "../step/step-file.ts";
import { Derived, type Value } from "../step/value.ts";
import { carriedInstance, carriedValue, noXmlFormNote } from "./carried.ts";
import { asAggregate } from "./read-values.ts";
import { ElementWriter, reference, typedReference } from "./write-elements.ts";
import { type InverseSlot, layoutOf, type Slot } from "./write-layout.ts";
import { membersOf, NoXmlForm, xmlText } from "./write-text.ts";

export class InstanceWriter {
  private readonly classes: (IfcClass | undefined)[];
  private readonly layouts: Slot[][];
  private readonly elements: ElementWriter;
  /** For an instance with an attribute that is written elsewhere: why that cannot be done, or null. */
  private readonly obstacles = new Map<number, NoXmlForm | null>();

  constructor(
    private readonly file: StepFile,
    schema: Schema,
  ) {
    const old = schema.name === "IFC2X3";
    this.classes = file.keywords.map((keyword) => schema.findClass(keyword));
    this.layouts = this.classes.map((ifcClass) => (ifcClass ? layoutOf(ifcClass, old) : []));
    this.elements = new ElementWriter(old, (id) => this.classes[file.keywordOf[file.rowOf(id)]]);
  }

  /** An instance's line, and after it those of whatever its element cannot hold. */
  write(row: number): string {
    const { file } = this;
    const id = file.ids[row];
    const kind = file.keywordOf[row];
    const ifcClass = this.classes[kind];
    const args = file.args(row);
    if (!ifcClass) return carriedInstance(id, file.keywords[kind], args, "the schema has no such class");

    const { name } = ifcClass;
    let texts = "";
    let children = "";
    let after = "";
    for (const slot of this.layouts[kind]) {
      if ("inverse" in slot) {
        const [first = "", ...others] = this.inverse(row, slot);
        children += first;
        // The XSD allows a wall one opening, say. Each further one goes in a further mention of the wall.
        for (const other of others) after += `<${name} ref="i${id}">${other}</${name}>\n`;
        continue;
      }
      const { attribute, form } = slot;
      const value = args[attribute.index];
      if (value === undefined || isImplied(value, attribute)) continue;
      try {
        if (attribute.derived) throw new NoXmlForm("the attribute is derived");
        if (form === "text") texts += ` ${attribute.name}="${xmlText(value, attribute.type)}"`;
        else if (form === "element") children += this.elements.attribute(attribute.name, value, attribute.type);
        else if (this.obstacle(row, attribute)) throw this.obstacle(row, attribute);
      } catch (error) {
        if (!(error instanceof NoXmlForm)) throw error;
        after += carriedValue(id, attribute.index, value, `${name}.${attribute.name}`, error.reason);
      }
    }
    const { length } = ifcClass.attributes;
    if (args.length < length) after += noXmlFormNote(`#${id} ${name}: the attributes that it lacks become unset`);
    for (let at = length; at < args.length; at++) {
      after += carriedValue(id, at, args[at], `${name}, attribute ${at + 1}`, `the class has only ${length}`);
    }
    return `<${name} id="i${id}"${texts}${children ? `>${children}</${name}>` : "/>"}\n${after}`;
  }

  private inverse(row: number, { form, inverse }: InverseSlot): string[] {
    const { file } = this;
    const references: string[] = [];
    for (let edge = file.edgeStart[row]; edge < file.edgeStart[row + 1]; edge++) {
      if (file.edgeAttribute[edge] !== inverse.attribute) continue;
      const id = file.edgeSource[edge];
      const sourceRow = file.rowOf(id);
      const source = this.classes[file.keywordOf[sourceRow]];
      if (!source?.isA(inverse.source.name) || this.obstacle(sourceRow, source.attributes[inverse.attribute])) continue;
      references.push(form === "one" ? typedReference(inverse.name, source, id) : reference(source, id));
    }
    if (form === "one" || references.length === 0) return references;
    return [`<${inverse.name}>${references.join("")}</${inverse.name}>`];
  }

  private obstacle(row: number, attribute: Attribute): NoXmlForm | null {
    if (!this.obstacles.has(row)) {
      try {
        this.checkHolders(row, attribute, this.file.args(row)[attribute.index]);
        this.obstacles.set(row, null);
      } catch (error) {
        if (!(error instanceof NoXmlForm)) throw error;
        this.obstacles.set(row, error);
      }
    }
    return this.obstacles.get(row) ?? null;
  }

  private checkHolders(row: number, { type, index }: Attribute, value: Value): void {
    const { file } = this;
    const source = this.classes[file.keywordOf[row]];
    const holders = ("of" in type ? membersOf(value, type) : [value]).map((each) => this.elements.target(each, type));
    if (holders.length === 0 || new Set(holders.map(([, id]) => id)).size < holders.length) {
      throw new NoXmlForm("the set is empty or has a member twice");
    }
    for (const [holder, id] of holders) {
      const hasPlace = this.layouts[file.keywordOf[file.rowOf(id)]].some(
        (slot) => "inverse" in slot && slot.inverse.attribute === index && source?.isA(slot.inverse.source.name),
      );
      if (!hasPlace) throw new NoXmlForm(`ifcXML has no place for this link to an ${holder.name}`);
    }
  }
}

/** Whether leaving the attribute out says this value. For a required list that may be empty, it says empty. */
function isImplied(value: Value, { derived, optional, type }: Attribute): boolean {
  if (derived) return value instanceof Derived;
  return value === null && (optional || asAggregate(type)?.min !== 0);
}
