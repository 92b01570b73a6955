import type { Graph } from "#model";
import { Node } from "../engine/node.ts";

const table = (entries: Record<string, string>): ReadonlyMap<string, string> => new Map(Object.entries(entries));

const PREFIXES = table({
  ...{ EXA: "E", PETA: "P", TERA: "T", GIGA: "G", MEGA: "M", KILO: "k", HECTO: "h", DECA: "da" },
  ...{ DECI: "d", CENTI: "c", MILLI: "m", MICRO: "µ", NANO: "n", PICO: "p", FEMTO: "f", ATTO: "a" },
});
const SYMBOLS = table({
  ...{ METRE: "m", SQUARE_METRE: "m²", CUBIC_METRE: "m³", GRAM: "g", SECOND: "s", AMPERE: "A", KELVIN: "K" },
  ...{ DEGREE_CELSIUS: "°C", MOLE: "mol", CANDELA: "cd", RADIAN: "rad", STERADIAN: "sr", HERTZ: "Hz", NEWTON: "N" },
  ...{ PASCAL: "Pa", JOULE: "J", WATT: "W", COULOMB: "C", VOLT: "V", FARAD: "F", OHM: "Ω", SIEMENS: "S", WEBER: "Wb" },
  ...{ TESLA: "T", HENRY: "H", LUMEN: "lm", LUX: "lx", BECQUEREL: "Bq", GRAY: "Gy", SIEVERT: "Sv" },
  ...{ DEGREE: "°", INCH: "in", FOOT: "ft", YARD: "yd", POUND: "lb", LITRE: "L", MINUTE: "min", HOUR: "h" },
  ...{ SQUARE_INCH: "in²", SQUARE_FOOT: "ft²", CUBIC_INCH: "in³", CUBIC_FOOT: "ft³", CUBIC_YARD: "yd³" },
});
const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/** Such as `mm` or `W/(m²·K)`. A unit that has no common symbol goes by its name. */
export function unitSymbol(unit: Node | undefined): string | undefined {
  if (unit?.is("IfcMonetaryUnit")) return unit.text("Currency") ?? unit.item("Currency");
  if (!unit?.is("IfcDerivedUnit")) return namedSymbol(unit);
  const above: string[] = [];
  const below: string[] = [];
  for (const element of unit.all("Elements")) {
    const [symbol, exponent] = [namedSymbol(element.one("Unit")), element.number("Exponent")];
    if (symbol === undefined || exponent === undefined) return undefined;
    if (exponent !== 0) (exponent > 0 ? above : below).push(raised(symbol, Math.abs(exponent)));
  }
  if (below.length === 0) return above.join("·") || undefined;
  return `${above.join("·") || "1"}/${below.length > 1 ? `(${below.join("·")})` : below[0]}`;
}

export function unitSymbolOf(graph: Graph, id: number): string | undefined {
  const ifcClass = graph.classOf(id);
  return unitSymbol(ifcClass && Node.subject(graph, id, ifcClass));
}

function namedSymbol(unit: Node | undefined): string | undefined {
  const name = unit?.item("Name") ?? unit?.text("Name");
  if (!unit || !name) return undefined;
  return (PREFIXES.get(unit.item("Prefix") ?? "") ?? "") + (SYMBOLS.get(name.toUpperCase().replace(" ", "_")) ?? name);
}

function raised(symbol: string, exponent: number): string {
  if (exponent === 1) return symbol;
  const base = /[²³]$/.test(symbol) ? `(${symbol})` : symbol;
  return base + String(exponent).replace(/\d/g, (digit) => RAISED[Number(digit)]);
}
