import type { IfcAPI } from "web-ifc";
import { prefixFactor } from "#measures";

const REFERENCE = 5;

/** Reads attributes by position from a file that web-ifc has open. Its typed reading is many times slower. */
export class StepReader {
  constructor(
    private readonly ifc: IfcAPI,
    private readonly model: number,
  ) {}

  code(type: string): number {
    return this.ifc.GetTypeCodeFromName(type.toUpperCase());
  }

  codeOf(instance: number): number {
    return this.ifc.GetLineType(this.model, instance);
  }

  /** Without subtypes. */
  all(type: string): number[] {
    return [...this.ifc.GetLineIDsWithType(this.model, this.code(type))];
  }

  /** A number, a text or the instance that is referred to. A negative position counts from the end. */
  value(instance: number, attribute: number): unknown {
    const token = this.attributes(instance).at(attribute);
    return token && typeof token === "object" && "value" in token ? token.value : (token ?? undefined);
  }

  /** The first number in a list of selects. */
  numberAmong(instance: number, attribute: number): number | undefined {
    const token = [this.attributes(instance)[attribute]].flat().find((each) => !isReference(each));
    return token && typeof token === "object" && "value" in token ? Number(token.value) : undefined;
  }

  /** The instances that one attribute refers to, or all of them. */
  references(instance: number, attribute?: number): number[] {
    const attributes = this.attributes(instance);
    const tokens = (attribute === undefined ? attributes : [attributes[attribute]]).flat();
    return tokens.filter(isReference).map(({ value }) => value);
  }

  /** In metres or radians. A unit is read from its end, since web-ifc drops the `*` with which an IfcSIUnit starts. */
  unitSize(type: "LENGTHUNIT" | "PLANEANGLEUNIT"): number {
    const unit = this.all("IfcProject")
      .flatMap((project) => this.references(project, 8))
      .flatMap((assignment) => this.references(assignment, 0))
      .find((each) => this.value(each, -3) === type);
    return this.sizeOf(unit, 8);
  }

  private sizeOf(unit: number | undefined, depth: number): number {
    if (unit === undefined || depth === 0) return 1;
    if (this.codeOf(unit) === this.code("IfcSIUnit")) return prefixFactor(String(this.value(unit, -2)));
    const [measure] = this.references(unit, 3);
    if (measure === undefined) return 1;
    return (Number(this.value(measure, 0)) || 1) * this.sizeOf(this.references(measure, 1)[0], depth - 1);
  }

  private attributes(instance: number): unknown[] {
    return this.ifc.GetRawLineData(this.model, instance)?.arguments ?? [];
  }
}

const isReference = (token: unknown): token is { value: number } =>
  typeof token === "object" && token !== null && "type" in token && token.type === REFERENCE;
