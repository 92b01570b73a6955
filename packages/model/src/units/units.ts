import { Enum } from "#formats";
import { prefixExponent } from "#measures";
import { say } from "#messages/edits";
import type { Graph } from "../graph.ts";
import { attributeValue, isA, targetOf, textOf } from "../graphs/keyed-graph.ts";
import { numberIn } from "../reading/length-unit.ts";
import { referredBy } from "../reading/relations.ts";

/** What a unit means. A value in SI units is `value * factor + offset`. */
export interface Unit {
  /** In lower case, such as "square millimetre". */
  readonly name: string;
  readonly factor: number;
  readonly offset: number;
  /** Of a unit that has no size in SI, such as a currency. No factor leads from one basis to another. */
  readonly basis?: string;
}

/** What a value is in where the project names no unit for its kind. */
export const SI: Unit = { name: say("siUnit"), factor: 1, offset: 0 };
export const CURRENCY = "MONETARYUNIT";

/** Tools round the length of a foot differently. */
const SAME_SIZE = 1e-5;
const MAX_DEPTH = 16;
/** Other measures are named as their kind of unit is. */
const KINDS = new Map([
  ["IfcThermalConductivityMeasure", "THERMALCONDUCTANCEUNIT"],
  ["IfcSectionalAreaIntegralMeasure", "SECTIONAREAINTEGRALUNIT"],
]);

/** The kind of unit that a measure is in, such as LENGTHUNIT. */
export function unitTypeOf(measure: string): string | undefined {
  const stem = /^Ifc(?:Positive|NonNegative)?(\w+)Measure$/.exec(measure)?.[1];
  return stem && (KINDS.get(measure) ?? `${stem.toUpperCase()}UNIT`);
}

export const kindName = (kind: string): string => kind.replace(/UNIT$/, "").toLowerCase();

export const isUnit = (graph: Graph, id: number): boolean =>
  isA(graph, id, "IfcNamedUnit") || isA(graph, id, "IfcDerivedUnit") || isA(graph, id, "IfcMonetaryUnit");

export function isSameUnit(a: Unit, b: Unit): boolean {
  // Money that had no currency loses no meaning by getting one.
  if (a === SI && b.basis !== undefined) return true;
  return a.basis === b.basis && Math.abs(a.factor / b.factor - 1) < SAME_SIZE && Math.abs(a.offset - b.offset) < 0.01;
}

/** The units of a graph that does not change while this is in use. */
export class Units {
  readonly project: number | undefined;
  readonly assignment: number | undefined;
  /** The project's unit for each kind. */
  readonly assigned = new Map<string, number>();
  private readonly known = new Map<number, Unit>();

  constructor(readonly graph: Graph) {
    const projectClass = graph.schema.findClass("IfcProject");
    [this.project] = projectClass ? [...graph.idsOf(projectClass)].sort((a, b) => a - b) : [];
    this.assignment = this.project === undefined ? undefined : targetOf(graph, this.project, "UnitsInContext");
    for (const id of this.assignment === undefined ? [] : referredBy(graph, this.assignment, "Units")) {
      const kind = isA(graph, id, "IfcMonetaryUnit") ? CURRENCY : this.word(id, "UnitType");
      if (kind !== "USERDEFINED" && !this.assigned.has(kind)) this.assigned.set(kind, id);
    }
  }

  ofKind(kind: string): Unit {
    return this.of(this.assigned.get(kind));
  }

  /** The kinds whose values would mean something else under `other`. */
  kindsUnlike(other: Units): string[] {
    const kinds = new Set([...this.assigned.keys(), ...other.assigned.keys()]);
    return [...kinds].filter((kind) => !isSameUnit(this.ofKind(kind), other.ofKind(kind)));
  }

  of(id: number | undefined, depth = 0): Unit {
    if (id === undefined || depth > MAX_DEPTH) return SI;
    let unit = this.known.get(id);
    if (unit) return unit;
    // This ends a cycle.
    this.known.set(id, SI);
    unit = this.read(id, depth + 1);
    this.known.set(id, unit);
    return unit;
  }

  private read(id: number, depth: number): Unit {
    const { graph } = this;
    const number = (holder: number, name: string): number | undefined => numberIn(attributeValue(graph, holder, name));
    const name = this.word(id, "Name");
    if (isA(graph, id, "IfcSIUnit")) {
      const prefix = this.word(id, "Prefix");
      const power = name === "SQUARE_METRE" ? 2 : name === "CUBIC_METRE" ? 3 : 1;
      const exponent = prefixExponent(prefix) * power - (name === "GRAM" ? 3 : 0);
      const spelled = (power > 1 ? name.replace("_", ` ${prefix}`) : prefix + name.replace("_", " ")).toLowerCase();
      return { name: spelled, factor: Number(`1e${exponent}`), offset: name === "DEGREE_CELSIUS" ? 273.15 : 0 };
    }
    const measure = targetOf(graph, id, "ConversionFactor");
    if (measure !== undefined) {
      const base = this.of(targetOf(graph, measure, "UnitComponent"), depth);
      const factor = (number(measure, "ValueComponent") || 1) * base.factor;
      const offset = base.offset - (number(id, "ConversionOffset") ?? 0) * factor;
      return { name: name.toLowerCase(), factor, offset, basis: base.basis };
    }
    if (isA(graph, id, "IfcDerivedUnit")) {
      const parts = referredBy(graph, id, "Elements").map((element) => ({
        unit: this.of(targetOf(graph, element, "Unit"), depth),
        exponent: number(element, "Exponent") ?? 1,
      }));
      return {
        name: parts.map(({ unit, exponent }) => (exponent === 1 ? unit.name : `${unit.name}^${exponent}`)).join(" · "),
        factor: parts.reduce((product, { unit, exponent }) => product * unit.factor ** exponent, 1),
        offset: 0,
      };
    }
    const basis = name || this.word(id, "Currency");
    return { name: basis, factor: 1, offset: 0, basis: basis.toUpperCase() };
  }

  private word(id: number, attribute: string): string {
    const value = attributeValue(this.graph, id, attribute);
    return value instanceof Enum ? value.name : (textOf(this.graph, id, attribute) ?? "");
  }
}
