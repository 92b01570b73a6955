/** A number in a query. With a unit, `value` is in SI units, and `kind` is such as LENGTHUNIT. */
export interface Quantity {
  readonly value: number;
  readonly kind?: string;
}

const FOOT = 0.3048;
const INCH = 0.0254;

const FACTORS: Record<string, Record<string, number>> = {
  LENGTHUNIT: { mm: 1e-3, cm: 0.01, dm: 0.1, m: 1, km: 1e3, in: INCH, ft: FOOT, yd: 3 * FOOT },
  AREAUNIT: { mm2: 1e-6, cm2: 1e-4, m2: 1, ha: 1e4, in2: INCH ** 2, ft2: FOOT ** 2 },
  VOLUMEUNIT: { mm3: 1e-9, cm3: 1e-6, l: 1e-3, L: 1e-3, m3: 1, in3: INCH ** 3, ft3: FOOT ** 3, yd3: 27 * FOOT ** 3 },
  MASSUNIT: { g: 1e-3, kg: 1, t: 1e3, lb: 0.45359237 },
  PLANEANGLEUNIT: { rad: 1, deg: Math.PI / 180, "°": Math.PI / 180 },
  TIMEUNIT: { s: 1, min: 60, h: 3600 },
  THERMODYNAMICTEMPERATUREUNIT: { K: 1, "°C": 1, degC: 1 },
  FORCEUNIT: { N: 1, kN: 1e3 },
  PRESSUREUNIT: { Pa: 1, kPa: 1e3, MPa: 1e6, bar: 1e5 },
  POWERUNIT: { W: 1, kW: 1e3 },
  ELECTRICVOLTAGEUNIT: { V: 1, kV: 1e3 },
  ELECTRICCURRENTUNIT: { A: 1 },
  VOLUMETRICFLOWRATEUNIT: { "m3/s": 1, "m3/h": 1 / 3600, "l/s": 1e-3, "L/s": 1e-3 },
};

const UNITS = new Map(
  Object.entries(FACTORS).flatMap(([kind, factors]) =>
    Object.entries(factors).map(([symbol, factor]) => [symbol, { kind, factor }] as const),
  ),
);

export const UNIT_SYMBOLS = [...UNITS.keys()];

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/;

/** What follows the number that a text starts with. Undefined if it starts with none. */
export function suffixOf(text: string): string | undefined {
  const digits = NUMBER.exec(text)?.[0];
  return digits === undefined ? undefined : text.slice(digits.length).trim().normalize("NFKC");
}

export function parseQuantity(text: string): Quantity | undefined {
  const symbol = suffixOf(text);
  if (symbol === undefined) return undefined;
  const value = Number.parseFloat(text);
  if (symbol === "") return { value };
  const unit = UNITS.get(symbol);
  return unit && { value: value * unit.factor + (symbol.endsWith("C") ? 273.15 : 0), kind: unit.kind };
}
