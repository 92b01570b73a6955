import type { Graph } from "#model";
import { Node } from "../engine/node.ts";
import type { Flow } from "./reach.ts";

/** A value in SI units is `value * factor + offset`. */
export interface Scale {
  readonly factor: number;
  readonly offset: number;
}

const MAX_DEPTH = 16;
const PREFIXES = new Map(
  Object.entries({
    ...{ EXA: 18, PETA: 15, TERA: 12, GIGA: 9, MEGA: 6, KILO: 3, HECTO: 2, DECA: 1 },
    ...{ DECI: -1, CENTI: -2, MILLI: -3, MICRO: -6, NANO: -9, PICO: -12, FEMTO: -15, ATTO: -18 },
  }),
);
/** Other measures are named as their kind of unit is. */
const UNIT_TYPES = new Map([
  ["IfcThermalConductivityMeasure", "THERMALCONDUCTANCEUNIT"],
  ["IfcSectionalAreaIntegralMeasure", "SECTIONAREAINTEGRALUNIT"],
]);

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

/** The kind of unit that a measure is in, such as LENGTHUNIT. */
export function unitTypeOf(measure: string): string | undefined {
  const stem = /^Ifc(?:Positive|NonNegative)?(\w+)Measure$/.exec(measure)?.[1];
  return stem && (UNIT_TYPES.get(measure) ?? `${stem.toUpperCase()}UNIT`);
}

export function projectUnits(graph: Graph): Node[] {
  const projectClass = graph.schema.findClass("IfcProject");
  const [id] = projectClass ? [...graph.idsOf(projectClass)].sort((a, b) => a - b) : [];
  const project = projectClass && id !== undefined ? Node.subject(graph, id, projectClass) : undefined;
  return project?.one("UnitsInContext")?.all("Units") ?? [];
}

/** The units of a model that does not change while this is in use. */
export class Units {
  private assigned: Map<string, Scale> | undefined;

  constructor(private readonly graph: Graph) {}

  /** Of a value's own unit, or else of the project's unit for its measure. */
  scaleOf(measure: string, own?: Node): Scale | undefined {
    if (own) return scaleOfUnit(own, new Map(), 0);
    const unitType = unitTypeOf(measure);
    return unitType ? this.ofProject().get(unitType) : undefined;
  }

  equals(other: Units): boolean {
    const spell = (units: Units): string => JSON.stringify([...units.ofProject()].sort(([a], [b]) => (a < b ? -1 : 1)));
    return spell(this) === spell(other);
  }

  private ofProject(): Map<string, Scale> {
    if (this.assigned) return this.assigned;
    const units = projectUnits(this.graph);
    this.assigned = new Map(units.map((unit) => [unit.item("UnitType") ?? "", scaleOfUnit(unit, new Map(), 0)]));
    return this.assigned;
  }
}

/** `known` ends cycles, and keeps units that share parts from costing more than their number. */
function scaleOfUnit(unit: Node | undefined, known: Map<number, Scale>, depth: number): Scale {
  let scale = { factor: 1, offset: 0 };
  if (!unit || depth > MAX_DEPTH) return scale;
  const seen = known.get(unit.id);
  if (seen) return seen;
  known.set(unit.id, scale);
  if (unit.is("IfcSIUnit")) {
    const name = unit.item("Name");
    const power = name === "SQUARE_METRE" ? 2 : name === "CUBIC_METRE" ? 3 : 1;
    const exponent = (PREFIXES.get(unit.item("Prefix") ?? "") ?? 0) * power - (name === "GRAM" ? 3 : 0);
    scale = { factor: Number(`1e${exponent}`), offset: name === "DEGREE_CELSIUS" ? 273.15 : 0 };
  } else if (unit.is("IfcConversionBasedUnit")) {
    const measure = unit.one("ConversionFactor");
    const base = scaleOfUnit(measure?.one("UnitComponent"), known, depth + 1);
    const factor = (measure?.number("ValueComponent") ?? 1) * base.factor;
    scale = { factor, offset: base.offset - (unit.number("ConversionOffset") ?? 0) * factor };
  } else if (unit.is("IfcDerivedUnit")) {
    const factors = unit
      .all("Elements")
      .map((part) => scaleOfUnit(part.one("Unit"), known, depth + 1).factor ** (part.number("Exponent") ?? 1));
    scale = { factor: factors.reduce((product, factor) => product * factor, 1), offset: 0 };
  }
  known.set(unit.id, scale);
  return scale;
}
