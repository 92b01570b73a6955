import { type Graph, Units as ModelUnits, unitTypeOf } from "#model";
import { Node } from "../engine/node.ts";
import type { Flow } from "./reach.ts";

/** A value in SI units is `value * factor + offset`. */
export interface Scale {
  readonly factor: number;
  readonly offset: number;
}

export const UNIT_PARTS = {
  IfcNamedUnit: ["UnitType", "Prefix", "Name", "ConversionFactor", "ConversionOffset"],
  IfcMeasureWithUnit: ["ValueComponent", "UnitComponent"],
  IfcDerivedUnit: ["UnitType", "Elements"],
  IfcDerivedUnitElement: ["Unit", "Exponent"],
};

export const PROJECT_UNITS: Flow = {
  reads: { ...UNIT_PARTS, IfcUnitAssignment: ["Units"], IfcProject: ["UnitsInContext"] },
  gives: {},
};

export function projectUnits(graph: Graph): Node[] {
  const projectClass = graph.schema.findClass("IfcProject");
  const [id] = projectClass ? [...graph.idsOf(projectClass)].sort((a, b) => a - b) : [];
  const project = projectClass && id !== undefined ? Node.subject(graph, id, projectClass) : undefined;
  return project?.one("UnitsInContext")?.all("Units") ?? [];
}

/** The units of a model that does not change while this is in use. */
export class Units {
  private assigned: Map<string, Scale> | undefined;
  private readonly units: ModelUnits;

  constructor(private readonly graph: Graph) {
    this.units = new ModelUnits(graph);
  }

  /** Of a value's own unit, or else of the project's unit for its measure. */
  scaleOf(measure: string, own?: Node): Scale | undefined {
    if (own) return this.scaleOfUnit(own);
    const unitType = unitTypeOf(measure);
    return unitType ? this.ofProject().get(unitType) : undefined;
  }

  equals(other: Units): boolean {
    const spell = (units: Units): string => JSON.stringify([...units.ofProject()].sort(([a], [b]) => (a < b ? -1 : 1)));
    return spell(this) === spell(other);
  }

  private scaleOfUnit(unit: Node): Scale {
    const { factor, offset } = this.units.of(unit.id);
    return { factor, offset };
  }

  private ofProject(): Map<string, Scale> {
    if (this.assigned) return this.assigned;
    const units = projectUnits(this.graph);
    this.assigned = new Map(units.map((unit) => [unit.item("UnitType") ?? "", this.scaleOfUnit(unit)]));
    return this.assigned;
  }
}
