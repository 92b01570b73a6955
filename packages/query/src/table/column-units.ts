import { say } from "#messages/queries";
import type { Cell, TableUnits } from "#protocol";

/** A value in SI units is `value * factor + offset`. */
export interface CellUnit {
  /** Such as LENGTHUNIT. */
  readonly kind: string;
  readonly symbol: string;
  readonly factor: number;
  readonly offset: number;
  /** Of a unit that has no size in SI, such as a currency. */
  readonly basis?: string | undefined;
}

const SI_SYMBOLS = new Map(
  Object.entries({
    ...{ LENGTH: "m", AREA: "m²", VOLUME: "m³", MASS: "kg", TIME: "s", PLANEANGLE: "rad", SOLIDANGLE: "sr" },
    ...{ THERMODYNAMICTEMPERATURE: "K", AMOUNTOFSUBSTANCE: "mol", FREQUENCY: "Hz", FORCE: "N", PRESSURE: "Pa" },
    ...{ ENERGY: "J", POWER: "W", ELECTRICCURRENT: "A", ELECTRICVOLTAGE: "V", ELECTRICCHARGE: "C" },
    ...{ ELECTRICRESISTANCE: "Ω", ELECTRICCONDUCTANCE: "S", ELECTRICCAPACITANCE: "F", INDUCTANCE: "H" },
    ...{ MAGNETICFLUX: "Wb", MAGNETICFLUXDENSITY: "T", LUMINOUSINTENSITY: "cd", LUMINOUSFLUX: "lm", ILLUMINANCE: "lx" },
    ...{ RADIOACTIVITY: "Bq", ABSORBEDDOSE: "Gy", DOSEEQUIVALENT: "Sv", LINEARVELOCITY: "m/s", ACCELERATION: "m/s²" },
    ...{ ANGULARVELOCITY: "rad/s", ROTATIONALFREQUENCY: "1/s", VOLUMETRICFLOWRATE: "m³/s", MASSFLOWRATE: "kg/s" },
    ...{ MASSDENSITY: "kg/m³", AREADENSITY: "kg/m²", MASSPERLENGTH: "kg/m", HEATFLUXDENSITY: "W/m²" },
    ...{ THERMALTRANSMITTANCE: "W/(m²·K)", THERMALADMITTANCE: "W/(m²·K)", THERMALRESISTANCE: "m²·K/W" },
    ...{ THERMALCONDUCTANCE: "W/(m·K)", SPECIFICHEATCAPACITY: "J/(kg·K)", HEATINGVALUE: "J/kg" },
    ...{ THERMALEXPANSIONCOEFFICIENT: "1/K", TEMPERATUREGRADIENT: "K/m", TORQUE: "N·m", LINEARFORCE: "N/m" },
    ...{ PLANARFORCE: "Pa", MODULUSOFELASTICITY: "Pa", SHEARMODULUS: "Pa", LINEARSTIFFNESS: "N/m" },
    ...{ MOMENTOFINERTIA: "m⁴", SECTIONMODULUS: "m³", WARPINGCONSTANT: "m⁶", DYNAMICVISCOSITY: "Pa·s" },
    KINEMATICVISCOSITY: "m²/s",
  }).map(([kind, symbol]) => [`${kind}UNIT`, symbol]),
);

/** Undefined for a kind that has none, such as a ratio or money. */
export function siUnit(kind: string): CellUnit | undefined {
  const symbol = SI_SYMBOLS.get(kind);
  return symbol === undefined ? undefined : { kind, symbol, factor: 1, offset: 0 };
}

/** The unit that a value in `unit` is shown in. `assigned` is the model's unit of that kind. */
export function shownUnit(unit: CellUnit, units: TableUnits, assigned: CellUnit | undefined): CellUnit {
  if (unit.basis !== undefined) return unit;
  if (units === "model" && assigned && assigned.basis === undefined) return assigned;
  const isSi = unit.factor === 1 && unit.offset === 0;
  return siUnit(unit.kind) ?? (isSi ? unit : { kind: unit.kind, symbol: "SI", factor: 1, offset: 0 });
}

/** Cut to 15 digits, so that 900 mm are 0.9 m. */
export function convertCell(value: number, from: CellUnit, to: CellUnit): number {
  if (from.factor === to.factor && from.offset === to.offset) return value;
  return Number(((value * from.factor + from.offset - to.offset) / to.factor).toPrecision(15));
}

/** One model's cells of a column, with numbers as the model has them. */
export interface MeasuredCells {
  readonly cells: readonly Cell[];
  /** Each different unit, with the model's unit of its kind. */
  readonly units: readonly { readonly unit: CellUnit; readonly assigned?: CellUnit | undefined }[];
  /** For each cell an index into `units`, or -1. */
  readonly unitAt: readonly number[];
}

const dimensionOf = ({ kind, basis }: CellUnit): string => `${kind} ${basis ?? ""}`;
const NO_DIMENSION = "";

/**
 * The cells of all the parts, with their numbers in one unit: that of the kind which most of them have, and under
 * `model` the first model's. Numbers of another kind become texts with their own units, which `strays` names.
 */
export function inOneUnit(
  parts: readonly MeasuredCells[],
  system: TableUnits,
): { cells: Cell[]; unit?: CellUnit; strays: { count: number; symbols: string[] } } {
  const targets = new Map<string, CellUnit>();
  const counts = new Map<string, number>();
  const dimensions = parts.map(({ units }) => units.map(({ unit }) => dimensionOf(unit)));
  for (const [at, { cells, units, unitAt }] of parts.entries()) {
    for (const { unit, assigned } of units) {
      if (!targets.has(dimensionOf(unit))) targets.set(dimensionOf(unit), shownUnit(unit, system, assigned));
    }
    cells.forEach((cell, row) => {
      if (typeof cell !== "number") return;
      const dimension = unitAt[row] < 0 ? NO_DIMENSION : dimensions[at][unitAt[row]];
      counts.set(dimension, (counts.get(dimension) ?? 0) + 1);
    });
  }
  const [[chosen] = [dimensions.flat()[0] ?? NO_DIMENSION], ...others] = [...counts].sort((a, b) => b[1] - a[1]);
  const all: Cell[] = [];
  for (const [at, { cells, units, unitAt }] of parts.entries()) {
    const converted = (cell: number, row: number): Cell => {
      const dimension = unitAt[row] < 0 ? NO_DIMENSION : dimensions[at][unitAt[row]];
      const target = targets.get(dimension);
      const value = target ? convertCell(cell, units[unitAt[row]].unit, target) : cell;
      return dimension === chosen ? value : `${value} ${target?.symbol ?? ""}`.trimEnd();
    };
    for (const [row, cell] of cells.entries()) all.push(typeof cell === "number" ? converted(cell, row) : cell);
  }
  const symbols = others.map(([dimension]) => targets.get(dimension)?.symbol ?? say("noUnit"));
  const count = others.reduce((sum, [, each]) => sum + each, 0);
  return { cells: all, unit: targets.get(chosen), strays: { count, symbols } };
}
