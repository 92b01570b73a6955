import { createHash } from "node:crypto";
import { DERIVED, Enum, Int, Ref, Typed, type Value, writeInstance, writeValue } from "#formats";

export type Point = readonly number[];

const GLOBAL_ID_DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
const CREATED = new Date("2025-01-01T00:00:00Z");

export const item = (name: string): Enum => new Enum(name);
export const unset = (count: number): null[] => new Array(count).fill(null);
const rounded = (real: number): number => Number(real.toFixed(6)) + 0;

/** An IFC4 file being written, instance by instance. */
export class Draft {
  private readonly lines: string[] = [];
  private readonly resources = new Map<string, Ref>();
  private readonly history: Ref;
  private readonly globalIds: string[] = [];

  /** A later export of the same entities, in the same order, takes their GlobalIds from the `earlier` one. */
  constructor(
    readonly file: string,
    private readonly earlier?: Draft,
  ) {
    const organization = this.add("IfcOrganization", null, "ifcsync", ...unset(3));
    const person = this.add("IfcPerson", "example", ...unset(7));
    const user = this.add("IfcPersonAndOrganization", person, organization, null);
    const application = this.add("IfcApplication", organization, "1", "ifcsync example building", "ifcsync-example");
    const date = new Int(CREATED.getTime() / 1000);
    this.history = this.add("IfcOwnerHistory", user, application, null, item("NOCHANGE"), ...unset(3), date);
  }

  add(type: string, ...args: Value[]): Ref {
    const id = this.lines.length + 1;
    this.lines.push(Buffer.from(writeInstance(id, type, args)).toString());
    return new Ref(id);
  }

  /** Equal resources are written once, as authoring tools do. */
  shared(type: string, ...args: Value[]): Ref {
    const key = type + writeValue(args);
    const ref = this.resources.get(key) ?? this.add(type, ...args);
    this.resources.set(key, ref);
    return ref;
  }

  /** `rest` holds the attributes after Description. */
  rooted(type: string, name: string | null, ...rest: Value[]): Ref {
    const seed = this.file === "building.ifc" ? "ifcsync example" : this.file;
    const hash = createHash("sha256").update(`${seed} ${this.lines.length}`).digest();
    const digits = Array.from(hash.subarray(0, 22), (byte, at) => GLOBAL_ID_DIGITS[byte % (at === 0 ? 4 : 64)]);
    const globalId = this.earlier?.globalIds[this.globalIds.length] ?? digits.join("");
    this.globalIds.push(globalId);
    return this.add(type, globalId, this.history, name, null, ...rest);
  }

  relate(type: string, ...rest: Value[]): void {
    this.rooted(type, null, ...rest);
  }

  point(at: Point): Ref {
    return this.shared("IfcCartesianPoint", at.map(rounded));
  }

  direction(along: Point): Ref {
    return this.shared("IfcDirection", along.map(rounded));
  }

  axes(origin: Point = [0, 0, 0], z: Point = [0, 0, 1], x: Point = [1, 0, 0]): Ref {
    return this.shared("IfcAxis2Placement3D", this.point(origin), this.direction(z), this.direction(x));
  }

  placement(parent: Ref | null, origin?: Point, x?: Point): Ref {
    return this.add("IfcLocalPlacement", parent, this.axes(origin, undefined, x));
  }

  unit(kind: string, name: string): Ref {
    return this.add("IfcSIUnit", DERIVED, item(kind), null, item(name));
  }

  properties(owner: Ref, name: string, values: Record<string, boolean | Typed>): void {
    const properties = Object.entries(values).map(([property, value]) => {
      const nominal = typeof value === "boolean" ? new Typed("IFCBOOLEAN", item(value ? "T" : "F")) : value;
      return this.add("IfcPropertySingleValue", property, null, nominal, null);
    });
    this.relate("IfcRelDefinesByProperties", [owner], this.rooted("IfcPropertySet", name, properties));
  }

  quantities(owner: Ref, name: string, values: Record<string, number>): void {
    const quantities = Object.entries(values).map(([quantity, value]) => {
      const kind = /Area|Volume/.exec(quantity)?.[0] ?? "Length";
      return this.add(`IfcQuantity${kind}`, quantity, null, null, rounded(value), null);
    });
    this.relate(
      "IfcRelDefinesByProperties",
      [owner],
      this.rooted("IfcElementQuantity", name, "BaseQuantities", quantities),
    );
  }

  toString(): string {
    const time = CREATED.toISOString().slice(0, 19);
    return [
      "ISO-10303-21;",
      "HEADER;",
      "FILE_DESCRIPTION(('ViewDefinition [DesignTransferView]'),'2;1');",
      `FILE_NAME('${this.file}','${time}',('example'),('ifcsync'),'ifcsync','ifcsync example building','');`,
      "FILE_SCHEMA(('IFC4'));",
      "ENDSEC;",
      "DATA;",
      ...this.lines,
      "ENDSEC;",
      "END-ISO-10303-21;",
      "",
    ].join("\n");
  }
}
